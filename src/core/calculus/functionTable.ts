// A costly function of one variable, held as polynomials on panels that are fitted where they are first needed. A panel is
// halved until its fit is good, and every value comes with that fit's error. The panels do not depend on the order of the
// calls, so every thread gets the same values.
import { DEGREE, NODES, nodesOn } from '../numerics/chebyshev';
import { logAdd, middle } from '../numerics/doubles';
import { splitBestFirst } from '../numerics/subdivision';
import * as W from '../numerics/wide';
import { fitPanel, LEBESGUE } from './panelFit';
import { exactly, type Value } from './value';

interface CostlyFunction {
  at(x: number): Value;
  /** Of its size over an interval, from interval arithmetic. Left out, it is known to have no narrow peaks. */
  logBound?(from: number, to: number): number;
}

/** No fit is good at a corner. One whose error times its relative width is under the quadrature's tolerance will do. */
const LEAST_EFFECT = 1e-13;
/** The square of the least double. A value under it is asked for only by its order of magnitude, and seldom. */
const LOG_REMOTE = -1500;
/** Interval arithmetic overestimates. A bound within e^2 of the fit is not followed up. */
const LOG_OVERESTIMATE = 2;
/** The search for a peak may add about half to the cost of a panel's 21 values. */
const MOST_PROBES = 12;
/** A probe that clears one half of its box is closing in on a peak, and is not counted. So many reach a 1e-12 of a panel. */
const MOST_CLOSINGS = 40;

/** Beside a place where the function has no value, twenty halvings lead to a panel of this share of x. */
export const NARROW = 1e-6;

type Content = (size: number) => Value;

/** An interval of |x| on one side of zero. Its polynomial is in log |x|, unless it starts at zero. */
interface Panel {
  from: number;
  to: number;
  content?: Panel[] | Content;
}

/** The first panels. Each is twice as long in log |x| as the one before. */
const ENDS = [0, 1, ...[2, 4, 8, 16, 32, 64, 128, 256, 512].map((power) => 2 ** power), Number.MAX_VALUE];

const sizeAt = ({ from, to }: Panel, t: number): number => {
  if (Math.abs(t) === 1) return t < 0 ? from : to;
  return from ? from * Math.exp((Math.log(to / from) * (t + 1)) / 2) : (to * (t + 1)) / 2;
};

const placeOf = ({ from, to }: Panel, size: number): number =>
  2 * (from ? Math.log(size / from) / Math.log(to / from) : size / to) - 1;

/** Beyond 2^±32, a function of ordinary constants is down to its leading term. */
const isFar = ({ from, to }: Panel): boolean => from >= 2 ** 32 || to <= 2 ** -32;

const isNumber = ({ wide, logError }: Value): boolean => wide.log < Infinity && logError < Infinity;

class Side {
  private readonly roots: Panel[] = ENDS.slice(1).map((to, i) => ({ from: ENDS[i], to }));
  private readonly known = new Map<number, Value>();

  constructor(
    private readonly f: CostlyFunction,
    private readonly sign: number,
  ) {}

  panelAt(size: number): Panel & { content: Content } {
    for (let panels = this.roots; ;) {
      const panel = panels.find(({ to }) => size <= to) ?? panels[panels.length - 1];
      const content = (panel.content ??= this.contentOf(panel));
      if (typeof content === 'function') return panel as Panel & { content: Content };
      panels = content;
    }
  }

  readonly direct = (size: number): Value => {
    const value = this.known.get(size) ?? this.f.at(this.sign * size);
    this.known.set(size, value);
    return value;
  };

  private contentOf(panel: Panel): Panel[] | Content {
    const { from, to } = panel;
    const atNode = (j: number): Value => this.direct(sizeAt(panel, NODES[j]));
    const three = [0, DEGREE / 2, DEGREE].map(atNode);
    const isRemote = ({ wide, logError }: Value): boolean => isFar(panel) && Math.max(wide.log, logError) < LOG_REMOTE;
    if (from > 0 && three.every((value) => !isNumber(value) || isRemote(value))) return this.direct;
    if (!three.every(isNumber)) return this.halved(panel, NARROW);
    const values = (isFar(panel) && asPower(three)) || Array.from(NODES, (_, j) => atNode(j));
    if (!values.every(isNumber)) return this.halved(panel, NARROW);

    const fit = fitPanel(values);
    const content: Content = (size) => fit.at(placeOf(panel, size));
    const willDo = fit.isGood || fit.error * (to - from) < LEAST_EFFECT * to;
    return willDo && (isFar(panel) || !this.hidesPeak(panel, content)) ? content : this.halved(panel, 0);
  }

