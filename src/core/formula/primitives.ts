// The few operations that every formula is reduced to, and their values in wide numbers.
import { applySmooth, forEachSmooth, type SmoothName } from './smooth';
import type { Tree } from '../functions/tree';
import * as W from '../numerics/wide';

/** `<` and `==` give 1 or 0; `where` takes its second argument unless its first is 0. */
export type Primitive =
  | '+' | '*' | '/' | 'neg' | 'pow' | 'exp' | 'log' | 'abs' | 'min' | 'max' | 'floor' | '<' | '==' | 'where'
  | SmoothName; // prettier-ignore

export type Expression = Tree<Primitive>;

const truth = (holds: boolean, a: W.Wide, b: W.Wide): W.Wide =>
  Number.isNaN(a.value) || Number.isNaN(b.value) ? W.UNDEFINED : holds ? W.ONE : W.ZERO;

export const WIDE: Record<Primitive, (a: W.Wide, b: W.Wide, c: W.Wide) => W.Wide> = {
  '+': W.add,
  '*': W.multiply,
  '/': W.divide,
  neg: W.negate,
  pow: W.power,
  exp: W.exp,
  log: W.log,
  abs: W.abs,
  min: W.min,
  max: W.max,
  floor: (a) => (Number.isFinite(a.value) ? W.wide(Math.floor(a.value)) : a),
  '<': (a, b) => truth(W.less(a, b), a, b),
  '==': (a, b) => truth(!W.less(a, b) && !W.less(b, a), a, b),
  where: (test, yes, no) => (Number.isNaN(test.value) ? test : test.value !== 0 ? yes : no),
  ...forEachSmooth((f) => (a: W.Wide) => applySmooth(f, a)),
};
