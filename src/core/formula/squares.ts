// Completing the square. Interval bounds cannot see that x² - xy + y² is positive far out, but they can see it of a sum
// of squares.
import type { Expression } from '../functions/primitives';
import { call, constant, fold, variable } from '../functions/tree';

/** The symmetric matrix Q of the form vᵀQv, where v is the variables and then 1. */
type Quadratic = number[][];

function quadraticOf(node: Expression, [a, b]: (Quadratic | undefined)[], names: string[]): Quadratic | undefined {
  const last = names.length;
  const matrix = (entry: (i: number, j: number) => number): Quadratic =>
    Array.from({ length: last + 1 }, (_, i) => Array.from({ length: last + 1 }, (_, j) => entry(i, j)));
  const degreeOf = (q: Quadratic): number =>
    Math.max(0, ...q.flatMap((row, i) => row.map((c, j) => (c ? Number(i < last) + Number(j < last) : 0))));
  const product = (p: Quadratic, q: Quadratic): Quadratic | undefined => {
    if (degreeOf(p) + degreeOf(q) > 2) return undefined;
    if (degreeOf(p) === 0 || degreeOf(q) === 0)
      return matrix((i, j) => (degreeOf(p) === 0 ? p[last][last] * q[i][j] : p[i][j] * q[last][last]));
    const [u, v] = [p, q].map((form) => form[last].map((c, i) => (i < last ? 2 * c : c)));
    return matrix((i, j) => (u[i] * v[j] + u[j] * v[i]) / 2);
  };
  if (node.kind === 'number') return matrix((i, j) => (i === last && j === last ? node.value : 0));
  if (node.kind === 'name') {
    const axis = names.indexOf(node.name);
    return axis < 0 ? undefined : matrix((i, j) => (Math.min(i, j) === axis && Math.max(i, j) === last ? 0.5 : 0));
  }
  if (node.op === 'neg') return a && matrix((i, j) => -a[i][j]);
  if (!a || !b) return undefined;
  const number = degreeOf(b) === 0 ? b[last][last] : undefined;
  if (node.op === '+') return matrix((i, j) => a[i][j] + b[i][j]);
  if (node.op === '*') return product(a, b);
  if (node.op === '/' && number) return matrix((i, j) => a[i][j] / number);
  return node.op === 'pow' && number === 2 ? product(a, a) : undefined;
}

/** By elimination, one variable at a time. It gives nothing unless the form is definite and has a cross term. */
function asSquares(form: Quadratic, names: string[]): Expression | undefined {
  const last = names.length;
  const axes = names.flatMap((_, i) => (form[i].some((c) => c !== 0) ? [i] : []));
  if (!axes.some((i) => axes.some((j) => i < j && form[i][j] !== 0))) return undefined;
  const q = form.map((row) => [...row]);
  const squares: Expression[] = [];
  for (const i of axes) {
    const pivot = q[i][i];
    // A form that is singular to nine digits would lose them in the division by the pivot.
    if (!(pivot / form[i][i] > 1e-9 && pivot * form[axes[0]][axes[0]] > 0)) return undefined;
    const row = q[i].map((c) => c / pivot);
    const later = axes.filter((j) => j > i && row[j] !== 0).map((j) => call('*', constant(row[j]), variable(names[j])));
    const shift = later.reduceRight<Expression>((rest, term) => call('+', term, rest), constant(row[last]));
    squares.push(call('*', constant(pivot), call('pow', call('+', variable(names[i]), shift), constant(2))));
    for (let j = i + 1; j <= last; j++) for (let k = i + 1; k <= last; k++) q[j][k] -= pivot * row[j] * row[k];
  }
  return [...squares, constant(q[last][last])].reduce((a, b) => call('+', a, b));
}

/** Writes each definite quadratic with a cross term as a sum of squares, in which the first variable stands only once. */
export function completeSquares(expression: Expression, names: string[]): Expression {
  type Pair = [Expression, Quadratic | undefined];
  return fold(expression, (node, args: Pair[]): Pair => {
    const q = quadraticOf(
      node,
      args.map(([, each]) => each),
      names,
    );
    if (node.kind !== 'call') return [node, q];
    return [(q && node.op === '+' && asSquares(q, names)) || { ...node, args: args.map(([arg]) => arg) }, q];
  })[0];
}
