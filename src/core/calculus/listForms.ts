// Sums and products over a list of values, such as a likelihood over data. What depends on the values alone is summed
// once, as a sufficient statistic is. The rest is written out, with a term for each distinct value.
import { Refusal } from '../base/diagnostics';
import { formatCount } from '../base/format';
import { lazy } from '../base/lazy';
import { LIMITS } from '../base/limits';
import { Evaluator, valueOf } from '../formula/evaluate';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { add, divide, exp, log, multiply, negate, power, subtract, TWO, where, ZERO } from '../functions/algebra';
import type { Composite } from '../functions/composite';
import { newIdentity } from '../functions/identity';
import type { Expression } from '../functions/primitives';
import { argumentsOf, call, constant, isConstant, namesIn, nodesOf, substitute, variable } from '../functions/tree';
import { held, joined, MOST_WRITTEN } from './boundForms';

type E = Expression;

/** Each distinct row of values, with the number of times that it occurs. */
type Tally = [row: number[], count: number][];

function tallyOf(columns: ArrayLike<number>[]): Tally {
  const tally = new Map<number | string, Tally[number]>();
  for (let i = 0; i < columns[0].length; i++) {
    const row = columns.map((column) => column[i]);
    const key = row.length > 1 ? String(row) : row[0];
    tally.set(key, [row, (tally.get(key)?.[1] ?? 0) + 1]);
  }
  return [...tally.values()];
}

function valuesOver(term: E, names: string[]): (row: number[]) => number {
  const evaluator = new Evaluator(term, names);
  return (row) => (evaluator.inputs.set(row), evaluator.value());
}

/** log(a), with any exponential factor taken out of it. */
function expandedLog(a: E): E | undefined {
  if (a.kind !== 'call') return undefined;
  const logOf = (b: E): E => expandedLog(b) ?? log(b);
  const [first, second, third] = a.args;
  if (a.op === 'exp') return first;
  if (a.op === 'where') return where(first, logOf(second), logOf(third));
  const hasExponential = (b: E): boolean => argumentsOf(b, 'exp') !== undefined || expandedLog(b) !== undefined;
  if ((a.op !== '*' && a.op !== '/') || !a.args.some(hasExponential)) return undefined;
  return (a.op === '*' ? add : subtract)(logOf(first), logOf(second));
}

class Summation {
  constructor(
    private readonly names: string[],
    private readonly tally: Tally,
  ) {}

  private isFree = (a: E): boolean => ![...namesIn(a)].some((name) => this.names.includes(name));
  private isStatistic = (a: E): boolean => [...namesIn(a)].every((name) => this.names.includes(name));

  private get count(): number {
    return this.tally.reduce((sum, [, count]) => sum + count, 0);
  }

  private sumOfNumbers(term: E): number {
    const at = valuesOver(term, this.names);
    return this.tally.reduce((sum, [row, count]) => sum + count * at(row), 0);
  }

  of(term: E): E {
    if (this.tally.length === 0) return ZERO;
    if (this.isFree(term)) return multiply(constant(this.count), term);
    if (this.isStatistic(term)) return constant(this.sumOfNumbers(term));
    return this.separated(term) ?? this.writtenOut(term);
  }

  private separated(term: E): E | undefined {
    if (term.kind !== 'call') return undefined;
    const [a, b, c] = term.args;
    if (term.op === '+') return add(this.of(a), this.of(b));
    if (term.op === 'neg') return negate(this.of(a));
    if (term.op === '*' && this.isFree(a)) return multiply(a, this.of(b));
    if (term.op === '*' && this.isFree(b)) return multiply(this.of(a), b);
    if (term.op === '/' && this.isFree(b)) return divide(this.of(a), b);
    if (term.op === 'pow' && isConstant(b, 2)) return this.ofSquare(a);
    if (term.op === 'where' && this.isStatistic(a)) return this.ofChoice(a, b, c);
    const expanded = term.op === 'log' ? expandedLog(a) : undefined;
    return expanded && this.of(expanded);
  }

