// An interval that an expression stays in, but for a given probability. It comes from the tails of the draws and from
// interval arithmetic, so it holds where no table reaches.
import { charge } from '../../base/budget';
import { unlessRefused } from '../../base/diagnostics';
import { add, exp, multiply, power } from '../../functions/algebra';
import { primitiveOf, type Expression } from '../../functions/primitives';
import { argumentsOf, constant, isConstant, nodesOf, variable } from '../../functions/tree';
import { constantOn } from '../../intervals/enclosure';
import {
  between,
  ENTIRE,
  hull,
  interval,
  magnitude,
  meet,
  opposite,
  plus,
  times,
  type Interval,
} from '../../intervals/interval';
import { LOG_NEGLIGIBLE } from '../../laws/common/accuracy';
import { convexSupportOf, type Law } from '../../laws/common/law';
import { clamp, HUGE, TINY } from '../../numerics/doubles';
import { wide } from '../../numerics/wide';
import { independentGroups, operandsOf } from './parts';
import { drawsOf, hasIndependentComponents, heldIn, inParents, isRandom, sourceOf, type DrawSource } from './sources';

type Ranges = ReadonlyMap<string, Interval>;
type Call = Extract<Expression, { kind: 'call' }>;

/** On one side, the place beyond which a sum of so many draws of a law has at most this probability. */
type TailBound = (chance: number, terms: number) => number;

/**
 * Markov's inequality, on the highest of some powers that has a mean, and on an exponential if one has (Chernoff).
 * A sum has at most the sum of its terms' norms, and the product of their exponential means. The rates are in units of the law's spread.
 */
function tailBoundsOf(law: Law, side: number): TailBound[] {
  const [median, spread] = [law.quantile(0.5), law.quantile(0.9) - law.quantile(0.1) || 1];
  const distance = (x: Expression): Expression => multiply(constant(side / spread), add(x, constant(-median)));
  const first = (
    options: number[],
    h: (y: Expression, option: number) => Expression,
    inverse: (mean: number, option: number, chance: number, terms: number) => number,
  ): TailBound[] => {
    for (const option of options) {
      const mean = unlessRefused(() => law.expect?.((x) => h(distance(x), option)));
      if (mean && mean < Infinity)
        return [(chance, terms) => terms * median + side * spread * inverse(mean, option, chance, terms)];
    }
    return [];
  };
  return [
    ...first(
      [32, 8, 4],
      (y, order) => power(y, constant(order)),
      (mean, order, chance, terms) => terms * (mean / chance) ** (1 / order),
    ),
    ...first(
      [6, 1],
      (y, rate) => exp(multiply(constant(rate), y)),
      (mean, rate, chance, terms) => (terms * Math.log(mean) - Math.log(chance)) / rate,
    ),
  ];
}

const tailBounds = [new WeakMap<Law, TailBound[]>(), new WeakMap<Law, TailBound[]>()];

function byMarkov(law: Law, chance: number, side: number, terms = 1): number {
  const known = tailBounds[Number(side > 0)];
  if (!known.has(law)) known.set(law, tailBoundsOf(law, side));
  return side * Math.min(...(known.get(law) as TailBound[]).map((bound) => side * bound(chance, terms)));
}

/** Each end has at most `chance` beyond it. */
function boundsOfLaw(law: Law, chance: number): Interval {
  const support = convexSupportOf(law);
  const [lo, hi] = support.map((end, side) => {
    if (chance === 0 || law.massAt(end) > 0) return end;
    if (law.outerQuantile) return law.outerQuantile(chance, side);
    const x = side ? law.upperQuantile(0.9 * chance) : law.quantile(0.9 * chance);
    // The table of a pmf leaves out a negligible tail.
    const doubt = law.errorAt(x) + (law.table ? Math.exp(LOG_NEGLIGIBLE) : 0);
    if (doubt <= 0.1 * chance) return x;
    return Number.isFinite(end) ? end : byMarkov(law, chance, Math.sign(end));
  });
  return interval(lo, hi);
}

function applied({ op, args }: Call, values: Interval[]): Interval {
  if (op === '*' && args[0] === args[1])
    return applied({ kind: 'call', op: 'pow', args: [] }, [values[0], between(2, 2)]);
  charge(3);
  const { lo, hi } = primitiveOf(op).enclose(
    ...values.map(({ lo, hi }) => constantOn(wide(lo), lo === hi ? undefined : wide(hi))),
  );
  return interval(lo.value, hi.value);
}

/** Up to so many terms, a sum is bounded well enough by its terms' bounds, which take less work. */
const FEW_TERMS = 6;

const NONE: Ranges = new Map();

/** Past this depth of an expression the stack would run out, and nothing is claimed. */
const MOST_DEPTH = 600;

export class Bounds {
  /** By the probability that each draw is allowed. */
  private readonly known = new Map<number, Map<Expression, Interval>>();
  private readonly inner = new Map<Expression, Record<'parameters' | 'ends', Expression[]>>();
  private withRanges = new Map<number, Map<Expression, Interval>>();
  private ranges = NONE;
  private depth = 0;

