// One statement. It starts with a keyword, or else with the names that it defines.
import { Refusal, type Span } from '../base/diagnostics';
import type { Formula } from '../functions';
import { argumentsOf } from '../functions/tree';
import { usesVectors } from '../functions/vectors';
import { spanOf, type Cursor } from './cursor';
import { parseDistribution } from './distributionParser';
import { parseMethod } from './methodParser';
import { type Claim, type Condition, type Correlation, type Named, type Param, type Statement } from './model';
import { ModelFormulaParser, parseFormula, parseInterval } from './modelFormula';
import { parseMultivariate } from './multivariateParser';
import { NamedList, RESERVED, type Helper } from './names';
import { parseQuestion } from './questionParser';
import { misspelt, nearest } from './suggest';
import type { Token } from './tokens';

export type Definitions = Map<string, 'param' | 'variable' | Helper | NamedList>;

export function parseName(cursor: Cursor): Named {
  if (cursor.sees(...RESERVED))
    throw new Refusal(`"${cursor.peek().text}" is a word of the language, and cannot be a name`, spanOf(cursor.peek()));
  if (cursor.peek().kind !== 'name') throw cursor.unexpected('a name, as in "x ~ density exp(-x^2)"');
  const token = cursor.next();
  return { name: token.text, span: spanOf(token) };
}

export function define(
  defined: Definitions,
  { name, span }: Named,
  kind: 'param' | 'variable' | Helper | NamedList,
): void {
  if (defined.has(name)) throw new Refusal(`"${name}" is already defined: a model defines each name once`, span);
  defined.set(name, kind);
}

/** A statement that starts with a keyword. `parse` reads what follows that word, which is `first`. */
interface StatementForm {
  /** For the editor: a sentence about it, and a snippet of what follows the keyword. */
  help: string;
  snippet: string;
  parse(cursor: Cursor, defined: Definitions, first: Span): Statement;
}

function parseParam(cursor: Cursor, defined: Definitions, first: Span): Param {
  const target = parseName(cursor);
  if (!cursor.take('=')) throw cursor.unexpected('"=" and a value');
  const value = parseFormula(cursor, defined);
  if (usesVectors(value))
    throw new Refusal('a param is one number: define a list with "=" alone, as in "w = [1, 2, 3]"', value.span);
  const range = cursor.take('in') && parseInterval(cursor, defined);
  define(defined, target, 'param');
  return { kind: 'param', target, value, range, span: cursor.since(first) };
}

function parseVariable(cursor: Cursor, defined: Definitions): Named {
  const target = parseName(cursor);
  const meaning = defined.get(target.name);
  if (meaning === 'variable' || meaning instanceof NamedList) return target;
  throw misspelt(`"${target.name}" is not a variable drawn above`, target.span, nearest(target.name, defined.keys()));
}

function parseCorrelation(cursor: Cursor, defined: Definitions, first: Span): Correlation {
  const variables = [parseVariable(cursor, defined)];
  while (cursor.take(',', 'and')) variables.push(parseVariable(cursor, defined));
  if (new Set(variables.map(({ name }) => name)).size < Math.max(2, variables.length))
    throw new Refusal(
      'a correlation is between different variables, as in "correlate a, b = 0.6"',
      cursor.since(first),
    );
  if (!cursor.take('=')) throw cursor.unexpected('"=" and the rank correlation');
  return { kind: 'correlate', variables, value: parseFormula(cursor, defined), span: cursor.since(first) };
}

function parseClaim(kind: Claim['kind'], cursor: Cursor, defined: Definitions, first: Span): Claim {
  const target = parseVariable(cursor, defined);
  if (!cursor.take('~')) throw cursor.unexpected('"~" and a law');
  const distribution = parseDistribution(cursor, defined, [target.name]);
  return { kind, target, distribution, span: cursor.since(first) };
}

