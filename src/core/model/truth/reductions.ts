// Reductions of components that are all alike. What they share is taken outside, wherever algebra allows it.
import { add, multiply, ONE } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { constant, fold } from '../../functions/tree';
import type { Reduction } from '../definitions';
import { checkCount, checkLength, placeOf } from '../lengths';
import { closedTotal } from './closedSums';
import { joined, operandsOf, sumOf, termsOf } from './parts';
import { isRandom, isVector, ownName, sourceNode, sourceOf } from './sources';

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
  const closed = count.kind === 'number' ? closedTotal(name, core, count.value) : undefined;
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
