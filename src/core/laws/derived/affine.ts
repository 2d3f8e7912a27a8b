// The law of a X + b, for a continuous X. Most draws with a drawn parameter have this form, and it needs no search.
import { charge } from '../../base/budget';
import { add, divide, multiply, negate, ONE, where, ZERO } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { fold, isConstant } from '../../functions/tree';
import { convexSupportOf, cornersOf, inheritedFrom, regimeOf, tailMass, type Law } from '../common/law';
import { CdfLaw } from '../tabulated/cdfLaw';

type Line = [slope: Expression, offset: Expression];

const isLevel = (line: Line | undefined): line is Line => line !== undefined && isConstant(line[0], 0);
const times = (a: Expression, b: Expression): Expression => (isConstant(a, 0) ? ZERO : multiply(a, b));
const over = (a: Expression, b: Expression): Expression => (isConstant(a, 0) ? ZERO : divide(a, b));

/** An expression as slope × name + offset, if it has that form. */
export const lineIn = (expression: Expression, name: string): Line | undefined =>
  fold(expression, (node, args: (Line | undefined)[]): Line | undefined => {
    if (node.kind === 'name' && node.name === name) return [ONE, ZERO];
    if (node.kind !== 'call' || args.every(isLevel)) return [ZERO, node];
    const [a, b, c] = args;
    const both = (part: (i: number) => Expression): Line => [part(0), part(1)];
    if (a && node.op === 'neg') return both((i) => negate(a[i]));
    if (!a || !b) return undefined;
    if (node.op === '+') return both((i) => add(a[i], b[i]));
    if (node.op === '*' && isConstant(a[0], 0)) return both((i) => times(b[i], a[1]));
    if ((node.op === '*' || node.op === '/') && isLevel(b))
      return both((i) => (node.op === '*' ? times : over)(a[i], b[1]));
    return node.op === 'where' && c && isConstant(a[0], 0) ? both((i) => where(a[1], b[i], c[i])) : undefined;
  });

/** The slope is finite and not zero. */
export class AffineLaw extends CdfLaw {
  readonly support: readonly [number, number];
  readonly lattice = false;
  override readonly cost: Law['cost'];

  constructor(
    private readonly input: Law,
    private readonly slope: number,
    private readonly offset: number,
  ) {
    super(inheritedFrom(input));
    this.support = this.imageOf(input.support);
    this.cost = input.cost;
  }

  cdf(y: number): number {
    charge(0.2);
    return tailMass(this.input, (y - this.offset) / this.slope, this.slope < 0);
  }

  survival(y: number): number {
    charge(0.2);
    return tailMass(this.input, (y - this.offset) / this.slope, this.slope > 0);
  }

  override quantile(p: number): number {
    return this.slope * (this.slope > 0 ? this.input.quantile(p) : this.input.upperQuantile(p)) + this.offset;
  }

  override upperQuantile(q: number): number {
    return this.slope * (this.slope > 0 ? this.input.upperQuantile(q) : this.input.quantile(q)) + this.offset;
  }

  convexSupport(): [number, number] {
    return this.imageOf(convexSupportOf(this.input));
  }

  corners(): number[] {
    return cornersOf(this.input).map((x) => this.slope * x + this.offset);
  }

  regimeAt(y: number): number {
    return regimeOf(this.input, (y - this.offset) / this.slope);
  }

  private imageOf(interval: readonly [number, number]): [number, number] {
    const [a, b] = interval.map((x) => this.slope * x + this.offset);
    return a < b ? [a, b] : [b, a];
  }
}
