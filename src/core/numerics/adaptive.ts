// Adaptive Clenshaw-Curtis quadrature of a function that may have jumps, corners and root-like ends.
import { clenshawCurtis, DEGREE, NODES } from './chebyshev';
import { clamp, sum } from './doubles';

interface PiecewiseSmooth {
  at(x: number): number;
  /** Any number that changes where the function stops being smooth. */
  regimeAt?(x: number): number;
}

interface Tolerance {
  /** Of the integral, which is meant for a function that is not negative. */
  relative: number;
  absolute: number;
}

/** At a graded end the nodes crowd quadratically, which makes a square root smooth. */
interface End {
  x: number;
  isGraded: boolean;
}

interface Panel {
  from: End;
  to: End;
  nodes: number[];
  values: number[];
  value: number;
  error: number;
}

/** Where each node lies from 0 to 1, and the slope of that map: with no end graded, the first, the second, and both. */
const GRADINGS = [
  (t: number) => [t, 1],
  (t: number) => [t * t, 2 * t],
  (t: number) => [t * (2 - t), 2 - 2 * t],
  (t: number) => [t * t * (3 - 2 * t), 6 * t * (1 - t)],
].map((map) => Array.from(NODES, (node) => map((node + 1) / 2)));

/** Enough for some dozens of corners. */
const MOST_PANELS = 600;
/** An integrand that needs more panels than this is mostly rounding noise, so its absolute tolerance is eased step by step. */
const [FEW_PANELS, MOST_EASING] = [40, 1e4];

/** A break is known to about this share of a panel, so the value on one side of it is taken that far in. */
const BESIDE_BREAK = 1e-11;

/**
 * A graded end has no weight, so the rule is blind to a narrow step or peak there. But a function that is smooth in the
 * grading changes less over the first gap than over the second. Otherwise the first gap's rectangle is in doubt.
 */
function doubtAtEnd(nodes: number[], values: number[], end: number, inward: number): number {
  const step = Math.abs(values[end] - values[end + inward]);
  const isSmooth = step <= Math.abs(values[end + inward] - values[end + 2 * inward]);
  return isSmooth ? 0 : step * Math.abs(nodes[end] - nodes[end + inward]);
}

/** Beside a break, trouble is mostly at the break, and may go on over many decades. A panel can span about one. */
function cutOf({ from, to }: Panel): number {
  const share = from.isGraded === to.isGraded ? 1 / 2 : from.isGraded ? 1 / 8 : 7 / 8;
  return from.x + share * (to.x - from.x);
}

export class AdaptiveIntegral {
  private readonly panels: Panel[] = [];
  private estimate = 0;

  constructor(
    private readonly f: PiecewiseSmooth,
    private readonly tolerance: Tolerance,
  ) {}

  /** The error that one panel may have, going by those added so far. */
  get allowed(): number {
    const easing = clamp(2 ** ((this.panels.length - FEW_PANELS) / 6), 1, MOST_EASING);
    return Math.max(this.tolerance.relative * this.estimate, easing * this.tolerance.absolute);
  }

  /** Takes in an interval, and returns a first estimate of its integral. `breaks` are the ascending places where f is not smooth. */
  add(from: number, to: number, breaks: readonly number[] = []): number {
    const before = this.panels.length;
    let start = { x: from, isGraded: breaks.includes(from) };
    for (const x of breaks)
      if (x > start.x && x < to) this.panels.push(this.panel(start, (start = { x, isGraded: true })));
    this.panels.push(this.panel(start, { x: to, isGraded: breaks.includes(to) }));
    let value = 0;
    for (let i = before; i < this.panels.length; i++) value += this.panels[i].value;
    this.estimate += value;
    return value;
  }

  /** `shortfall` is the error of the panels that the budget left unresolved. */
  finish(): { value: number; shortfall: number } {
    let [value, shortfall] = [0, 0];
    for (const panel of this.panels) {
      const isResolved = !(panel.error > this.allowed);
      if (isResolved || this.panels.length > MOST_PANELS) {
        value += panel.value;
        shortfall += isResolved ? 0 : panel.error;
        continue;
      }
      const gap = this.breakIn(panel);
      const cut = cutOf(panel);
      const [left, right] = (gap ?? [cut, cut]).map((x) => ({ x, isGraded: gap !== undefined }));
      if (gap) value += ((this.f.at(left.x) + this.f.at(right.x)) / 2) * (right.x - left.x);
      const parts = [this.panel(panel.from, left), this.panel(right, panel.to)];
      this.panels.push(...parts);
      this.estimate += parts[0].value + parts[1].value - panel.value;
    }
    return { value, shortfall };
  }

  private panel(from: End, to: End): Panel {
    const [grading, width] = [GRADINGS[Number(from.isGraded) + 2 * Number(to.isGraded)], to.x - from.x];
    const [nodes, values, terms]: number[][] = [[], [], []];
    for (let j = 0; j <= DEGREE; j++) {
      nodes.push(j === DEGREE ? to.x : from.x + width * grading[j][0]);
      if (j === 0 && from.isGraded) nodes[j] += BESIDE_BREAK * width;
      if (j === DEGREE && to.isGraded) nodes[j] -= BESIDE_BREAK * width;
      values.push(width > 0 ? this.f.at(nodes[j]) : 0);
      terms.push(values[j] * grading[j][1]);
    }
    const { value, error } = clenshawCurtis(terms);
    const doubt =
      (from.isGraded ? doubtAtEnd(nodes, values, 0, 1) : 0) + (to.isGraded ? doubtAtEnd(nodes, values, DEGREE, -1) : 0);
    return { from, to, nodes, values, value: (width / 2) * value, error: (width / 2) * error + doubt };
  }

  /** Two close points between which the regime changes, or else f jumps. */
  private breakIn({ nodes, values }: Panel): [number, number] | undefined {
    const { at, regimeAt } = this.f;
    const regimes = regimeAt ? nodes.map(regimeAt) : [];
    const steps = values.slice(1).map((value, j) => Math.abs(value - values[j]));
    const largest = Math.max(...steps);
    // The steps at a graded end are so short that rounding may decide the regime.
    const change = regimes.findIndex(
      (regime, j) =>
        j + 1 < regimes.length && regime !== regimes[j + 1] && steps[j] * (nodes[j + 1] - nodes[j]) > this.allowed,
    );
    if (change < 0 && largest <= sum(steps) / 2) return undefined;
    const j = change < 0 ? steps.indexOf(largest) : change;
    let [from, to, left, right] = [nodes[j], nodes[j + 1], values[j], values[j + 1]];
    while (Math.abs(right - left) * (to - from) > this.allowed / 1000 || to - from > 1e-2 * (nodes[j + 1] - nodes[j])) {
      const half = (from + to) / 2;
      if (!(half > from && half < to)) break;
      const value = at(half);
      const isBefore = change < 0 ? Math.abs(value - left) > Math.abs(right - value) : regimeAt?.(half) !== regimes[j];
      if (isBefore) [to, right] = [half, value];
      else [from, left] = [half, value];
      if (change < 0 && Math.abs(right - left) < largest / 2) return undefined;
    }
    return [from, to];
  }
}
