// Functions with a corner or a jump. A comparison gives 1 or 0.
import { copy, encloseAbs, encloseMax, encloseNegation, isSingle, singularOn } from '../intervals/arithmetic';
import { constantOn, keepsSign, logSize, type Enclosure } from '../intervals/enclosure';
import * as W from '../numerics/wide';
import type { Wide } from '../numerics/wide';
import type { Primitive } from './record';

const exact = (): number => 0;
/** Only the argument that was chosen passes its error on. */
const ofChosen = (i: number, args: Wide[], result: Wide): number => Number(args[i] === result);

const truth = (holds: boolean, a: Wide, b: Wide): Wide =>
  Number.isNaN(a.value) || Number.isNaN(b.value) ? W.UNDEFINED : holds ? W.ONE : W.ZERO;
const undecided = (): Enclosure => singularOn(W.ZERO, W.ONE);
const floor = (a: Wide): Wide => (Number.isFinite(a.value) ? W.wide(Math.floor(a.value)) : a);

/** Two values that have both overflowed have no difference, and are left to extended range. */
const isLess = (a: number, b: number): number => (b - a > 0 ? 1 : b - a <= 0 ? 0 : NaN);
const isEqual = (a: number, b: number): number => 1 - Math.abs(Math.sign(a - b));

export const PIECEWISE = {
  abs: {
    parameters: ['x'],
    synonyms: ['fabs', 'fabsf', 'absolute'],
    typeset: { brackets: ['|', '|'] },
    value: Math.abs,
    wide: W.abs,
    enclose: encloseAbs,
    factors: (...[base]) => [{ base, power: 1 }],
    sign: 'nonnegative',
    closure: (a) => () => Math.abs(a()),
    loop: 'abs',
    exported: 'abs',
  },
  min: {
    parameters: ['a', 'b'],
    isVariadic: true,
    synonyms: ['minimum', 'fmin', 'pmin'],
    value: (a, b) => Math.min(a, b),
    wide: W.min,
    enclose: (a, b) => encloseNegation(encloseMax(encloseNegation(a), encloseNegation(b))),
    conditionNumber: ofChosen,
    sign: 'preserved',
    closure: (a, b) => () => Math.min(a(), b()),
    loop: 'min',
    exported: 'min',
  },
  max: {
    parameters: ['a', 'b'],
    isVariadic: true,
    synonyms: ['maximum', 'fmax', 'pmax'],
    value: (a, b) => Math.max(a, b),
    wide: W.max,
    enclose: encloseMax,
    conditionNumber: ofChosen,
    sign: 'preserved',
    closure: (a, b) => () => Math.max(a(), b()),
    loop: 'max',
    exported: 'max',
  },
  floor: {
    parameters: ['x'],
    typeset: { brackets: ['⌊', '⌋'] },
    value: Math.floor,
    wide: floor,
    enclose(a) {
      const [lo, hi] = [floor(a.lo), floor(a.hi)];
      return W.less(lo, hi) ? singularOn(lo, hi) : constantOn(lo);
    },
    conditionNumber: exact,
    sign: 'preserved',
    closure: (a) => () => Math.floor(a()),
    loop: 'floor',
    exported: 'floor',
  },
  '<': {
    value: isLess,
    wide: (a, b) => truth(W.less(a, b), a, b),
    enclose: (a, b) => (W.less(a.hi, b.lo) ? constantOn(W.ONE) : W.less(a.lo, b.hi) ? undecided() : constantOn(W.ZERO)),
    conditionNumber: exact,
    sign: 'nonnegative',
    closure: (a, b) => () => isLess(a(), b()),
    loop: 'less',
    exported: '<',
  },
  '==': {
    value: isEqual,
    wide: (a, b) => truth(!W.less(a, b) && !W.less(b, a), a, b),
    enclose(a, b) {
      if (W.less(a.hi, b.lo) || W.less(b.hi, a.lo)) return constantOn(W.ZERO);
      return isSingle(a) && isSingle(b) ? constantOn(W.ONE) : undecided();
    },
    conditionNumber: exact,
    sign: 'nonnegative',
    closure: (a, b) => () => isEqual(a(), b()),
    loop: 'equal',
    exported: '==',
  },
  where: {
    parameters: ['condition', 'yes', 'no'],
    synonyms: ['ifelse'],
    help: 'The same as condition ? yes : no.',
    value: (test, yes, no) => (test === 0 ? no : Number.isNaN(test) ? NaN : yes),
    wide: (test, yes, no) => (Number.isNaN(test.value) ? test : test.value !== 0 ? yes : no),
    enclose(test, yes, no) {
      if (keepsSign(test)) return copy(yes);
      return logSize(test) === -Infinity ? copy(no) : singularOn(W.min(yes.lo, no.lo), W.max(yes.hi, no.hi));
    },
    conditionNumber: ofChosen,
    closure: (test, yes, no) => () => {
      const holds = test();
      return holds === 0 ? no() : Number.isNaN(holds) ? NaN : yes();
    },
    loop: 'where',
    exported: 'where',
  },
} satisfies Record<string, Primitive>;
