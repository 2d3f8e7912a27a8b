// The law of y under a joint g(x, y): its density at y is the mass of g(·, y). Interval bounds say where to look.
import { Refusal } from '../../base/diagnostics';
import { formatInterval, formatNumber } from '../../base/format';
import { HUGE, logAdd, logSum, middle, roundest, TINY } from '../../numerics/doubles';
import { halves, sidesOf } from '../../numerics/subdivision';
import { CDF_TOLERANCE, massInWords, unsettledWarning } from '../common/accuracy';
import { inheritedFrom, type Accuracy } from '../common/law';
import { CellTable } from '../density/cellTable';
import { NoMass } from '../density/integrand';
import { DiscreteLaw } from '../discrete/discreteLaw';
import { CdfLaw } from '../tabulated/cdfLaw';
import { ConditionalEnvelope, type Conditional } from './conditionalEnvelope';
import { MarginalCells } from './marginalCells';
import { narrowPlacesOf, type Rectangle } from './narrowPlaces';

/** A share of the mass that is left out. Each value here is an integral, so it is coarser than for one density. */
const LOG_LEFT_OUT = Math.log(1e-14);
/** An interval hides no peak of note if its bound is within e^3 = 20 times its estimate. */
const LOG_OVERESTIMATE = 3;
/** Budgets of some seconds: in boxes bounded, and in intervals of y that are split. */
const MOST_WORK = 200_000;
const MOST_SPLITS = { continuous: 300, discrete: 2500 };

/** Doublings of the distance, each of which takes an integral. */
const MOST_STEPS = 60;

/** The cells' own error is far under this, which is what a search leaves out. */
const CELLS: Partial<Accuracy> = { error: 1e-11, leftOut: Math.exp(LOG_LEFT_OUT) };

interface Origin extends Partial<Accuracy> {
  corners?: number[];
  /** The logarithm of its density anywhere, on the scale of the cells. */
  logAt?(x: number): number;
}

export class MarginalDensity extends CdfLaw {
  readonly kind = 'marginal';
  override readonly cost = 'lookup';
  readonly logMass: number;
  readonly lattice = false;
  private readonly farLogs = new Map<number, number>();

  constructor(
    private readonly cells: CellTable,
    readonly support: [number, number],
    private readonly origin: Origin,
  ) {
    super(inheritedFrom(origin, CELLS));
    this.logMass = cells.logMass;
  }

  convexSupport = (): [number, number] => this.support;
  corners = (): number[] => [...this.support, ...(this.origin.corners ?? [])];
  override pdf = (x: number): number => this.cells.densityAt(x);
  cdf = (x: number): number => this.cells.massBelow(x);
  survival = (x: number): number => this.cells.massAbove(x);
  override quantile = (p: number): number => this.cells.fromLeft(p);
  override upperQuantile = (q: number): number => this.cells.fromRight(q);

  /** It follows the density outward. Past x, a tail like |x|^-a holds x p(x)/(a - 1), and a is taken to be over 1.01. */
  outerQuantile(tail: number, side: number): number {
    const { logAt } = this.origin;
    const end = this.support[side];
    if (!logAt || Number.isFinite(end)) return end;
    const median = this.quantile(0.5);
    let distance = (side ? this.upperQuantile(1e-9) : this.quantile(1e-9)) - median;
    for (let step = 0; step < MOST_STEPS; step++, distance *= 2) {
      const log = this.farLogs.get(distance) ?? logAt(median + distance);
      this.farLogs.set(distance, log);
      if (log - this.logMass + Math.log(Math.abs(distance)) < Math.log(tail / 100)) return median + distance;
    }
    return end;
  }
}

/** An edge is found to some tens of roundings, since the last sliver of the other variable has too few doubles. */
const EDGE_ROUNDING = 1e-13;

/** An interval of y, with the logarithm of a bound on its mass, and the intervals of the other variable that hold that mass. */
interface Box {
  from: number;
  to: number;
  bound: number;
  xs: [number, number][];
}

function checkHasMass(logMass: number): void {
  if (!(logMass > -Infinity))
    throw new NoMass('the joint formula has no mass: no place was found where it is not zero');
}

