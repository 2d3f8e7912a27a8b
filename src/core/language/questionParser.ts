// What follows "estimate": a quantity, and perhaps a method.
import { Refusal, type Span } from '../base/diagnostics';
import { listInWords } from '../base/format';
import type { Formula } from '../functions';
import { call, constant } from '../functions/tree';
import { spanOf, type Cursor } from './cursor';
import { parseDistribution } from './distributionParser';
import { ESTIMATOR_NAMES } from './methods';
import type { EstimatorClause, Quantity, Question } from './model';
import { ModelFormulaParser, parseFormula } from './modelFormula';
import type { Scope } from './names';
import { CLOSERS, isCondition } from './operatorParser';
import { misspelt, nearest } from './suggest';

/** In lower case. */
const QUANTITIES = new Map<string, Quantity>(
  Object.entries({
    p: 'probability',
    pr: 'probability',
    prob: 'probability',
    e: 'mean',
    mean: 'mean',
    var: 'variance',
    variance: 'variance',
    sd: 'sd',
    std: 'sd',
    quantile: 'quantile',
    median: 'quantile',
  } as const),
);

/** What stands between the brackets. */
function parseAsked(cursor: Cursor, scope: Scope, word: string): Pick<Question, 'formula' | 'level' | 'condition'> {
  const parser = new ModelFormulaParser(cursor, scope);
  parser.isInCondition = parser.endsAtCondition = true;
  const both = (): Formula => {
    const start = cursor.peek();
    const formula = parser.formula();
    return cursor.take(',') ? { ...call('and', formula, both()), span: cursor.since(start) } : formula;
  };
  const isProbability = QUANTITIES.get(word) === 'probability';
  const first = cursor.peek();
  const formula = isProbability ? both() : parser.formula();
  if (isProbability && !isCondition(formula) && formula.kind !== 'name')
    throw new Refusal('a probability is that of a condition, as in P(x > 2)', formula.span);
  const parseLevel = (): Formula | undefined =>
    word === 'quantile' && cursor.take(',') ? parser.formula() : undefined;
  const early = parseLevel();
  // In NumPy and R, a bar between two bracketed comparisons is "or".
  const isBracketed = (ahead: number, bracket: string): boolean => cursor.peek(ahead).text === bracket;
  if (isProbability && first.text === '(' && isBracketed(-1, ')') && cursor.sees('|') && isBracketed(1, '('))
    throw new Refusal(
      'between brackets, "|" is "or" in NumPy and R, but "given" on paper: write the one that you mean',
      spanOf(cursor.peek()),
    ).offering('or', 'given');
  const bar = cursor.take('|', 'given');
  const condition = bar && (word === 'quantile' && !early ? parser.formula() : both());
  const level = word === 'median' ? constant(0.5) : (early ?? parseLevel());
  if (word === 'quantile' && !level) throw cursor.unexpected('"," and a probability, as in quantile(x, 0.975)');
  const indicator: Formula = { ...call('where', formula, constant(1), constant(0)), span: formula.span };
  return { formula: isProbability && !isCondition(formula) ? indicator : formula, level, condition };
}

function parseProposal(cursor: Cursor, scope: Scope): EstimatorClause['proposals'][number] {
  const token = cursor.peek();
  if (token.kind !== 'name' || cursor.peek(1).text !== '~')
    throw cursor.unexpected('a variable and its proposal, as in "using importance x ~ Normal(5, 1)"');
  if (scope.get?.(token.text) !== 'variable')
    throw misspelt(`"${token.text}" is not a variable drawn above`, spanOf(token), nearest(token.text, scope.keys()));
  cursor.next();
  cursor.next();
  return {
    target: { name: token.text, span: spanOf(token) },
    distribution: parseDistribution(cursor, scope, [token.text]),
  };
}

function parseEstimator(cursor: Cursor, scope: Scope): EstimatorClause {
  const first = cursor.next();
  const name = ESTIMATOR_NAMES.find((known) => cursor.take(known));
  if (!name) {
    const { message } = cursor.unexpected(listInWords(ESTIMATOR_NAMES, 'or'));
    throw misspelt(message, spanOf(cursor.peek()), nearest(cursor.peek().text, ESTIMATOR_NAMES));
  }
  const clause: EstimatorClause = { name, controls: [], proposals: [], span: first };
  if (name === 'control') {
    if (cursor.endsStatement()) throw cursor.unexpected('a formula whose true mean is known, as in "using control x"');
    do {
      const start = cursor.peek();
      clause.controls.push({ formula: parseFormula(cursor, scope), text: cursor.source(cursor.since(start)) });
    } while (cursor.take(','));
  } else if (name === 'importance' && !cursor.endsStatement()) {
    do clause.proposals.push(parseProposal(cursor, scope));
    while (cursor.take(','));
  }
  return { ...clause, span: cursor.since(first) };
}

export function parseQuestion(cursor: Cursor, scope: Scope, first: Span): Question {
  const start = cursor.peek();
  const word = start.text.toLowerCase();
  const quantity = QUANTITIES.get(word);
  const closer = CLOSERS.get(cursor.peek(1).text);
  if (!quantity || !closer) throw cursor.unexpected('P(…), E(…), Var(…), sd(…), median(…) or quantile(…, p)');
  cursor.next();
  const opener = cursor.next();
  const asked = parseAsked(cursor, scope, word);
  cursor.close(opener, closer);
  const text = cursor.source(cursor.since(start)).replace(/\s+/g, ' ');
  const estimator = cursor.sees('using') ? parseEstimator(cursor, scope) : undefined;
  if (!cursor.endsStatement())
    throw new Refusal(
      'an estimate is of one quantity, by one method: put a formula inside its brackets, and give each other estimate a line of its own',
      spanOf(cursor.peek()),
    );
  return { kind: 'estimate', quantity, ...asked, text, estimator, span: cursor.since(first) };
}
