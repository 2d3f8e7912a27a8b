// A density that is known piece by piece, and so needs no search for its mass.
import { lazy } from '../../base/lazy';
import type { Primitive } from '../../functions/record';
import { call, variable } from '../../functions/tree';
import { enclosureOf } from '../../intervals/arithmetic';
import type { Enclosure } from '../../intervals/enclosure';
import { ENTIRE } from '../../intervals/interval';
import { encloseBySampling } from '../../intervals/sampling';
import { countBelow, countUpTo, logSum, spacing } from '../../numerics/doubles';
import { fromLog, safe, ZERO, type Wide } from '../../numerics/wide';
import { convexSupportOf, type Expected, type Law, type Statistic } from '../common/law';
import type { Cell } from './cells';
import { expectationByCells } from './cellExpectation';
import { DensityLaw } from './densityLaw';
import { Integrand } from './integrand';

export interface Pieces {
  /** The logarithm of the density, which need not be normalised. */
  logAt(x: number): number;
  /** Ascending. */
  cells: Cell[];
  support: readonly [number, number];
  /** Where it may have a jump or a corner. */
  breaks?: ArrayLike<number>;
  /** A law that knows its means and its support better than the cells do. */
  source?: Law;
  /** The error of the CDF that the pieces were taken from. */
  errorAt?(x: number): number;
  warnings?: string[];
}

/** Between the ends and turns of its cells, the density is monotone. */
function recordOf({ logAt, cells, breaks = [] }: Pieces): Primitive {
  const turns = lazy(() =>
    Float64Array.from(
      cells.flatMap((cell) => [cell.from + spacing(cell.from), ...cell.turns(), cell.to - spacing(cell.to)]),
    ),
  );
  const heights = lazy(() => turns().map(logAt));
  const at = ({ value }: Wide): Wide => fromLog(1, logAt(value));
  function enclose(x: Enclosure): Enclosure {
    const [from, to] = [x.lo.value, x.hi.value];
    const inner = heights().subarray(countBelow(turns(), from), countUpTo(turns(), to));
    const hasBreak = countBelow(breaks, from) < countBelow(breaks, to) + Number(breaks[countBelow(breaks, to)] === to);
    const smooth = !hasBreak && inner.length < 12 ? encloseBySampling(at, x) : undefined;
    if (smooth) return smooth;
    const top = inner.reduce((most, each) => Math.max(most, each), Math.max(logAt(from), logAt(to)));
    return enclosureOf(ZERO, fromLog(1, top), ENTIRE, ENTIRE, 1, hasBreak || x.singular);
  }
  return { value: (x) => safe(Math.exp(logAt(x))), wide: at, enclose };
}

export class PiecewiseDensity extends DensityLaw {
  constructor(
    private readonly pieces: Pieces,
    name: string,
  ) {
    const { cells, support, breaks = [] } = pieces;
    const pairs = Array.from(breaks.length > 1000 ? [] : breaks, (x): [number, number] => [x - spacing(x), x]);
    // An error of any size keeps its far tails from being analysed again.
    const integral = {
      cells,
      logMass: logSum(cells.map(({ logMass }) => logMass)),
      breaks: pairs,
      warnings: pieces.warnings ?? [],
      error: Number.EPSILON,
      errorBound: 0,
      unsettled: 0,
      work: 0,
    };
    super(new Integrand(call(recordOf(pieces), variable(name)), name, ...support), 1, integral);
    // Where a table ends says nothing of the law's tails.
    if (pieces.source) Object.assign(this, { tails: undefined });
  }

  override convexSupport(): [number, number] {
    const { source, support, cells } = this.pieces;
    if (source) return [...convexSupportOf(source)];
    return [
      Number.isFinite(support[0]) ? cells[0].from : support[0],
      Number.isFinite(support[1]) ? cells[cells.length - 1].to : support[1],
    ];
  }

  override errorAt(x: number): number {
    return super.errorAt(x) + (this.pieces.errorAt?.(x) ?? 0);
  }

  override expect(statistic: Statistic): Expected {
    if (this.pieces.source) return this.pieces.source.expect?.(statistic);
    return expectationByCells(this, statistic(variable(this.g.name)));
  }
}
