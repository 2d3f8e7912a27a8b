// Laws that are given by numbers: tables of weights, histograms, points and data.
import { ANSWER_WORDS } from '../base/answers';
import { Refusal } from '../base/diagnostics';
import type { Formula } from '../functions';
import { parseColumnWith, parseList } from './columnParser';
import type { Cursor } from './cursor';
import { parseAnswers } from './fileParser';
import type { Body, Column, NumbersDistribution, WeightsDistribution } from './model';
import { parseFormula } from './modelFormula';
import type { Scope } from './names';

const parseColumn = (cursor: Cursor, scope: Scope, variable: string, earlier?: Column): Column =>
  parseColumnWith(cursor, () => parseFormula(cursor, scope), variable, earlier);

/** Weights that are typed may use draws, and form a table of any rank. With a file they are plain columns of numbers. */
export function parseWeights(
  cursor: Cursor,
  scope: Scope,
  [name]: string[],
): Body<WeightsDistribution | NumbersDistribution> {
  const first = cursor.peek();
  if (first.kind === 'string') {
    const columns = [parseColumn(cursor, scope, '')];
    if (cursor.take('at')) columns.push(parseColumn(cursor, scope, name, columns[0]));
    return { kind: 'numbers', form: 'weights', columns };
  }
  const weights: Formula[] = [];
  const shape = parseList(cursor, () => parseFormula(cursor, scope), weights);
  const span = cursor.since(first);
  const at = cursor.take('at');
  if (!at) return { kind: 'weights', weights, shape };
  if (cursor.peek().kind === 'string' && shape.length === 1)
    return {
      kind: 'numbers',
      form: 'weights',
      columns: [{ entries: weights, span }, parseColumn(cursor, scope, name)],
    };
  const values: Formula[] = [];
  const rank = parseList(cursor, () => parseFormula(cursor, scope), values).length;
  if (shape.length > 1 || rank > 1) throw new Refusal('"at" goes with a plain list of weights', cursor.since(at));
  if (values.length !== weights.length) {
    throw new Refusal(`there are ${weights.length} weights but ${values.length} values`, cursor.since(at));
  }
  return { kind: 'weights', weights, shape, values };
}

/** Categorical([0.2, 0.8]) is a table of weights. */
export function parseCategorical(cursor: Cursor, scope: Scope, names: string[]): ReturnType<typeof parseWeights> {
  const opener = cursor.take('(');
  if (!opener) throw cursor.unexpected('a list of probabilities, as in Categorical([0.2, 0.8])');
  if (cursor.peek(1).text === '=' && cursor.take('p', 'probs')) cursor.next();
  const table = parseWeights(cursor, scope, names);
  cursor.close(opener, ')');
  return table;
}

/** `word` stands between the two columns. */
export const pairForm =
  (form: 'histogram' | 'points', word: string) =>
  (cursor: Cursor, scope: Scope, [name]: string[]): Body<NumbersDistribution> => {
    // A column that is named like the variable holds its places, and never the heights.
    const first = parseColumn(cursor, scope, '');
    if (!cursor.take(word))
      throw cursor.unexpected(
        form === 'points' ? '"at" and the places of the points' : '"edges" and the edges of the bins',
      );
    return { kind: 'numbers', form, columns: [first, parseColumn(cursor, scope, name, first)] };
  };

export function parseData(cursor: Cursor, scope: Scope, [name]: string[]): Body<NumbersDistribution> {
  const columns = [parseColumn(cursor, scope, name)];
  if (!cursor.take('smooth')) return { kind: 'numbers', form: 'data', columns };
  const seesAnswer = cursor.sees(...Object.keys(ANSWER_WORDS)) && !scope.has(cursor.peek().text);
  const hasWidth = !cursor.endsStatement() && !cursor.sees('on', 'for', 'using', 'bound', ',') && !seesAnswer;
  const width = hasWidth ? parseFormula(cursor, scope) : undefined;
  // The answers may also come last.
  if ('file' in columns[0]) parseAnswers(cursor, columns[0].answers);
  return { kind: 'numbers', form: 'data', columns, smooth: { width } };
}
