// Where a variable cancels from a piecewise formula, as it does from x - max(x - 5, 0) past 5. Values cannot show that,
// since what rounding leaves of the terms looks like a slope.
import { charge } from '../base/budget';
import { primitiveOf, type Expression } from '../functions/primitives';
import { fold } from '../functions/tree';
import { less, wide, ZERO, type Wide } from '../numerics/wide';

/** offset + Σ weight × term, where each term varies and is no sum. `value` is the formula's own at one point. */
interface Sum {
  value: Wide;
  offset: number;
  terms: ReadonlyMap<unknown, number>;
}

const fixed = (value: Wide): Sum => ({ value, offset: value.value, terms: new Map() });
const single = (term: unknown, value: Wide): Sum => ({ value, offset: 0, terms: new Map([[term, 1]]) });
const isFixed = ({ terms }: Sum): boolean => terms.size === 0;

const scaled = ({ offset, terms }: Sum, scale: (x: number) => number, value: Wide): Sum => ({
  value,
  offset: scale(offset),
  terms: new Map([...terms].map(([term, weight]) => [term, scale(weight)])),
});

function added(a: Sum, b: Sum, value: Wide): Sum {
  const terms = new Map(a.terms);
  for (const [term, weight] of b.terms) terms.set(term, (terms.get(term) ?? 0) + weight);
  return { value, offset: a.offset + b.offset, terms: new Map([...terms].filter(([, weight]) => weight !== 0)) };
}

function ofCall(node: Extract<Expression, { kind: 'call' }>, args: Sum[]): Sum {
  const [{ op }, [a, b, c]] = [node, args];
  const at = primitiveOf(op).wide;
  if (op === 'where' && isFixed(a)) return a.offset ? b : c;
  if (args.every(isFixed)) return fixed(at(...args.map(({ offset }) => wide(offset))));
  const value = at(...args.map((arg) => arg.value));
  const other = op === 'floor' ? value : (args.at(1)?.value ?? ZERO);
  const isLess = less(a.value, other);
  // A tie may be one of rounding, and so does not tell which piece holds.
  if (isLess || less(other, a.value)) {
    if (op === '<' || op === '==' || op === 'floor') return fixed(value);
    if (op === 'min' || op === 'max') return isLess === (op === 'min') ? a : b;
    if (op === 'abs') return scaled(a, (x) => (isLess ? -x : x), value);
  }
  if (op === '+') return added(a, b, value);
  if (op === 'neg') return scaled(a, (x) => -x, value);
  if (op === '*' && isFixed(a)) return scaled(b, (x) => a.offset * x, value);
  if (op === '*' && isFixed(b)) return scaled(a, (x) => x * b.offset, value);
  if (op === '/' && isFixed(b)) return scaled(a, (x) => x / b.offset, value);
  return single(node, value);
}

/** The formula's one value on the piece that holds at these `values`, if `name` cancels there. Equal parts must be one node. */
export function levelOf(expression: Expression, name: string, values: ReadonlyMap<string, number>): number | undefined {
  const sum = fold(expression, (node, args: Sum[]): Sum => {
    charge(0.5);
    if (node.kind === 'call') return ofCall(node, args);
    const value = wide(node.kind === 'number' ? node.value : (values.get(node.name) ?? NaN));
    return node.kind === 'name' && node.name === name ? single(name, value) : fixed(value);
  });
  return isFixed(sum) && Number.isFinite(sum.offset) ? sum.offset : undefined;
}