export const STATEMENT_FORMS: Record<string, StatementForm> = {
  param: {
    help: 'A constant. With a range, it is a slider.',
    snippet: ' ${1:a} = ${2:1} in [${3:0.1}, ${4:5}]',
    parse: parseParam,
  },
  given: {
    help: 'A condition. Only the draws of the whole model that meet it are kept.',
    snippet: ' ${1:x > 0}',
    parse: parseCondition,
  },
  expect: {
    help: 'A law that you derived for a variable. It is overlaid and judged.',
    snippet: ' ${1:y} ~ ',
    parse: (...args) => parseClaim('expect', ...args),
  },
  compare: {
    help: 'A law for reference. It is overlaid, and not judged.',
    snippet: ' ${1:x} ~ ',
    parse: (...args) => parseClaim('compare', ...args),
  },
  correlate: {
    help: "Spearman's rank correlation of variables drawn above, by a Gaussian copula.",
    snippet: ' ${1:a}, ${2:b} = ${3:0.5}',
    parse: parseCorrelation,
  },
  estimate: {
    help: 'A probability, mean, variance or quantile from the draws, with a 95% interval.',
    snippet: ' ${1|P,E,Var|}($2)',
    parse: parseQuestion,
  },
};

export function parseStatement(cursor: Cursor, defined: Definitions): Statement {
  const keywords = Object.keys(STATEMENT_FORMS);
  // A keyword that is not reserved can still be the name of a variable.
  const isName = !cursor.sees(...RESERVED) && ['~', '=', ',', '['].includes(cursor.peek(1).text);
  const keyword = isName ? undefined : cursor.take(...keywords);
  if (keyword) return STATEMENT_FORMS[keyword.text.toLowerCase()].parse(cursor, defined, keyword);
  if (cursor.peek(1).kind !== 'name') return parseDefinition(cursor, defined);
  const first = cursor.peek();
  throw misspelt(
    'a statement starts with "param" or with a variable and "~"',
    spanOf(first),
    nearest(first.text, keywords),
  );
}

/** Two families share their names with functions, so "x = Beta(2, 3)" is a constant, though a draw was likely meant. */
function warnOfFamily(cursor: Cursor, formula: Formula, equals: Token, start: Token): void {
  const name = start.text.toLowerCase();
  if (start.isLatex || !['Beta', 'Gamma'].includes(start.text) || formula.kind !== 'call' || formula.op !== name)
    return;
  const message = `this computes the ${name} function: to draw from the family, write "~" in place of "="`;
  cursor.warn(message, spanOf(equals), '~');
}

function parseCondition(cursor: Cursor, defined: Definitions, first: Span): Condition {
  const parser = new ModelFormulaParser(cursor, defined);
  parser.isInCondition = true;
  const formula = parser.formula();
  if (cursor.sees('=')) throw cursor.equalsSign();
  return { kind: 'given', formula, span: cursor.since(first) };
}

function parseDefinition(cursor: Cursor, defined: Definitions): Statement {
  const first = cursor.peek();
  const targets = [parseName(cursor)];
  while (cursor.take(',')) targets.push(parseName(cursor));
  if (targets.length === 1 && cursor.take('=')) {
    const [equals, start] = [cursor.peek(-1), cursor.peek()];
    const formula = parseFormula(cursor, defined);
    if (cursor.sees('on'))
      throw new Refusal(
        '"on" goes with a law after "~": to keep only some values of a formula, write a condition with "given"',
        spanOf(cursor.peek()),
      );
    const method = cursor.sees('using') ? parseMethod(cursor, defined, targets[0].name) : undefined;
    if (method?.proposal && method.name !== 'metropolis')
      throw new Refusal(
        'a proposal goes with a law after "~": a formula after "=" can use ziggurat, alias or inversion',
        method.span,
      );
    warnOfFamily(cursor, formula, equals, start);
    const entries = argumentsOf(formula, 'list');
    define(defined, targets[0], entries ? new NamedList(entries) : 'variable');
    return { kind: 'transform', targets: [targets[0]], formula, method, span: cursor.since(first) };
  }
  const bracket = targets.length === 1 ? cursor.take('[') : undefined;
  const length = bracket && parseFormula(cursor, defined);
  if (bracket) cursor.close(bracket, ']');
  if (!cursor.take('~')) throw cursor.unexpected('"~" and a law, as in "x ~ density exp(-x^2)"');
  const multivariate = parseMultivariate(cursor, defined, targets, first, length);
  if (multivariate) {
    const method = cursor.sees('using') ? parseMethod(cursor, defined, targets[0].name) : undefined;
    for (const target of targets) define(defined, target, 'variable');
    return { ...multivariate, method, span: cursor.since(first) };
  }
  const distribution = parseDistribution(
    cursor,
    defined,
    targets.map(({ name }) => name),
  );
  const method = cursor.sees('using') ? parseMethod(cursor, defined, targets[0].name) : undefined;
  for (const target of targets) define(defined, target, 'variable');
  return { kind: 'draw', targets, length, distribution, method, span: cursor.since(first) };
}
