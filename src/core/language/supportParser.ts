// A support: intervals after "on", or conditions after "for" or a comma, as a book gives them.
import { Refusal } from '../base/diagnostics';
import { valueOf } from '../formula/evaluate';
import type { Formula } from '../functions';
import { argumentsOf, call, constant, namesIn, variable } from '../functions/tree';
import { conjunctsOf } from './commaConditions';
import type { Cursor } from './cursor';
import type { WrittenInterval } from './model';
import { ModelFormulaParser, parseFormula, parseInterval } from './modelFormula';
import { spelledIn, type Scope } from './names';
import { isCondition } from './operatorParser';
import { isIn, parseValueSet, stepOf } from './valueSets';

interface Support {
  /** One for each variable, or none. */
  intervals: WrittenInterval[];
  /** The conditions that no interval can say. */
  others: Formula[];
  /** It was given as a run of whole numbers. */
  isWhole: boolean;
}

/** The conditions that x is among some whole numbers, such as "0, 1, 2, ...", "{1, ..., n}" or "0..n". */
function parseValues(cursor: Cursor, scope: Scope, x: Formula): Formula[] {
  const braced = cursor.take('{');
  const set = parseValueSet(
    cursor,
    () => parseFormula(cursor, scope),
    // A comma may also start the next condition, which has a sign as its second token.
    () => cursor.peek(1).text !== ',' && !/^([<>]=?|=|in)$/.test(cursor.peek(2).text),
  );
  if (braced) cursor.close(braced, '}');
  const { listed, last } = set;
  const isWhole = (value: Formula): boolean => namesIn(value).size === 0 && Number.isInteger(valueOf(value));
  if (!last && !listed.every(isWhole))
    throw new Refusal(
      'these values must be whole numbers, as in "0, 1, 2, ...": for others, use "weights" with "at"',
      set.span,
    );
  const sorted = last ? listed : listed.toSorted((a, b) => valueOf(a) - valueOf(b));
  const ends: Formula[] = [call('<=', sorted[0], x), call('<=', x, last ?? sorted[sorted.length - 1])];
  return stepOf(set) === 1 ? ends : [...ends, isIn(x, set)];
}

/** A comma before "y ~" ends the law: another proposal follows. */
const seesMore = (cursor: Cursor, word: string): boolean =>
  cursor.sees(word) || (cursor.sees(',') && cursor.peek(2).text !== '~');

function parseConditions(cursor: Cursor, outer: Scope, inner: Scope, names: string[]): Support {
  const first = cursor.peek();
  const [conditions, endless] = [[] as Formula[], constant(Infinity)];
  let isWhole = false;
  do {
    while (cursor.take(',', 'for'));
    const [name, sign] = [spelledIn(new Set(names), cursor.peek().text), cursor.peek(1).text];
    if (name && (sign === '=' || (sign === 'in' && !'[(]'.includes(cursor.peek(2).text)))) {
      cursor.next();
      cursor.next();
      conditions.push(...parseValues(cursor, outer, variable(name)));
      isWhole = true;
      continue;
    }
    const parser = new ModelFormulaParser(cursor, inner);
    parser.isInCondition = true;
    const condition = parser.formula();
    if (!isCondition(condition) || argumentsOf(condition, '=='))
      throw new Refusal(`expected a condition such as "0 < ${names[0]} < 1"`, condition.span);
    conditions.push(...conjunctsOf(condition));
  } while (seesMore(cursor, 'for'));

  const span = cursor.since(first);
  const intervals = names.map((): WrittenInterval => ({
    from: call('neg', endless),
    to: endless,
    open: [true, true],
    span,
  }));
  const taken = new Set<string>();
  const others = conditions.filter((condition) => {
    if (condition.kind !== 'call' || !/^[<>]=?$/.test(String(condition.op))) return true;
    const op = condition.op as string;
    const place = condition.args.findIndex(
      (arg, i) =>
        arg.kind === 'name' &&
        names.includes(arg.name) &&
        !names.some((name) => namesIn(condition.args[1 - i]).has(name)),
    );
    const own = condition.args[place];
    if (own?.kind !== 'name') return true;
    const side = Number((place === 0) === op.startsWith('<'));
    if (taken.has(`${own.name} ${side}`)) return true;
    taken.add(`${own.name} ${side}`);
    const interval = intervals[names.indexOf(own.name)];
    [interval[side ? 'to' : 'from'], interval.open[side]] = [condition.args[1 - place], op.length === 1];
    return false;
  });
  return { intervals: taken.size > 0 ? intervals : [], others, isWhole };
}

/** `outer` holds the names that are already defined, and `inner` those and `names`, the variables being drawn. */
export function parseSupport(cursor: Cursor, outer: Scope, inner: Scope, names: string[]): Support {
  const support: Support = { intervals: [], others: [], isWhole: false };
  const onCondition =
    cursor.sees('on') &&
    !'[(]{'.includes(cursor.peek(1).text) &&
    cursor.restOfStatement().some(({ text }) => /^[<>]=?$/.test(text));
  if (!onCondition && cursor.take('on', 'in')) {
    do support.intervals.push(parseInterval(cursor, outer));
    while (seesMore(cursor, '*') && cursor.next());
    return support;
  }
  if (cursor.sees(',') && cursor.decimalComma() && !cursor.restOfStatement().some(({ text }) => /^[<>]=?$/.test(text)))
    throw cursor.decimalComma() as Refusal;
  if (onCondition) cursor.next();
  return onCondition || seesMore(cursor, 'for') ? parseConditions(cursor, outer, inner, names) : support;
}

/** The formula where the other conditions hold, and `elsewhere` where they do not. */
export const guarded = (formula: Formula, others: Formula[], elsewhere = 0): Formula =>
  others.length === 0
    ? formula
    : {
        ...call(
          'where',
          others.reduce((a, b): Formula => call('and', a, b)),
          formula,
          constant(elsewhere),
        ),
        span: formula.span,
      };