  /** `facts` are intervals that some parts are known to lie in. */
  constructor(
    private readonly lawOf: (expression: Expression) => Law,
    private readonly facts: ReadonlyMap<Expression, Interval> = new Map(),
  ) {}

  /** The same where some events hold. It makes use of those that compare a part with a number. */
  given(events: Expression[]): Bounds {
    const facts = new Map<Expression, Interval>();
    for (const event of events) {
      const [test, yes, no] = argumentsOf(event, 'where') ?? [];
      const isNegated = no !== undefined && isConstant(yes, 0) && isConstant(no, 1);
      const sides = argumentsOf(isNegated ? test : event, '<') ?? [];
      const [less, more] = isNegated ? sides.toReversed() : sides;
      const learn = (part: Expression, range: Interval): unknown =>
        facts.set(part, meet(facts.get(part) ?? ENTIRE, range));
      if (less?.kind === 'number') learn(more, interval(less.value, Infinity));
      else if (more?.kind === 'number') learn(less, interval(-Infinity, more.value));
    }
    return new Bounds(this.lawOf, facts);
  }

  /** It fails with probability `chance` at most. The draws that are held lie in their `ranges`. */
  of(expression: Expression, chance: number, ranges = NONE): Interval {
    const outer = [this.ranges, this.withRanges, this.depth] as const;
    [this.ranges, this.withRanges] = [ranges, new Map()];
    try {
      // Each random node has at most one rule that may fail, at either end.
      return this.at(
        expression,
        chance / (2 * nodesOf(expression).filter((node) => node.kind === 'call' && isRandom(node)).length || 1),
      );
    } finally {
      [this.ranges, this.withRanges, this.depth] = outer;
    }
  }

  private at(node: Expression, chance: number): Interval {
    if (node.kind === 'number') return between(node.value, node.value);
    if (node.kind === 'name') return this.ranges.get(node.name) ?? ENTIRE;
    if (this.depth > MOST_DEPTH) return ENTIRE;
    const cache = heldIn(node).size > 0 ? this.withRanges : this.known;
    const known = cache.get(chance) ?? new Map<Expression, Interval>();
    cache.set(chance, known);
    this.depth++;
    if (!known.has(node)) known.set(node, meet(this.ofCall(node, chance), this.facts.get(node) ?? ENTIRE));
    this.depth--;
    return known.get(node) as Interval;
  }

  private ofCall(node: Call, chance: number): Interval {
    const source = sourceOf(node);
    if (source?.kind === 'draw') return this.ofDraw(node, source, chance);
    if (source) return this.ofReduction(node, source.kind, chance);
    const plain = applied(
      node,
      node.args.map((arg) => this.at(arg, chance)),
    );
    if (plain.lo === plain.hi) return plain;
    return meet(
      plain,
      this.ofFunction(node, plain, chance) ?? (node.op === '+' ? this.ofSum(node, chance) : this.ofShare(node, chance)),
    );
  }

  /** Of one fixed draw, by its own law. Intervals lose most where the draw is used twice, or where they reach zero. */
  private ofFunction(node: Call, plain: Interval, chance: number): Interval | undefined {
    if (drawsOf(node).size !== 1 || heldIn(node).size > 0) return undefined;
    const isRepeated = node.args.filter(isRandom).length > 1;
    if (!isRepeated && (chance === 0 || plain.lo !== 0)) return undefined;
    if (nodesOf(node).some((part) => (sourceOf(part)?.kind ?? 'draw') !== 'draw')) return undefined;
    return unlessRefused(() => boundsOfLaw(this.lawOf(node), chance));
  }

  /** A quotient by a sum of terms that are not negative, or by the root of one, as in a b/(a + b) and a/√(a² + b²). */
  private ofShare({ op, args: [top, bottom] }: Call, chance: number): Interval {
    if (op !== '/') return ENTIRE;
    // A mean lies among its components.
    if (top.kind === 'call' && sourceOf(top)?.kind === 'sum' && top.args[1] === bottom)
      return this.at(top.args[0], chance / Math.max(1, this.at(bottom, chance).hi));
    const [base, exponent] = argumentsOf(bottom, 'pow') ?? [];
    const isRoot = exponent !== undefined && isConstant(exponent, 0.5);
    const terms = operandsOf(isRoot ? base : bottom, '+');
    if (!terms.every((term) => this.at(term, 0).lo >= 0)) return ENTIRE;
    const isSquareOf = (term: Expression, node: Expression): boolean => {
      const [root, degree] = argumentsOf(term, 'pow') ?? [];
      return root === node && isConstant(degree, 2);
    };
    const shareOf = (node: Expression): Interval => {
      if (isRoot ? terms.some((term) => isSquareOf(term, node)) : terms.includes(node))
        return interval(this.at(node, 0).lo >= 0 ? 0 : -1, 1);
      if (node.kind !== 'call') return ENTIRE;
      const [a, b] = node.args;
      if (node.op === 'neg') return opposite(shareOf(a));
      if (node.op === '+') return plus(shareOf(a), shareOf(b));
      if (node.op !== '*') return ENTIRE;
      return meet(times(shareOf(a), this.at(b, chance)), times(this.at(a, chance), shareOf(b)));
    };
    return nodesOf(top).length < MOST_DEPTH ? shareOf(top) : ENTIRE;
  }

