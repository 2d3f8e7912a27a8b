// The mean and variance of an expression. They come from algebra where there is some, since a table without its tails
// cannot bound them. That one does not exist is only ever shown by the analysis of a draw's own formula, and carried on from there.
import { unlessTooLong, workLeft } from '../../base/budget';
import type { Expression } from '../../functions/primitives';
import { multiply } from '../../functions/algebra';
import { newIdentity } from '../../functions/identity';
import { lineIn } from '../../laws/derived/affine';
import { argumentsOf, call, constant, variable } from '../../functions/tree';
import type { Bounded, Moment, Moments } from '../../laws/common/law';
import { boundedMomentsOf } from '../../laws/common/moments';
import { withinReach, OutOfReach } from '../../laws/common/outOfReach';
import { Evaluator } from '../../formula/evaluate';
import { spacing } from '../../numerics/doubles';
import { momentsByLaw } from './means';
import { coreOf, factored, independentGroups, joined, operandsOf, operatorOf, sumOf, termsOf } from './parts';
import type { Routes } from './routes';
import { drawsOf, hasIndependentComponents, inParents, isRandom, replaced, shareADraw, sourceOf } from './sources';

const exactly = (value: number): Bounded => ({ value, error: value && spacing(value) });
const UNKNOWN: Moments = { mean: undefined, variance: undefined };

/** Of independent parts: where one has no such moment, neither has the whole. */
const absent = (moments: Moment[]): null | undefined => (moments.includes(null) ? null : undefined);

function plus(a: Moment, b: Moment): Moment {
  if (!a || !b) return absent([a, b]);
  return { value: a.value + b.value, error: a.error + b.error + spacing(Math.abs(a.value) + Math.abs(b.value)) };
}

function times(a: Moment, b: Moment): Moment {
  if (!a || !b) return undefined;
  const value = a.value * b.value;
  return {
    value,
    error: Math.abs(a.value) * b.error + Math.abs(b.value) * a.error + a.error * b.error + spacing(value),
  };
}

const squared = (a: Moment): Moment => times(a, a);
const isNonZero = ({ mean, variance }: Moments): boolean =>
  [mean, variance].some((moment) => moment === null || (moment && Math.abs(moment.value) > moment.error));

/** A product lacks a moment if one factor does, unless the other is zero. */
const lacks = (a: Moments, b: Moments, name: keyof Moments): boolean =>
  (a[name] === null && isNonZero(b)) || (b[name] === null && isNonZero(a));

const ofSum = (a: Moments, b: Moments): Moments => ({
  mean: plus(a.mean, b.mean),
  variance: plus(a.variance, b.variance),
});

/** Var XY = Var X Var Y + Var X (E Y)² + Var Y (E X)² */
const ofProduct = (a: Moments, b: Moments): Moments => ({
  mean: lacks(a, b, 'mean') ? null : times(a.mean, b.mean),
  variance: lacks(a, b, 'variance')
    ? null
    : [times(a.variance, b.variance), times(a.variance, squared(b.mean)), times(b.variance, squared(a.mean))].reduce(
        plus,
      ),
});

/** Wald's identities, for a sum of `count` terms. A count without a moment proves nothing, since the terms may cancel. */
const ofTotal = (term: Moments, count: Moments): Moments => ({
  mean: term.mean === null && isNonZero(count) ? null : times(count.mean, term.mean),
  variance:
    term.variance === null && isNonZero(count)
      ? null
      : plus(times(count.mean, term.variance), times(count.variance, squared(term.mean))),
});

/** The better known of two answers. */
const better = (a: Moment, b: Moment): Moment => (a === undefined || (a && b && b.error < a.error) ? b : a);

export class Algebra {
  private readonly known = new Map<Expression, Moments>();

  constructor(private readonly routes: Routes) {}

  /** `byLaw` gives them from the expression's own law, for what algebra leaves open. */
  momentsOf(typed: Expression, byLaw?: () => Moments): Moments {
    const node = this.routes.intern(typed);
    let moments = this.known.get(node);
    if (!moments) {
      // A rewriting that leads back here leads nowhere.
      this.known.set(node, UNKNOWN);
      // The rules must leave some work for the whole expression's own law.
      moments = (byLaw ? unlessTooLong(workLeft() / 2, () => this.byRules(node)) : this.byRules(node)) ?? UNKNOWN;
      if (moments.mean === undefined || moments.variance === undefined) {
        const own = withinReach(byLaw ?? (() => this.byLaw(node)));
        if (!(own instanceof OutOfReach))
          moments = { mean: better(moments.mean, own.mean), variance: better(moments.variance, own.variance) };
      }
      this.known.set(node, moments);
    }
    return moments;
  }

