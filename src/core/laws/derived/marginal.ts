// The law of y under a joint g(x, y): its density at y is the mass of g(·, y). Interval bounds say where to look.
import { Refusal } from '../../base/diagnostics';
import { formatNumber, formatStretch } from '../../base/format';
import { logAdd, logSum, middle } from '../../numerics/doubles';
import type { Cell } from '../density/cells';
import { CellTable } from '../density/cellTable';
import { NoMass } from '../density/integrand';
import { cellsOf } from '../density/quadrature';
import { DiscreteLaw, type Part } from '../discrete/discreteLaw';
import type { Law } from '../law';
import { CdfLaw } from './cdfLaw';
import { Envelopes, halves, sidesOf, type Conditional } from './envelope';

/** In logs: the share of the mass under which a stretch is dropped, and how far a bound may be over an estimate. */
const NEGLIGIBLE = Math.log(1e-14);
const CLOSE = 3;
const MOST_WORK = 200_000;
const MOST_SPLITS = { continuous: 300, discrete: 2500 };

class CellLaw extends CdfLaw {
  readonly lattice = false;

  constructor(
    private readonly table: CellTable,
    readonly support: [number, number],
    override readonly warnings: string[],
  ) {
    super();
  }

  cdf = (x: number): number => this.table.massBelow(x);
  survival = (x: number): number => this.table.massAbove(x);
  override quantile = (p: number): number => this.table.fromLeft(p);
  override upperQuantile = (q: number): number => this.table.fromRight(q);
}

/** `g` is the joint formula as a law of the other variable, and `logMassAt` its mass for one value of this one. */
export function marginalLaw(
  g: Conditional,
  support: [number, number],
  logMassAt: (y: number) => number,
): Law & { logMass: number } {
  const {
    discrete,
    parents: [name],
  } = g;
  const envelopes = new Envelopes(g);
  let open: { from: number; to: number; bound: number }[] = [];
  const add = ([from, to]: [number, number]): void => {
    const logArea = logSum(envelopes.over([{ lo: from, hi: to }]).map((stair) => stair.logArea));
    open.push({ from, to, bound: logArea + Math.log(to - from + Number(discrete)) });
  };
  const settled: { from: number; to: number; seen: number }[] = [];
  let logTotal = -Infinity;
  const matters = (box: { bound: number }): boolean => box.bound > logTotal + NEGLIGIBLE;
  sidesOf(support, discrete).forEach(add);
  for (
    let splits = 0;
    splits < MOST_SPLITS[discrete ? 'discrete' : 'continuous'] && envelopes.work < MOST_WORK;
    splits++
  ) {
    // Far out a bound can be much too high, so the box nearest to zero gets turns too.
    const size = ({ from, to }: (typeof open)[number]): number => Math.max(-from, to);
    const byNearness = discrete && splits % 4 > 0;
    open = open.filter(matters).sort((a, b) => (byNearness ? 0 : a.bound - b.bound) || size(b) - size(a));
    const box = open.pop();
    if (!box) break;
    const { from, to, bound } = box;
    const parts = halves(from, to, discrete);
    const mustSplit = parts.length > 0 && (discrete || Math.abs(Math.log10(to / from)) > 3);
    const seen = mustSplit ? -Infinity : logMassAt(middle(from, to)) + Math.log(to - from + Number(discrete));
    // Around an edge of the support the bound never comes close, and the quadrature takes over.
    if (mustSplit || (parts.length && bound > seen + CLOSE && bound > logTotal - 8)) parts.forEach(add);
    else {
      settled.push({ from, to, seen });
      logTotal = logAdd(logTotal, seen);
    }
  }
  const unsettled = open.filter(matters).sort((a, b) => a.from - b.from);
  const doubt = Math.exp(logSum(unsettled.map(({ bound }) => bound)) - logTotal);
  const place = (): string => formatStretch(unsettled[0].from, unsettled[unsettled.length - 1].to);
  const warnings =
    doubt > 1e-9
      ? [
          `the analysis could not settle ${name} in ${place()}: ${doubt < 1 ? `up to ${formatNumber(doubt, 2)} of the mass` : 'mass'} may have been missed there`,
        ]
      : [];

  const cells: Cell[] = [];
  const parts: Part[] = discrete
    ? settled.map(({ from, seen }) => ({ at: from, weight: Math.exp(seen - logTotal) }))
    : [];
  if (!discrete)
    for (const { from, to } of [...settled, ...unsettled])
      cellsOf({ log: logMassAt }, from, to, Math.max(logTotal, -1e300) + Math.log(1e-11), cells);
  const logMass = discrete ? logTotal : logSum(cells.map((cell) => cell.logMass));
  if (!(logMass > -Infinity))
    throw new NoMass('the joint formula has no mass: no place was found where it is not zero');
  const atLimit = cells.find(
    (cell) =>
      (Math.max(-cell.from, cell.to) > 1e300 || Math.max(-cell.from, cell.to) < 1e-300) && cell.logMass > logMass - 15,
  );
  if (atLimit)
    throw new Refusal(
      `the joint density is not integrable as ${name} → ${Math.abs(atLimit.to) < 1 ? 0 : formatNumber(atLimit.to * Infinity)}`,
    );
  if (discrete) return new DiscreteLaw(parts, { logUnit: logTotal, support, warnings });
  return Object.assign(
    new CellLaw(
      new CellTable(
        cells.sort((a, b) => a.from - b.from),
        logMass,
      ),
      support,
      warnings,
    ),
    { logMass },
  );
}
