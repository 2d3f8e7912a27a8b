// Reductions of components that are all alike. What they share is taken outside, wherever algebra allows it.
import { familyNamed } from '../../families';
import type { Family } from '../../families/family';
import { valueOf } from '../../formula/evaluate';
import { add, multiply, ONE } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { argumentsOf, constant, fold, isConstant, substitute } from '../../functions/tree';
import type { FamilyDistribution } from '../../language/model';
import { parameterFormulas, type Bindings } from '../../language/resolve';
import type { Reduction } from '../definitions';
import { checkCount, checkLength, placeOf } from '../lengths';
import { memberOf } from '../standard';
import { joined, operandsOf, sumOf, termsOf } from './parts';
import { isRandom, isVector, ownName, sourceNode, sourceOf, type DrawSource } from './sources';

/** A component, as offset + factor × core, where only the core differs between components. */
function affineParts(component: Expression): { offset: Expression; factor: Expression; core: Expression } {
  const terms = [...termsOf(component)];
  const own = terms.filter(([term]) => isVector(term));
  const offset = sumOf(terms.filter(([term]) => !isVector(term)));
  if (own.length !== 1) return { offset, factor: ONE, core: sumOf(own) };
  const factors = operandsOf(own[0][0], '*');
  const factor = joined('*', [constant(own[0][1]), ...factors.filter((each) => !isVector(each))]);
  return { offset, factor, core: joined('*', factors.filter(isVector)) };
}

function checker(reduction: Reduction): (count: number, rank?: number) => void {
  return (count, rank) => {
    checkLength(reduction, count);
    checkCount(reduction, count);
    if (rank !== undefined) placeOf({ ...reduction, op: 'order' }, rank, count);
  };
}

/** The shape and scale of each family of gamma laws, from its parameters. */
const GAMMAS: Record<string, ((...parameters: number[]) => [number, number]) | undefined> = {
  Exponential: (rate) => [1, 1 / rate],
  Gamma: (shape, rate) => [shape, 1 / rate],
  ChiSquared: (df) => [df / 2, 2],
};

export const gammaOf = (law: FamilyDistribution, bindings: Bindings): DrawSource['gamma'] =>
  GAMMAS[law.family.name]?.(...parameterFormulas(law).map((formula) => valueOf(substitute(formula, bindings))));

/** Past these, a gamma law needs more than doubles to be analysed, and its terms are convolved like any others. */
const [LEAST_SHAPE, MOST_SHAPE] = [0.1, 1e6];

/** A sum of fixed normals is normal. One of fixed gamma laws, such as the squares of centred normals, is a gamma law. */
function closedSum(name: string, term: Expression, count: number): Expression | undefined {
  const [base, exponent] = argumentsOf(term, 'pow') ?? [];
  const draw = exponent && isConstant(exponent, 2) ? base : term;
  const source = sourceOf(draw);
  if (source?.kind !== 'draw' || draw.kind !== 'call') return undefined;
  // It keeps the vector's own name, since it still depends on the vector's other reductions.
  const member = (own: Omit<DrawSource, 'kind'>): Expression =>
    sourceNode(name, { ...own, kind: 'draw' }, draw.args[0]);
  const { normal } = source;
  if (normal && draw === term) {
    const standard = member({ lawGiven: () => memberOf(familyNamed('Normal') as Family), normal: [0, 1] });
    return add(constant(count * normal[0]), multiply(constant(Math.sqrt(count) * normal[1]), standard));
  }
  const [shape, scale] =
    (draw === term ? source.gamma : normal?.[0] === 0 ? [0.5, 2 * normal[1] ** 2] : undefined) ?? [];
  if (!shape || !scale || !(shape * count >= LEAST_SHAPE && shape * count <= MOST_SHAPE && scale > 0)) return undefined;
  return multiply(
    constant(scale),
    member({ lawGiven: () => memberOf(familyNamed('Gamma') as Family, [count * shape, 1]) }),
  );
}

/** A sum or a product. */
export function totalOf(reduction: Reduction, component: Expression, count: Expression): Expression {
  const {
    op,
    targets: [{ name }],
  } = reduction;
  const total = (of: Expression): Expression =>
    sourceNode(name, { kind: op === 'sum' ? 'sum' : 'product', checkCount: checker(reduction) }, of, count);
  if (op !== 'sum') return total(component);
  const { offset, factor, core } = affineParts(component);
  const closed = count.kind === 'number' ? closedSum(name, core, count.value) : undefined;
  // Constants stay inside, so that fractions are rounded as the draws round them.
  if (!isVector(core) || (!closed && !isRandom(offset) && !isRandom(factor))) return total(component);
  return add(multiply(count, offset), multiply(factor, closed ?? total(core)));
}

/** The first order statistic of a vector that was asked for, and the later ones by their ranks. */
interface Known {
  rank: number;
  count: number;
  node: Expression;
  others: Map<number, Expression>;
}

/** The order statistics of a model's vectors. */
export class Orders {
  private readonly first = new Map<Expression, Known>();

  of(
    reduction: Reduction,
    component: Expression,
    count: Expression,
    rank: Expression,
    isPositive: (factor: Expression) => boolean,
    isContinuous: boolean,
  ): Expression {
    const { offset, factor, core } = affineParts(component);
    const movesOut = isContinuous && isVector(core) && (isRandom(offset) || isRandom(factor)) && isPositive(factor);
    const order = this.orderOf(reduction, component, movesOut ? core : component, count, rank, isContinuous);
    return movesOut ? add(offset, multiply(factor, order)) : order;
  }

  /** Given one order statistic of a continuous law, those on one side of it are a smaller sample from that side. */
  private orderOf(
    reduction: Reduction,
    key: Expression,
    component: Expression,
    count: Expression,
    rank: Expression,
    isContinuous: boolean,
  ): Expression {
    const node = (...args: Expression[]): Expression =>
      sourceNode(reduction.targets[0].name, { kind: 'order', checkCount: checker(reduction) }, ...args);
    if (count.kind !== 'number' || rank.kind !== 'number') return node(component, count, rank);
    const known = this.first.get(key);
    if (!known) {
      this.first.set(key, {
        rank: rank.value,
        count: count.value,
        node: node(component, count, rank),
        others: new Map(),
      });
      return (this.first.get(key) as Known).node;
    }
    if (known.rank === rank.value) return known.node;
    const again = known.others.get(rank.value);
    if (again) return again;
    // A third would depend on both of the others.
    const side = Math.sign(rank.value - known.rank);
    const isThird = [...known.others.keys()].some((other) => Math.sign(other - known.rank) === side);
    const copy = fold(component, (part, args: Expression[]): Expression =>
      part.kind !== 'call' || !isVector(part)
        ? part
        : { ...part, args: sourceOf(part) ? [ownName(), ...args.slice(1)] : args },
    );
    const [size, place] = side > 0 ? [known.count - known.rank, rank.value - known.rank] : [known.rank - 1, rank.value];
    const bounds = side > 0 ? [known.node, constant(Infinity)] : [constant(-Infinity), known.node];
    const result =
      isContinuous && !isThird ? node(copy, constant(size), constant(place), ...bounds) : node(component, count, rank);
    known.others.set(rank.value, result);
    return result;
  }
}