  private byLaw(expression: Expression): Moments {
    const law = this.routes.lawOf(expression);
    return momentsByLaw({ expression, law, quick: law, bounds: this.routes.bounds, chance: 1 });
  }

  private byRules(node: Expression): Moments | undefined {
    if (!isRandom(node)) return { mean: exactly(new Evaluator(node, []).value()), variance: exactly(0) };
    const source = sourceOf(node);
    if (source?.kind === 'draw') return this.ofDraw(inParents(node, source.dependence?.family?.moments));
    if (node.kind !== 'call' || source?.kind === 'order') return undefined;
    if (source) return this.ofReduction(source.kind, node.args[0], node.args[1]);
    const core = drawsOf(node).size === 1 ? coreOf(node) : undefined;
    const operator = operatorOf(node);
    // A function of one draw is integrated against that draw's formula.
    if ((operator !== '+' && operator !== '*') || (core && this.isOfOneDraw(core))) return undefined;
    const operands = operator === '+' ? [...termsOf(node)].map((term) => sumOf([term])) : operandsOf(node, operator);
    const parts = [
      ...independentGroups(operands, (operand) => operand).map((group) => joined(operator, group)),
      ...operands.filter((operand) => !isRandom(operand)),
    ];
    if (parts.length > 1) return parts.map((part) => this.momentsOf(part)).reduce(operator === '+' ? ofSum : ofProduct);
    const product = operands.length === 1 ? operands[0] : factored(node, this.routes.intern);
    if (product && this.routes.intern(product) !== node) return this.momentsOf(product);
    if (node.op !== 'neg') return { mean: this.meanOfQuadratic(node), variance: undefined };
    return ofProduct(this.momentsOf(constant(-1)), this.momentsOf(node.args[0]));
  }

  /** By the laws of total expectation and total variance, from its moments given its parents. */
  private ofDraw(given: Expression[]): Moments | undefined {
    if (given.length === 0) return undefined;
    const [ofMean, ofVariance] = given.map((formula) => this.momentsOf(formula));
    return { mean: ofMean.mean, variance: plus(ofVariance.mean, ofMean.variance) };
  }

  /** E (aX + b)(cX + d) = ac Var X + (a E X + b)(c E X + d) */
  private meanOfQuadratic(node: Expression): Moment {
    const [core, factors] = [coreOf(node), argumentsOf(node, '*')];
    const name = newIdentity('x');
    const [first, second] =
      (core && factors?.map((factor) => lineIn(replaced(factor, core, variable(name)), name))) ?? [];
    if (!core || !factors || !first || !second) return undefined;
    const slopes = this.momentsOf(multiply(first[0], second[0])).mean;
    return plus(
      times(slopes, this.momentsOf(core).variance),
      factors.map((factor) => this.momentsOf(factor).mean).reduce(times),
    );
  }

  private isOfOneDraw(core: Expression): boolean {
    const [source, inner] = [sourceOf(core), coreOf(core)];
    return source ? source.kind === 'draw' : inner !== undefined && this.isOfOneDraw(inner);
  }

  /** The k-th moment of a product of N factors is the mean of m^N, where m is that of one factor. */
  private ofReduction(op: string, component: Expression, count: Expression): Moments | undefined {
    if (!hasIndependentComponents(component) || shareADraw(component, count)) return undefined;
    const term = this.momentsOf(component);
    if (op === 'sum') return ofTotal(term, this.momentsOf(count));
    const ofPower = (base: Moment): Moment => {
      if (!base) return base === null && isNonZero(this.momentsOf(count)) ? null : undefined;
      const [near, far] = [0, Math.sign(base.value) || 1].map((side) => {
        const power = call('pow', constant(base.value + side * base.error), count);
        return isRandom(count) ? boundedMomentsOf(this.routes.lawOf(power)).mean : this.momentsOf(power).mean;
      });
      return near && far ? { value: near.value, error: near.error + Math.abs(far.value - near.value) } : undefined;
    };
    const mean = ofPower(term.mean);
    return {
      mean,
      variance: plus(ofPower(plus(term.variance, squared(term.mean))), times(exactly(-1), squared(mean))),
    };
  }
}