  /** Terms that are not negative have a small sum only if all of them are small. */
  private ofSum(node: Call, chance: number): Interval {
    const terms = operandsOf(node, '+');
    const isSeparate = independentGroups(terms, (term) => term).length === terms.length;
    if (chance === 0 || !isSeparate || terms.some((term) => !(this.at(term, 0).lo >= 0))) return ENTIRE;
    return interval(
      Math.min(...terms.map((term) => this.of(term, chance ** (1 / terms.length), this.ranges).lo)),
      Infinity,
    );
  }

  /** A family's quantiles are monotone in each parameter, so the extreme ones are at the corners of a box of those. */
  private ofDraw(node: Call, source: DrawSource, chance: number): Interval {
    if (node.args.length === 1) return unlessRefused(() => boundsOfLaw(source.lawGiven([]), chance)) ?? ENTIRE;
    const { dependence } = source;
    if (!dependence) return ENTIRE;
    // Of a formula that is no family, that is assumed. Only the remainder of a mean rests on it, beside the law's own range.
    const family = dependence.family ?? {
      parameters: dependence.parents.map(variable),
      ranges: dependence.parents.map(() => [-Infinity, Infinity]),
      lawOf: source.lawGiven,
    };
    if (!this.inner.has(node))
      this.inner.set(node, {
        parameters: inParents(node, family.parameters),
        ends: inParents(node, dependence.ends),
      });
    const { parameters, ends } = this.inner.get(node) as Record<'parameters' | 'ends', Expression[]>;
    const support = ends.length > 0 ? interval(this.at(ends[0], chance).lo, this.at(ends[1], chance).hi) : ENTIRE;
    if (chance === 0 || (source.isAnalysed && this.ranges.size > 0)) return support;
    const corners = parameters.reduce<number[][]>(
      (partial, formula, i) => {
        const [least, most] = family.ranges[i];
        const { lo, hi } = this.at(formula, chance);
        const values = new Set(
          [lo, hi].map((value) => (value === 0 && least === 0 ? TINY : clamp(value, least, most))),
        );
        return partial.flatMap((corner) => [...values].map((value) => [...corner, value]));
      },
      [[]],
    );
    const all = unlessRefused(() => corners.map((corner) => boundsOfLaw(family.lawOf(corner), chance)).reduce(hull));
    return all && magnitude(all) < HUGE ? meet(support, all) : support;
  }

  /** Many independent terms are seldom all far out. The bounds are linear in their number, so the ends of `count` decide. */
  private ofManyTerms(component: Expression, count: Interval, chance: number): Interval {
    const isSeparate = hasIndependentComponents(component) && heldIn(component).size === 0;
    if (chance === 0 || !isSeparate || !(count.hi > FEW_TERMS && count.hi < Infinity)) return ENTIRE;
    const ends = (side: number): number[] =>
      [count.lo, count.hi].map((terms) => byMarkov(this.lawOf(component), chance, side, terms));
    return unlessRefused(() => interval(Math.min(...ends(-1)), Math.max(...ends(1)))) ?? ENTIRE;
  }

  private ofReduction({ args: [component, length, rank] }: Call, op: string, chance: number): Interval {
    const count = meet(this.at(length, chance), interval(0, Infinity));
    const each = this.at(component, chance / Math.max(1, count.hi));
    /** The bounds that `several` given components all break with this probability at most. */
    const ofAll = (several: number, choices: number): Interval =>
      chance > 0 && several > 1 && hasIndependentComponents(component)
        ? this.of(component, chance ** (1 / several) / choices, this.ranges)
        : each;
    if (op === 'sum') {
      const isPositive = this.at(component, 0).lo >= 0 && count.lo > 0;
      const plain = meet(times(count, each), interval(isPositive ? ofAll(count.lo, 1).lo : -Infinity, Infinity));
      return meet(plain, this.ofManyTerms(component, count, chance));
    }
    if (op === 'product') {
      const powers = (x: number): number[] => [x ** count.lo, x ** count.hi];
      const most = Math.max(...powers(magnitude(each)));
      return interval(each.lo >= 0 ? Math.min(...powers(each.lo)) : -most, most);
    }
    if (length.kind !== 'number' || rank.kind !== 'number') return each;
    return meet(
      each,
      interval(ofAll(rank.value, length.value).lo, ofAll(length.value + 1 - rank.value, length.value).hi),
    );
  }
}
