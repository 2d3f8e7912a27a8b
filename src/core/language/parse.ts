// Statements: from text to a Model.
import { Refusal } from '../diagnostics';
import { listInWords } from '../format';
import { Cursor, spanOf } from './cursor';
import { parseDistribution, parseInterval } from './distributionParser';
import { parseFormula } from './formulaParser';
import { EDGE, METHOD_NAMES, type MethodClause, type Model, type Named, type Statement } from './model';
import { RESERVED, type Scope } from './names';
import { didYouMean } from './suggest';

type Definitions = Map<string, 'param' | 'variable'>;

const extended = (scope: Scope, names: string[]): Scope => ({
  has: (name) => names.includes(name) || scope.has(name),
  keys: () => [...names, ...scope.keys()],
});

export function parseModel(text: string): Model {
  const cursor = new Cursor(text);
  const defined: Definitions = new Map();
  const statements: Statement[] = [];
  for (;;) {
    while (cursor.peek().kind === 'break') cursor.next();
    if (cursor.peek().kind === 'end') return { text, statements };
    statements.push(parseStatement(cursor, defined));
    if (cursor.sees(')', ']', '}'))
      throw new Refusal(`this "${cursor.peek().text}" closes no bracket`, spanOf(cursor.peek()));
    if (!['break', 'end'].includes(cursor.peek().kind))
      throw cursor.unexpected('an operator or the end of the statement');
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
    const hint = didYouMean(first.text, ['param', 'expect', 'compare']);
    throw new Refusal(`a statement starts with "param" or with a variable and "~"${hint}`, spanOf(first));
  }
  const target = parseName(cursor);
  if (defined.get(target.name) !== 'variable') {
    throw new Refusal(
      `"${target.name}" is not a variable drawn above${didYouMean(target.name, defined.keys())}`,
      target.span,
    );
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
    const error = cursor.unexpected(listInWords(METHOD_NAMES, 'or'));
    throw new Refusal(error.message + didYouMean(cursor.peek().text, METHOD_NAMES), error.span);
  }
  const clause: MethodClause = { name, span: first };
  if (name === 'ziggurat' && cursor.take('layers')) clause.layers = parseFormula(cursor, outer);
  if (name === 'rejection' || (name === 'ziggurat' && cursor.take('tail'))) {
    if (!cursor.take('from')) throw cursor.unexpected('"from" and a proposal');
    const more = name === 'ziggurat' ? [EDGE] : [];
    clause.proposal = parseDistribution(cursor, extended(outer, more), extended(inner, more), 1);
    if (cursor.take('bound')) clause.bound = parseFormula(cursor, extended(outer, more));
  }
  return { ...clause, span: cursor.since(first) };
}
