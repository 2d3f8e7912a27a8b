// The functions that are computed directly. Every formula is reduced to calls of these.
import { ARITHMETIC } from './arithmetic';
import { BESSEL_I } from './besseli';
import { ELEMENTARY } from './elementary';
import { HIGHER } from './higher';
import { PIECEWISE } from './piecewise';
import type { Factor, Primitive } from './record';
import { SPECIAL } from './special';
import type { Tree } from './tree';

export const PRIMITIVES = {
  ...ARITHMETIC,
  ...PIECEWISE,
  ...ELEMENTARY,
  ...SPECIAL,
  ...HIGHER,
  besseli: BESSEL_I,
};

export type PrimitiveName = keyof typeof PRIMITIVES;

/**
 * A call names a primitive of the table, or carries a record of its own. A formula with a bound variable, such as a sum
 * over j, is the second kind: its record holds the body, and its arguments are its ends and its free variables. So no
 * walk over a tree has to know of the bound one.
 */
export type Expression = Tree<PrimitiveName | Primitive>;

export const primitiveOf = (op: PrimitiveName | Primitive): Primitive => (typeof op === 'string' ? PRIMITIVES[op] : op);

/** |f| as a product, if its outermost call is one. */
export const factorsIn = (f: Expression): Factor<Expression>[] | undefined =>
  f.kind === 'call' ? primitiveOf(f.op).factors?.(...f.args) : undefined;

/** A record that can give the same sum or integral of another body, as a derivative needs. */
export interface BoundPrimitive extends Primitive {
  body: Expression;
  withBody(body: Expression): Expression;
}

export const isBoundPrimitive = (op: string | Primitive): op is BoundPrimitive =>
  typeof op === 'object' && 'withBody' in op;
