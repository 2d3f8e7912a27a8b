// What the readings of a formula need to know about each smooth function of one argument.
import { boundary } from '../numerics/roots';
import { digamma, erf, erfc, erfcx, gamma, log1pMinusX, logErfc, logGamma, stirlingError } from '../numerics/special';
import * as W from '../numerics/wide';

type Real = (x: number) => number;
type Points = (from: number, to: number) => number[];

export interface Smooth {
  value: Real;
  derivative: Real;
  domain?: [number, number];
  /** Enough of the extrema in a stretch to find the range there: of the function, and of its derivative. */
  turns?: Points;
  bends?: Points;
  hasPole?: (from: number, to: number) => boolean;
  /** For a function that leaves the range of doubles: log |f|, and f'/f, which is monotone while f keeps its sign. */
  logarithm?: { value: Real; derivative: Real; sign: Real };
  /** f(x) is this multiple of x for tiny x. */
  slopeAtZero?: number;
  /** |f(x)| is log |x| plus this for huge x. */
  offsetFromLog?: number;
}

const HALF_PI = Math.PI / 2;
const GAUSS = 2 / Math.sqrt(Math.PI);

const atZero: Points = (from, to) => (from < 0 && to > 0 ? [0] : []);

/** The first two points of the form offset + kπ. */
const everyPi =
  (offset: number): Points =>
  (from, to) => {
    if (!(to - from < 7)) return [offset, offset + Math.PI];
    const k = Math.ceil((from - offset) / Math.PI);
    return [k, k + 1].filter((j) => offset + j * Math.PI < to).map((j) => offset + (j % 2) * Math.PI);
  };

/** The reflection is done on the distance to the nearest pole, which keeps its digits. */
const psi: Real = (x) =>
  x < 0 ? psi(1 - x) - Math.PI / Math.tan(Math.PI * (x - Math.round(x))) : x === Infinity ? x : digamma(x);

/** Between its poles log |Γ| is convex, so it has one turn at most. */
const gammaShape = {
  turns: (from: number, to: number) =>
    psi(from) < 0 && psi(to) > 0 ? [from > 0 ? 1.4616321449683622 : boundary((x) => psi(x) > 0, from, to)[0]] : [],
  hasPole: (from: number, to: number) => from <= 0 && Math.ceil(from) <= to,
};
const isGammaPole = (x: number): boolean => x <= 0 && Number.isInteger(x);
const lgamma: Real = (x) => (isGammaPole(x) ? Infinity : logGamma(x));

const TABLE = {
  sin: { value: Math.sin, derivative: Math.cos, turns: everyPi(HALF_PI), bends: everyPi(0), slopeAtZero: 1 },
  cos: { value: Math.cos, derivative: (x) => -Math.sin(x), turns: everyPi(0), bends: everyPi(HALF_PI) },
  asin: { value: Math.asin, derivative: (x) => (1 - x * x) ** -0.5, domain: [-1, 1], bends: atZero, slopeAtZero: 1 },
  acos: { value: Math.acos, derivative: (x) => -((1 - x * x) ** -0.5), domain: [-1, 1], bends: atZero },
  atan: { value: Math.atan, derivative: (x) => 1 / (1 + x * x), bends: atZero, slopeAtZero: 1 },
  tanh: { value: Math.tanh, derivative: (x) => Math.cosh(x) ** -2, bends: atZero, slopeAtZero: 1 },
  asinh: {
    value: Math.asinh,
    derivative: (x) => 1 / Math.hypot(1, x),
    bends: atZero,
    slopeAtZero: 1,
    offsetFromLog: Math.LN2,
  },
  acosh: {
    value: Math.acosh,
    derivative: (x) => (x - 1) ** -0.5 * (x + 1) ** -0.5,
    domain: [1, Infinity],
    offsetFromLog: Math.LN2,
  },
  atanh: { value: Math.atanh, derivative: (x) => 1 / (1 - x * x), domain: [-1, 1], bends: atZero, slopeAtZero: 1 },
  log1p: {
    value: Math.log1p,
    derivative: (x) => 1 / (1 + x),
    domain: [-1, Infinity],
    slopeAtZero: 1,
    offsetFromLog: 0,
  },
  expm1: {
    value: Math.expm1,
    derivative: Math.exp,
    logarithm: { value: (x) => x, derivative: (x) => -1 / Math.expm1(-x), sign: Math.sign },
    slopeAtZero: 1,
  },
  erf: { value: erf, derivative: (x) => GAUSS * Math.exp(-x * x), bends: atZero, slopeAtZero: GAUSS },
  erfc: {
    value: erfc,
    derivative: (x) => -GAUSS * Math.exp(-x * x),
    bends: atZero,
    logarithm: { value: logErfc, derivative: (x) => -GAUSS / erfcx(x), sign: () => 1 },
  },
  log1pmx: { value: log1pMinusX, derivative: (x) => 1 / (1 + x) - 1, domain: [-1, Infinity], turns: atZero },
  stirlerr: {
    value: stirlingError,
    derivative: (x) => (x < 100 ? psi(x + 1) - Math.log(x) - 0.5 / x : -1 / (12 * x * x)),
    domain: [0, Infinity],
  },
  lgamma: { value: lgamma, derivative: psi, ...gammaShape },
  gamma: {
    value: (x) => (isGammaPole(x) ? Infinity : gamma(x)),
    derivative: (x) => gamma(x) * psi(x),
    logarithm: {
      value: lgamma,
      derivative: psi,
      sign: (x) => (x < 0 && !isGammaPole(x) && Math.floor(x) % 2 ? -1 : 1),
    },
    ...gammaShape,
  },
} satisfies Record<string, Smooth>;

export type SmoothName = keyof typeof TABLE;
export const SMOOTH: Record<SmoothName, Smooth> = TABLE;

/** Past e^±FAR an argument counts as huge or tiny. */
export const FAR = 100;

export function applySmooth(f: Smooth, a: W.Wide): W.Wide {
  if (f.slopeAtZero && a.log < -FAR) return W.multiply(a, W.wide(f.slopeAtZero));
  const value = f.value(a.value);
  if (W.inRange(value) || Number.isNaN(value)) return W.wide(value);
  if (f.offsetFromLog !== undefined && a.log > FAR) return W.wide(Math.sign(value) * (a.log + f.offsetFromLog));
  return f.logarithm && a.value !== 0
    ? W.fromLog(f.logarithm.sign(a.value), f.logarithm.value(a.value))
    : W.wide(value);
}

/** One entry for each smooth function. */
export function forEachSmooth<T>(make: (f: Smooth) => T): Record<SmoothName, T> {
  return Object.fromEntries(Object.entries(SMOOTH).map(([name, f]) => [name, make(f)])) as Record<SmoothName, T>;
}