/** `g` is the joint formula as a law of the other variable, and `logMassAt` its mass for one value of this one. */
export function marginalLaw(
  g: Conditional,
  support: [number, number],
  logMassAt: (y: number) => number,
): MarginalDensity | DiscreteLaw {
  const {
    discrete,
    parents: [name],
  } = g;
  const envelope = new ConditionalEnvelope(g);
  let open: Box[] = [];
  const add = ([from, to]: [number, number]): void => {
    const tops = envelope.over([{ lo: from, hi: to }]);
    const logArea = logSum(tops.map((top) => top.logArea));
    const main = tops.filter((top) => top.logArea > logArea + LOG_LEFT_OUT);
    const xs = sidesOf([Math.min(...main.map((top) => top.from)), Math.max(...main.map((top) => top.to))], false);
    open.push({ from, to, xs, bound: logArea + Math.log(to - from + Number(discrete)) });
  };
  const settled: (Box & { logEstimate: number })[] = [];
  let logTotal = -Infinity;
  const matters = (box: Box): boolean => box.bound > logTotal + LOG_LEFT_OUT;
  const isFaint = (box: Box): boolean => !matters(box) && box.bound !== -Infinity;
  const faint: Box[] = [];
  sidesOf(support, discrete).forEach(add);
  for (
    let splits = 0;
    splits < MOST_SPLITS[discrete ? 'discrete' : 'continuous'] && envelope.work < MOST_WORK;
    splits++
  ) {
    // Far out a bound can be much too high, so the box nearest to zero gets turns too.
    const size = ({ from, to }: Box): number => Math.max(-from, to);
    const byNearness = discrete && splits % 4 > 0;
    faint.push(...open.filter(isFaint));
    open = open.filter(matters).sort((a, b) => (byNearness ? 0 : a.bound - b.bound) || size(b) - size(a));
    const box = open.pop();
    if (!box) break;
    const { from, to, bound } = box;
    const parts = halves(from, to, discrete);
    // One value says little about an interval of more than three decades.
    const mustSplit = parts.length > 0 && (discrete || Math.abs(Math.log10(to / from)) > 3);
    const logEstimate = mustSplit ? -Infinity : logMassAt(middle(from, to)) + Math.log(to - from + Number(discrete));
    // Around an edge of the support the bound never comes close, and the quadrature takes over.
    if (mustSplit || (parts.length && bound > logEstimate + LOG_OVERESTIMATE && bound > logTotal - 8))
      parts.forEach(add);
    else {
      settled.push({ ...box, logEstimate });
      logTotal = logAdd(logTotal, logEstimate);
    }
  }
  faint.push(...open.filter(isFaint));
  const unsettled = open.filter(matters).sort((a, b) => a.from - b.from);
  const missed = Math.exp(logSum(unsettled.map(({ bound }) => bound)) - logTotal);
  const place = (): string => formatInterval(unsettled[0].from, unsettled[unsettled.length - 1].to);
  const warnings =
    missed > CDF_TOLERANCE
      ? [unsettledWarning(name, place(), `${massInWords(missed)} may have been missed there`)]
      : [];

  if (discrete) {
    checkHasMass(logTotal);
    const atoms = settled.map(({ from, logEstimate }) => ({ at: from, mass: Math.exp(logEstimate - logTotal) }));
    return DiscreteLaw.of(atoms, {
      logUnit: logTotal,
      support,
      warnings,
      leftOut: support.every(Number.isFinite) ? 0 : CELLS.leftOut,
      convexSupport: () => support,
      vanishesOn: () => false,
    });
  }

  const boxes = [...settled, ...unsettled];
  const fit = new MarginalCells(logMassAt, Math.max(logTotal, -1e300));
  for (const { from, to } of boxes) fit.cover(from, to);
  const rectangles = boxes.flatMap(({ from, to, xs }) => xs.map((x): Rectangle => ({ x, y: [from, to] })));
  fit.tryAt(narrowPlacesOf(g, rectangles, logTotal + Math.log(CDF_TOLERANCE)), boxes);
  const { cells, edges } = fit;
  const logMass = logSum(cells.map((cell) => cell.logMass));
  checkHasMass(logMass);
  // Mass at the limits of doubles is that of an integral that diverges.
  const atLimit = cells.find(
    (cell) =>
      (Math.max(-cell.from, cell.to) > 1e300 || Math.max(-cell.from, cell.to) < 1e-300) && cell.logMass > logMass - 15,
  );
  if (atLimit)
    throw new Refusal(
      `the joint density is not integrable as ${name} → ${Math.abs(atLimit.to) < 1 ? 0 : formatNumber(atLimit.to * Infinity)}`,
    );
  cells.sort((a, b) => a.from - b.from);
  const rounded = (y: number): number => roundest(y, (x) => Math.abs(x - y) <= EDGE_ROUNDING * Math.abs(y));
  // The support ends with the cells if the bounds have shown that nothing lies beyond.
  const [from, to] = [cells[0].from, cells[cells.length - 1].to].map((end, side) => {
    const isLast = !faint.some((box) => (side ? box.to > end : box.from < end));
    return isLast && Math.abs(end) < HUGE ? (Math.abs(end) <= TINY ? 0 : rounded(end)) : support[side];
  });
  return new MarginalDensity(new CellTable(cells, logMass), [from, to], {
    warnings,
    corners: edges.map(rounded),
    logAt: logMassAt,
  });
}
