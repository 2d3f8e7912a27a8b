// The trigonometric and hyperbolic functions that are computed directly, and the precise forms of log and exp.
import { log1pMinusX } from '../numerics/special';
import { atZero, smooth, type Points } from './smooth';

/** The first two points of the form offset + kπ. */
const everyPi =
  (offset: number): Points =>
  (from, to) => {
    // An interval longer than 2π holds both kinds of extremum.
    if (!(to - from < 7)) return [offset, offset + Math.PI];
    const k = Math.ceil((from - offset) / Math.PI);
    return [k, k + 1].filter((j) => offset + j * Math.PI < to).map((j) => offset + (j % 2) * Math.PI);
  };

const [ZEROS_OF_SIN, ZEROS_OF_COS] = [everyPi(0), everyPi(Math.PI / 2)];
/** An odd function that rises through the origin with slope 1, and has its only inflection there. */
const ODD = { inflections: atZero, slopeAtZero: 1 };

export const ELEMENTARY = {
  sin: smooth({
    synonyms: ['sinf'],
    at: Math.sin,
    derivative: Math.cos,
    extrema: ZEROS_OF_COS,
    inflections: ZEROS_OF_SIN,
    slopeAtZero: 1,
    loop: 'sin',
    exported: 'sin',
  }),
  cos: smooth({
    synonyms: ['cosf'],
    at: Math.cos,
    derivative: (x) => -Math.sin(x),
    extrema: ZEROS_OF_SIN,
    inflections: ZEROS_OF_COS,
    loop: 'cos',
    exported: 'cos',
  }),
  asin: smooth({
    ...ODD,
    synonyms: ['arcsin'],
    at: Math.asin,
    derivative: (x) => (1 - x * x) ** -0.5,
    domain: [-1, 1],
    exported: 'asin',
  }),
  acos: smooth({
    synonyms: ['arccos'],
    at: Math.acos,
    derivative: (x) => -((1 - x * x) ** -0.5),
    domain: [-1, 1],
    inflections: atZero,
    sign: 'nonnegative',
    exported: 'acos',
  }),
  atan: smooth({
    ...ODD,
    synonyms: ['arctan'],
    at: Math.atan,
    derivative: (x) => 1 / (1 + x * x),
    sign: 'preserved',
    exported: 'atan',
  }),
  tanh: smooth({ ...ODD, at: Math.tanh, derivative: (x) => Math.cosh(x) ** -2, sign: 'preserved', exported: 'tanh' }),
  asinh: smooth({
    ...ODD,
    synonyms: ['arcsinh', 'arsinh'],
    at: Math.asinh,
    derivative: (x) => 1 / Math.hypot(1, x),
    offsetFromLog: Math.LN2,
    sign: 'preserved',
    exported: 'asinh',
  }),
  acosh: smooth({
    synonyms: ['arccosh', 'arcosh'],
    at: Math.acosh,
    derivative: (x) => (x - 1) ** -0.5 * (x + 1) ** -0.5,
    domain: [1, Infinity],
    offsetFromLog: Math.LN2,
    sign: 'nonnegative',
    exported: 'acosh',
  }),
  atanh: smooth({
    ...ODD,
    synonyms: ['arctanh', 'artanh'],
    at: Math.atanh,
    derivative: (x) => 1 / (1 - x * x),
    domain: [-1, 1],
    exported: 'atanh',
  }),
  log1p: smooth({
    help: 'log(1 + x), also for tiny x.',
    at: Math.log1p,
    domainError: (x) => `the logarithm of ${x === -1 ? 'zero' : 'a negative number'}`,
    derivative: (x) => 1 / (1 + x),
    domain: [-1, Infinity],
    slopeAtZero: 1,
    offsetFromLog: 0,
    sign: 'preserved',
    loop: 'log1p',
    exported: 'log1p',
  }),
  expm1: smooth({
    help: 'exp(x) - 1, also for tiny x.',
    at: Math.expm1,
    derivative: Math.exp,
    logarithm: { at: (x) => x, derivative: (x) => -1 / Math.expm1(-x), sign: Math.sign },
    slopeAtZero: 1,
    sign: 'preserved',
    loop: 'expm1',
    exported: 'expm1',
  }),
  log1pmx: smooth({
    help: 'log(1 + x) - x, also for tiny x.',
    at: log1pMinusX,
    derivative: (x) => 1 / (1 + x) - 1,
    domain: [-1, Infinity],
    extrema: atZero,
    exported: 'log1pmx',
  }),
};