  /** A panel that is narrower than `narrowest` of its place is computed directly instead. */
  private halved({ from, to }: Panel, narrowest: number): Panel[] | Content {
    // Toward zero, too, the panels double in log |x|.
    const cut = from ? Math.sqrt(from) * Math.sqrt(to) : to * Math.min(to, 0.25);
    if (!(cut > from && cut < to) || to - from < narrowest * to) return this.direct;
    return [
      { from, to: cut },
      { from: cut, to },
    ];
  }

  /** Follows the places where the bound stands highest over the fit, and tries the function there. */
  private hidesPeak({ from, to }: Panel, fit: Content): boolean {
    const { f, sign } = this;
    const { logBound } = f;
    if (!logBound) return false;
    const centreOf = (a: number, b: number): number => (a ? middle(a, b) : b / 2);
    const boxOver = (a: number, b: number) => {
      const highest = Math.max(...[a, centreOf(a, b), b].map((size) => fit(size).wide.log));
      return { a, b, excess: (sign > 0 ? logBound(a, b) : logBound(-b, -a)) - highest };
    };
    const isSuspect = ({ excess }: { excess: number }): boolean => excess > LOG_OVERESTIMATE;
    let isFound = false;
    let closings = 0;
    splitBestFirst([boxOver(from, to)].filter(isSuspect), {
      order: (p, q) => q.excess - p.excess || p.b - p.a - (q.b - q.a),
      split: ({ a, b }) => {
        const centre = centreOf(a, b);
        isFound = isOver(this.direct(centre), fit(centre));
        const suspects = [boxOver(a, centre), boxOver(centre, b)].filter(isSuspect);
        if (suspects.length === 1 && closings < MOST_CLOSINGS) closings++;
        return suspects;
      },
      isDone: (_, splits) => isFound || splits - closings >= MOST_PROBES,
    });
    return isFound;
  }
}

/** The values at all nodes, if the logarithms at the ends and the centre lie on a line to rounding. */
function asPower([first, central, last]: Value[]): Value[] | undefined {
  const slope = (last.wide.log - first.wide.log) / 2;
  const bend = Math.abs(first.wide.log + slope - central.wide.log);
  const sign = Math.sign(central.wide.value);
  const isLine = bend < 4 * Number.EPSILON * (Math.abs(first.wide.log) + Math.abs(last.wide.log) + 100);
  if (!isLine || [first, last].some(({ wide }) => Math.sign(wide.value) !== sign)) return undefined;
  return Array.from(NODES, (t) => ({
    wide: W.fromLog(sign, central.wide.log + slope * t),
    logError: central.logError + slope * t,
  }));
}

/** Whether a value is larger than its fit by over ten times their errors, which are estimates, and by a millionth. */
function isOver(real: Value, fitted: Value): boolean {
  const logAllowed = logAdd(fitted.wide.log, Math.log(10) + logAdd(real.logError, fitted.logError));
  return real.wide.log - logAllowed > 1e-6 * Math.max(1, Math.abs(real.wide.log));
}

export class FunctionTable {
  private readonly sides: Side[];

  constructor(f: CostlyFunction) {
    this.sides = [new Side(f, -1), new Side(f, 1)];
  }

  /** A whole number is computed directly, since a pmf needs nothing between them. */
  at(x: number): Value {
    if (Number.isNaN(x)) return exactly(W.UNDEFINED);
    const side = this.sides[Number(x >= 0)];
    const size = Math.min(Math.abs(x), Number.MAX_VALUE);
    return Number.isSafeInteger(x) ? side.direct(size) : side.panelAt(size).content(size);
  }

  /** Of the table's own values on an interval that it resolves: those at the nodes, times the Lebesgue constant. */
  logBound(from: number, to: number): number {
    const logs = nodesOn(from, to)
      .map((x) => this.at(x))
      .map(({ wide, logError }) => logAdd(wide.log, logError));
    return Math.max(...logs) + Math.log(LEBESGUE);
  }

  /** Whether an interval lies in up to three neighbouring panels, so that its own nodes can miss nothing. */
  resolves(from: number, to: number): boolean {
    if (from < 0 && to > 0) return this.resolves(from, 0) && this.resolves(0, to);
    const side = this.sides[Number(to > 0)];
    const [near, far] = [from, to].map((x) => Math.min(Math.abs(x), Number.MAX_VALUE)).sort((a, b) => a - b);
    // An interval over more than four decades of ordinary sizes is not worth fitting its ends for.
    if (far > 1e4 * near && far > 1 && near < 2 ** 32) return false;
    const [inner, outer] = [near, far].map((size) => side.panelAt(size));
    if (inner.content === side.direct || outer.content === side.direct) return false;
    return inner.to >= outer.from || side.panelAt(Math.sqrt(inner.to) * Math.sqrt(outer.from)).to >= outer.from;
  }
}
