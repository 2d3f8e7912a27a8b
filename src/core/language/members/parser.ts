// A member of a family that is picked "with" some facts, or is "fit" to data.
import { Refusal, withSpan, type Span } from '../../base/diagnostics';
import { listInWords, plural } from '../../base/format';
import { formsOf, type Family } from '../../families/family';
import type { Formula } from '../../functions';
import type { Composite } from '../../functions/composite';
import { labelOf } from '../../functions/identity';
import { call, constant, variable } from '../../functions/tree';
import { parseColumnWith } from '../columnParser';
import { valuesOfColumn } from '../columns';
import { spanOf, type Cursor } from '../cursor';
import { matchTyped, type TypedArgument } from '../familyArguments';
import type { Argument, Column, Fact, FamilyDistribution, MemberChoice } from '../model';
import { NamedList, type Scope } from '../names';
import { constantValue, drawsIn, type Bindings } from '../resolve';
import { misspelt, nearest } from '../suggest';
import { membersWith } from './facts';
import { FreeParameters } from './freeParameters';
import { likeliestMember } from './likelihood';

interface Parser {
  formula(): Formula;
  /** A formula with no comparison and no "and". */
  sum(): Formula;
}

/** A family's name, and what stood in its brackets. */
interface Head {
  family: Family;
  typed: TypedArgument[];
  span: Span;
}

const FACT_WORDS = new Map<string, Pick<Fact, 'kind' | 'level'>>([
  ['mean', { kind: 'mean' }],
  ['sd', { kind: 'sd' }],
  ['std', { kind: 'sd' }],
  ['variance', { kind: 'variance' }],
  ['var', { kind: 'variance' }],
  ['median', { kind: 'percentile', level: 0.5 }],
  ['mode', { kind: 'mode' }],
]);

export const seesChoice = (cursor: Cursor, scope: Scope): boolean =>
  cursor.sees('with', 'fit') && !(scope.has(cursor.peek().text) && /^[-+*/^),]?$/.test(cursor.peek(1).text));

function parsePercentile(cursor: Cursor): Omit<Fact, 'formula'> {
  const number = cursor.next();
  const percent = Number(number.text);
  if (!cursor.take('%')) throw cursor.unexpected(`"%", as in "${number.text}% = 20"`);
  if (!(percent > 0 && percent < 100)) throw new Refusal('a percentile lies between 0% and 100%', cursor.since(number));
  return { kind: 'percentile', level: percent / 100, word: `${number.text}%` };
}

/** A parameter may stand among the facts, and is then added to the typed ones. */
function parseFacts(parser: Parser, cursor: Cursor, { family, typed }: Head): Fact[] {
  const parameters = family.parameters.flatMap((each) => [...formsOf(each), ...(each.synonyms ?? [])]);
  const startsFact = (ahead: number): boolean => ['=', '%'].includes(cursor.peek(ahead + 1).text);
  const facts: Fact[] = [];
  do {
    const label = cursor.peek();
    if (label.kind !== 'number' && label.kind !== 'name')
      throw cursor.unexpected('a fact such as "mean = 3" or "95% = 10"');
    const word = label.text.toLowerCase();
    const known = FACT_WORDS.get(word);
    const fact = label.kind === 'number' ? parsePercentile(cursor) : (cursor.next(), known && { ...known, word });
    if (!fact && !parameters.includes(word)) {
      const message = `"${label.text}" is no fact of ${family.name}: give its mean, sd, variance, median or mode, a percentile as in "95% = 10", or a parameter`;
      throw misspelt(message, spanOf(label), nearest(word, [...FACT_WORDS.keys(), ...parameters]));
    }
    if (!cursor.take('=')) throw cursor.unexpected('"=" and a value');
    const formula = parser.sum();
    const comma = startsFact(1) ? undefined : cursor.decimalComma();
    if (comma) throw comma;
    // A parameter that is called the mean is the mean. The location of a law is not always its median.
    const isParameter = !fact || (word !== 'median' && family.parameters.some((each) => formsOf(each).includes(word)));
    if (isParameter) typed.push({ label, formula });
    else facts.push({ ...fact, formula });
  } while (cursor.sees(',', 'and') && startsFact(1) && cursor.next());
  return facts;
}