  private ofChoice(test: E, yes: E, no: E): E {
    const at = valuesOver(test, this.names);
    const part = (holds: boolean): Summation =>
      new Summation(
        this.names,
        this.tally.filter(([row]) => (at(row) !== 0) === holds),
      );
    return add(part(true).of(yes), part(false).of(no));
  }

  /** Σ (d + c)² = Σ (d - m)² + n (m + c)², for the mean m. Unlike the expanded square, it does not cancel. */
  private ofSquare(base: E): E | undefined {
    if (base.kind !== 'call') return undefined;
    const [a, b] = base.args;
    if (base.op === '/' && this.isFree(b)) return divide(this.of(power(a, TWO)), power(b, TWO));
    const [datum, shift] = base.op === '+' && this.isFree(a) ? [b, a] : [a, b];
    if (base.op !== '+' || !this.isStatistic(datum) || !this.isFree(shift)) return undefined;
    const mean = constant(this.sumOfNumbers(datum) / this.count);
    const spread = this.sumOfNumbers(power(subtract(datum, mean), TWO));
    return add(constant(spread), multiply(constant(this.count), power(add(mean, shift), TWO)));
  }

  private writtenOut(term: E): E {
    const most = Math.floor(LIMITS.formulaParts / nodesOf(term).length);
    if (this.tally.length > most)
      throw new Refusal(
        `this needs a term for each of ${formatCount(this.tally.length)} distinct values, and the limit for terms of its size is ${formatCount(most)}: round the values, or take fewer`,
      );
    return joined(
      this.tally.map(([row, count]) => multiply(constant(count), held(term, this.names, row))),
      add,
    );
  }
}

function total(kind: 'sum' | 'product', term: E, names: string[], tally: Tally): E {
  if (kind === 'sum') return new Summation(names, tally).of(term);
  if (tally.length > MOST_WRITTEN) return exp(total('sum', log(term), names, tally));
  return joined(
    tally.map(([row, count]) => power(held(term, names, row), constant(count))),
    multiply,
  );
}

/** A column for each bound variable: of formulas, or of numbers that are read when they are first needed. */
export type Values = { entries: Formula[][] } | { read(): ArrayLike<number>[] };

/** `body` is in the variables `names`, and in any others. `over` is the list as it was typed. */
export function listForm(
  kind: 'sum' | 'product',
  body: Formula,
  names: string[],
  values: Values,
  over: string,
): Formula {
  const renamed = (from: string[], to: Formula[]): Formula =>
    substitute(body, new Map(from.map((name, i) => [name, to[i]])));
  if ('entries' in values && values.entries.flat().some((entry) => namesIn(entry).size > 0))
    return joined(
      values.entries[0].map((_, i) =>
        renamed(
          names,
          values.entries.map((column) => column[i]),
        ),
      ),
      (a, b): Formula => call(kind === 'sum' ? '+' : '*', a, b),
    );
  const free = [...namesIn(body)].filter((other) => !names.includes(other));
  const filled = (args: Formula[], bound: string[]): Formula =>
    renamed([...names, ...free], [...bound.map(variable), ...args]);
  const tally = lazy(() =>
    tallyOf('entries' in values ? values.entries.map((column) => column.map(valueOf)) : values.read()),
  );
  const record: Composite = {
    shown: (...args) => ({ kind, variable: names.join(', '), over: shortened(over), body: filled(args, names) }),
    define(...args) {
      const own = names.map(() => newIdentity('the bound variable'));
      return total(kind, reduce(filled(args, own)), own, tally());
    },
  };
  return call(record, ...free.map(variable));
}

/** So that it fits under the sign of a sum. */
const shortened = (text: string): string => (text.length > 24 ? `${text.slice(0, 20)}…` : text);
