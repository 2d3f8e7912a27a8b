// Statements: from text to a Model.
import { Refusal, type Span } from '../base/diagnostics';
import { listInWords } from '../base/format';
import { METHOD_NAMES } from '../sampling/methods';
import { Cursor, spanOf } from './cursor';
import { parseDistribution, parseInterval } from './distributionParser';
import { parseFormula } from './formulaParser';
import { EDGE, type MethodClause, type Model, type Named, type Statement } from './model';
import { RESERVED, type Scope } from './names';
import { misspelt, nearest } from './suggest';

type Definitions = Map<string, 'param' | 'variable'>;

const extended = (scope: Scope, names: string[]): Scope => ({
  has: (name) => names.includes(name) || scope.has(name),
  keys: () => [...names, ...scope.keys()],
});

export const parseModel = (text: string): Model => parseStatements(new Cursor(text));

/** The most that an editor is shown. */
const MOST_ERRORS = 50;

/** Goes on past a statement that cannot be read, and takes its names as defined. Gives one error for each. */
export function parseLeniently(text: string): { model: Model; errors: Refusal[] } {
  const errors: Refusal[] = [];
  const report = (refusal: Refusal, { start, end }: Span = refusal.span as Span): void => {
    if (!errors.some(({ span }) => span && span.start >= start && span.start <= end)) errors.push(refusal);
    if (errors.length > MOST_ERRORS) throw refusal;
  };
  try {
    return { model: parseStatements(new Cursor(text, report), report), errors };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { model: { text, statements: [] }, errors: errors.length > 0 ? errors : [error] };
  }
}

function parseStatements(cursor: Cursor, report?: (refusal: Refusal, statement: Span) => void): Model {
  const defined: Definitions = new Map();
  const statements: Statement[] = [];
  for (;;) {
    while (cursor.peek().kind === 'break') cursor.next();
    const first = cursor.peek();
    if (first.kind === 'end') return { text: cursor.text, statements };
    const named = cursor.peek(cursor.sees('param') ? 1 : 0);
    try {
      statements.push(parseStatement(cursor, defined));
      if (cursor.sees(')', ']', '}'))
        throw new Refusal(`this "${cursor.peek().text}" closes no bracket`, spanOf(cursor.peek()));
      if (!cursor.endsStatement()) throw cursor.unexpected('an operator or the end of the statement');
    } catch (error) {
      if (!report || !(error instanceof Refusal)) throw error;
      cursor.skipStatement();
      report(error, { start: first.start, end: cursor.peek().start });
      if (!defined.has(named.text)) defined.set(named.text, named === first ? 'variable' : 'param');
    }
  }
}

function parseName(cursor: Cursor): Named {
  if (cursor.sees(...RESERVED))
    throw new Refusal(`"${cursor.peek().text}" is a word of the language, and cannot be a name`, spanOf(cursor.peek()));
  if (cursor.peek().kind !== 'name') throw cursor.unexpected('a name, as in "x ~ density exp(-x^2)"');
  const token = cursor.next();
  return { name: token.text, span: spanOf(token) };
}

function define(defined: Definitions, { name, span }: Named, kind: 'param' | 'variable'): void {
  if (defined.has(name)) throw new Refusal(`"${name}" is already defined: a model defines each name once`, span);
  defined.set(name, kind);
}

function parseStatement(cursor: Cursor, defined: Definitions): Statement {
  const first = cursor.peek();
  if (cursor.take('param')) {
    const target = parseName(cursor);
    if (!cursor.take('=')) throw cursor.unexpected('"=" and a value');
    const value = parseFormula(cursor, defined);
    const range = cursor.take('in') && parseInterval(cursor, defined);
    define(defined, target, 'param');
    return { kind: 'param', target, value, range, span: cursor.since(first) };
  }
  if (cursor.peek(1).kind !== 'name') return parseDefinition(cursor, defined);
  if (!cursor.take('expect', 'compare')) {
    const meant = nearest(first.text, ['param', 'expect', 'compare']);
    throw misspelt('a statement starts with "param" or with a variable and "~"', spanOf(first), meant);
  }
  const target = parseName(cursor);
  if (defined.get(target.name) !== 'variable') {
    throw misspelt(`"${target.name}" is not a variable drawn above`, target.span, nearest(target.name, defined.keys()));
  }
  if (!cursor.take('~')) throw cursor.unexpected('"~" and a law');
  const distribution = parseDistribution(cursor, defined, defined, 1);
  return {
    kind: first.text.toLowerCase() === 'expect' ? 'expect' : 'compare',
    target,
    distribution,
    span: cursor.since(first),
  };
}

function parseDefinition(cursor: Cursor, defined: Definitions): Statement {
  const first = cursor.peek();
  const targets = [parseName(cursor)];
  while (cursor.take(',')) targets.push(parseName(cursor));
  if (targets.length === 1 && cursor.take('=')) {
    const formula = parseFormula(cursor, defined);
    define(defined, targets[0], 'variable');
    return { kind: 'transform', targets: [targets[0]], formula, span: cursor.since(first) };
  }
  const bracket = targets.length === 1 ? cursor.take('[') : undefined;
  const length = bracket && parseFormula(cursor, defined);
  if (bracket) cursor.close(bracket, ']');
  if (!cursor.take('~')) throw cursor.unexpected('"~" and a law, as in "x ~ density exp(-x^2)"');
  const inner = extended(
    defined,
    targets.map(({ name }) => name),
  );
  const distribution = parseDistribution(cursor, defined, inner, targets.length);
  const method = cursor.sees('using') ? parseMethod(cursor, defined, inner) : undefined;
  for (const target of targets) define(defined, target, 'variable');
  return { kind: 'draw', targets, length, distribution, method, span: cursor.since(first) };
}

function parseMethod(cursor: Cursor, outer: Scope, inner: Scope): MethodClause {
  const first = cursor.next();
  const name = METHOD_NAMES.find((known) => cursor.take(known));
  if (!name) {
    const { message } = cursor.unexpected(listInWords(METHOD_NAMES, 'or'));
    throw misspelt(message, spanOf(cursor.peek()), nearest(cursor.peek().text, METHOD_NAMES));
  }
  const clause: MethodClause = { name, nameEnd: cursor.peek(-1).end, span: first };
  if (name === 'ziggurat' && cursor.take('layers')) clause.layers = parseFormula(cursor, outer);
  if (name === 'rejection' || (name === 'ziggurat' && cursor.take('tail'))) {
    if (!cursor.take('from')) throw cursor.unexpected('"from" and a proposal');
    const more = name === 'ziggurat' ? [EDGE] : [];
    clause.proposal = parseDistribution(cursor, extended(outer, more), extended(inner, more), 1);
    if (cursor.take('bound')) clause.bound = parseFormula(cursor, extended(outer, more));
  }
  return { ...clause, span: cursor.since(first) };
}