function checkCount(family: Family, free: string[], facts: Fact[], span: Span): void {
  if (free.length === facts.length) return;
  const left =
    free.length === 0 ? 'no parameter left' : `${plural(free.length, 'parameter')} left, ${listInWords(free)},`;
  throw new Refusal(
    `${family.name} has ${left} so it takes ${free.length === 0 ? 'no more facts' : `${plural(free.length, 'fact')} here, not ${facts.length}`}`,
    span,
  );
}

function parseData(parser: Parser, cursor: Cursor, scope: Scope, name: string): Column {
  if (!scope.has(cursor.peek().text)) cursor.take('to');
  if (!scope.has(cursor.peek().text)) cursor.take('data');
  const list = scope.get?.(cursor.peek().text);
  if (list instanceof NamedList) return { entries: list.entries, span: spanOf(cursor.next()) };
  return parseColumnWith(cursor, () => parser.formula(), name);
}

const entriesOf = (column: Column): Formula[] => ('entries' in column ? column.entries : []);

/** The search is made when the params have their values, and the last result is kept. */
function lastResultOf(names: string[], span: Span, solve: (bindings: Bindings) => number[][]): MemberChoice['members'] {
  let last: { key: string; members: number[][] } | undefined;
  return (bindings) => {
    const values = names.map((name) => {
      const value = bindings.get(name);
      if (value?.kind === 'number') return value.value;
      throw new Refusal(
        `what picks a member of a family must be constant, but "${labelOf(name)}" is drawn: give the family its parameters as formulas instead`,
        span,
      );
    });
    const key = String(values);
    if (last?.key !== key) last = { key, members: withSpan(span, () => solve(bindings)) };
    return last.members;
  };
}

/** The cursor is at "with" or "fit". A column that is named like `drawn` is read unasked. */
export function parseMember(
  parser: Parser,
  cursor: Cursor,
  scope: Scope,
  head: Head,
  drawn: string,
): FamilyDistribution {
  const { family } = head;
  const isFit = cursor.next().text.toLowerCase() === 'fit';
  const basis: { facts: Fact[] } | { column: Column } = isFit
    ? { column: parseData(parser, cursor, scope, drawn) }
    : { facts: parseFacts(parser, cursor, head) };
  const span = cursor.since(head.span);
  const typed = matchTyped(family, head.typed, span, cursor.text);
  const free = family.parameters.flatMap(({ name }, i) => (typed[i] ? [] : [name]));
  if ('facts' in basis) checkCount(family, free, basis.facts, span);
  else if (free.length === 0)
    throw new Refusal(`every parameter of ${family.name} is given, so none is left to fit`, span);
  const written = { kind: 'family' as const, family, supports: [], span };
  if (free.length === 0) return { ...written, args: typed as Argument[] };

  const entries = 'facts' in basis ? basis.facts.map(({ formula }) => formula) : entriesOf(basis.column);
  const names = drawsIn([...typed.flatMap((each) => each?.formula ?? []), ...entries], new Map());
  const members = lastResultOf(names, span, (bindings) => {
    const parameters = new FreeParameters(family, typed, bindings);
    if ('column' in basis) return [likeliestMember(parameters, basis.column, valuesOfColumn(basis.column, bindings))];
    const facts = basis.facts.map((fact) => ({
      ...fact,
      value: constantValue(fact.formula, bindings, `the ${fact.word}`),
    }));
    return membersWith(parameters, facts);
  });
  const args = family.parameters.map(({ name }, i): Argument => {
    const record: Composite = {
      typeset: { symbol: name },
      define: (...values) => constant(members(new Map(names.map((each, j) => [each, values[j]])))[0][i]),
    };
    return typed[i] ?? { name, formula: { ...call(record, ...names.map(variable)), span } };
  });
  return { ...written, args, choice: { ...basis, typed, members } };
}
