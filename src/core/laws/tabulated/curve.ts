// A continuous law as a table of its two tails, made from any way to compute them.
import { clamp, countBelow, HUGE, spacing } from '../../numerics/doubles';
import { crossing } from '../../numerics/roots';
import { MOST_ERROR, TABULATED_TOLERANCE } from '../common/accuracy';
import { OutOfReach } from '../common/outOfReach';
import { Fitter, FLOOR, isNarrow, type Fit, type Tails, type Tolerance } from './fitter';
import { LINEAR, type Panel } from './panel';

/** A sum of a thousand terms has about a thousand times the error of one. */
const FINE: Tolerance = (tail) => 1e-11 * tail;
/** Where each value is an integral. This halves their number, and leaves room for their own errors. */
export const COARSE: Tolerance = (tail) => 1e-9 * Math.sqrt(tail);

/** An error in a tail of less mass than this is large beside that tail. */
const THIN_TAIL = 1e-3;

export class Curve {
  readonly panels: Panel[];
  readonly edges: number[];
  /** As in `Accuracy`. */
  readonly error: number;
  readonly leftOut: number;
  /** The most mass within some thousand doubles of a pole. The CDF may be off by as much there, but nowhere else. */
  readonly unresolved: number;
  /** Those stretches. */
  readonly atPoles: Fit[];

  constructor(
    fits: Fit[],
    /** Where the law may have a corner or a pole. */
    readonly breaks: number[],
    /** The mass past its ends. */
    private readonly beyond: number,
  ) {
    this.panels = fits.map(({ panel }) => panel);
    this.edges = [this.panels[0].from, ...this.panels.map(({ to }) => to)];
    const worst = (some: Fit[]): number => Math.max(0, ...some.map(({ error }) => error));
    const wide = fits.filter(
      ({ panel, isRounded, largest }) => !isNarrow(panel.from, panel.to) && !(isRounded && largest < THIN_TAIL),
    );
    const good = wide.filter(({ isGood, error }) => isGood && error > FLOOR);
    const rough = wide.filter(({ isGood }) => !isGood);
    this.error = Math.max(beyond, worst(rough), ...good.map(({ error, largest }) => error / Math.sqrt(largest)));
    this.leftOut = FLOOR + Math.max(beyond, worst(rough.filter(({ largest }) => largest < THIN_TAIL)));
    this.atPoles = fits.filter((fit) => fit.error > FLOOR && !wide.includes(fit));
    this.unresolved = worst(this.atPoles);
  }

  errorAt(x: number): number {
    return FLOOR + (this.panelAt(x)?.errorAt(x) ?? this.beyond);
  }

  /** Undefined outside the table. */
  panelAt(x: number): Panel | undefined {
    return this.panels[countBelow(this.edges, x) - 1];
  }

  readonly tail: Tails = (x, isUpper) => {
    const panel = this.panelAt(x);
    return panel ? clamp(panel.tail(panel.uOf(x), isUpper), 0, 1) : Number(x <= this.edges[0] === isUpper);
  };

  /** The x at which one tail has a given mass. */
  locate(mass: number, isUpper: boolean): number {
    const { panels } = this;
    const excess = (panel: Panel, u: number): number => (isUpper ? -1 : 1) * (panel.tail(u, isUpper) - mass);
    const panel = panels.find((each) => excess(each, 1) >= 0) ?? panels[panels.length - 1];
    const [left, right] = [excess(panel, -1), excess(panel, 1)];
    if (left >= 0 || right <= 0) return left >= 0 ? panel.from : panel.to;
    // Shifted away from zero, where doubles are needlessly dense. A tail is closer to a line in logarithms.
    const logExcess = (v: number): number => (isUpper ? -1 : 1) * Math.log(panel.tail(v - 3, isUpper) / mass);
    return clamp(
      panel.xOf(crossing(logExcess, 2, logExcess(2), 4, logExcess(4), 2e-16, 1e-14) - 3),
      panel.from,
      panel.to,
    );
  }

  pdf(x: number): number {
    return this.panelAt(x)?.pdf(x) ?? 0;
  }
}

/** Each break takes two panels. Past this many they are left to halving, and sooner where each value is an integral. */
export const [MOST_BREAKS, FEW_BREAKS] = [400, 30];

export function curveOf(
  tails: Tails,
  [from, to]: readonly [number, number],
  candidates: number[],
  tolerance = FINE,
  /** The error that the tails have already. */
  noise = 0,
): Curve {
  // At a pole, rounding puts some mass at the very end. A sum with this law would not see it there.
  const inner: Tails = (x, isUpper) => (x === (isUpper ? to : from) ? 0 : tails(x, isUpper));
  const fitter = new Fitter(
    inner,
    noise > TABULATED_TOLERANCE && tolerance === COARSE
      ? (tail) => Math.max(tolerance(tail), 0.01 * noise * Math.sqrt(tail))
      : tolerance,
  );
  const isApart = (x: number, other: number): boolean => !(Math.abs(x - other) <= 1e-13 * Math.abs(x));
  const inside = candidates
    .filter((x) => x > from && x < to && isApart(x, from) && isApart(x, to))
    .sort((a, b) => a - b)
    .filter((x, i, all) => isApart(x, all[i - 1]));
  const matters = (x: number): boolean => Math.min(fitter.tail(x, false), fitter.tail(x, true)) > FLOOR;
  const breaks = (
    inside.length > (tolerance === COARSE ? FEW_BREAKS : MOST_BREAKS) ? inside.filter((x) => x === 0) : inside
  ).filter(matters);

  const [low, median, high] = [0.25, 0.5, 0.75].map((p) =>
    fitter.roughQuantile(p, Math.max(from, -HUGE), Math.min(to, HUGE)),
  );
  const centre = breaks.find((x) => x >= low && x <= high) ?? median;
  let beyond = 0;
  for (const [end, isUpper] of [
    [from, false],
    [to, true],
  ] as const) {
    const side = isUpper ? 1 : -1;
    const marks = [centre, ...breaks.filter((x) => side * (x - centre) > 0).sort((a, b) => side * (a - b)), end];
    marks.slice(1).forEach((next, i) => {
      const mark = marks[i];
      const width = Math.max(high - low, Math.abs(mark - centre), 1e4 * spacing(mark));
      // An end that lies beyond all the mass is as good as infinite.
      const isFar =
        !Number.isFinite(next) ||
        (next === end && Math.abs(end - mark) > 100 * width && fitter.tail(mark / 2 + end / 2, isUpper) < FLOOR);
      const between = isFar ? mark + side * width : mark / 2 + next / 2;
      if (breaks.includes(mark)) fitter.approach(between, mark, isUpper);
      else fitter.cover(mark, between, LINEAR, isUpper);
      if (isFar) beyond = Math.max(beyond, fitter.recede(between, mark, isUpper));
      else fitter.approach(between, next, isUpper);
    });
  }
  const fits = fitter.finish(2 * breaks.length);
  if (fits.length === 0) throw new OutOfReach({ kind: 'too narrow' });
  const isLost = ({ panel, error }: Fit): boolean => Math.max(-panel.from, panel.to) <= 1e-300 && error > MOST_ERROR;
  if (beyond > MOST_ERROR || fits.some(isLost)) throw new OutOfReach({ kind: 'beyond doubles' });
  return new Curve(fits, [from, ...breaks, to].filter(Number.isFinite), beyond);
}
