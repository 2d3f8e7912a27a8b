// Statements as a book writes them: "f(x) = 3x^2, 0 <= x <= 1", and a formula that stands alone.
import { Refusal, type Span } from '../base/diagnostics';
import { familyNamed } from '../families';
import { functionNamed, type Formula } from '../functions';
import { call, namesIn, nodesOf, variable } from '../functions/tree';
import { spanOf, type Cursor } from './cursor';
import { pmfOfVariable } from './familyFunctions';
import { LAW_FORMS } from './distributionParser';
import { OTHER_SPELLING } from './latex/words';
import { parseMethod } from './methodParser';
import type { Draw, FunctionDefinition, Named } from './model';
import { parseFormula } from './modelFormula';
import { extended, Helper, RESERVED, UndefinedName } from './names';
import { define, parseName, STATEMENT_FORMS, type Definitions } from './statementParser';
import { guarded, parseSupport } from './supportParser';

/** `draw` gives what it means in a model with no "~". */
export interface BookStatement {
  helper?: FunctionDefinition;
  draw(): Draw;
}

/** Where the "=" of a head such as "f(x; a) =" stands, if one comes next. */
function endOfHead(cursor: Cursor): number | undefined {
  if (cursor.peek().kind !== 'name' || !/^[({]$/.test(cursor.peek(1).text) || cursor.peek(2).kind !== 'name')
    return undefined;
  for (let [ahead, depth] = [1, 0]; ahead < 60 && cursor.peek(ahead).kind !== 'end'; ahead++)
    if (
      (depth += Number(/^[([{]$/.test(cursor.peek(ahead).text)) - Number(/^[)\]}]$/.test(cursor.peek(ahead).text))) ===
      0
    )
      return cursor.peek(ahead + 1).text === '=' ? ahead + 1 : undefined;
  return undefined;
}

export const seesFunction = (cursor: Cursor): boolean =>
  endOfHead(cursor) !== undefined &&
  !(cursor.sees(...Object.keys(STATEMENT_FORMS)) && cursor.peek(1).start > cursor.peek().end);

interface Head {
  target: Named;
  parameters: Named[];
  /** It is a probability, as P(X = k) is. */
  isDiscrete: boolean;
}

/** What follows ";" or "|" names the law's params, and is passed over. */
function parseHead(cursor: Cursor): Head {
  const sign = cursor.peek(endOfHead(cursor));
  const target = parseName(cursor);
  cursor.next();
  const isDiscrete = /^==?$/.test(cursor.peek(1).text);
  for (let skipped = 0; isDiscrete && skipped < 2; skipped++) cursor.next();
  if (/^[<>]/.test(cursor.peek(1).text))
    throw new Refusal('a CDF is given as in "x ~ cdf 1 - exp(-x) on [0, inf)"', cursor.since(target.span));
  const parameters = [parseName(cursor)];
  while (cursor.take(',')) parameters.push(parseName(cursor));
  if (!cursor.sees(';', '|', ')', '}')) throw cursor.unexpected('"," or ")"');
  while (cursor.next() !== sign);
  const twice = parameters.find(({ name }, i) => parameters.findIndex((other) => other.name === name) < i);
  if (twice) throw new Refusal(`"${twice.name}" is given twice`, twice.span);
  return { target, parameters, isDiscrete };
}

/** Whether the variable is named as counts are, is tested for equality, or stands in a factorial or a binomial coefficient. */
const looksDiscrete = (formula: Formula, name: string): boolean =>
  /^[ijkmn]$/.test(name) ||
  nodesOf(formula).some(
    (node) => node.kind === 'call' && /^(factorial|choose|==)$/.test(String(node.op)) && namesIn(node).has(name),
  );

/** The statement at `span`, with a word in place of its head that says what kind of law it is. */
const withKeyword = (cursor: Cursor, name: string, word: string, span: Span, law: Span): string =>
  `${name} ~ ${word} ${cursor.source({ start: law.start, end: span.end })}`;

/** The formula, which comes next, with its support and method. */
function parseRest(cursor: Cursor, defined: Definitions, parameters: Named[], isDiscrete: boolean, first: Span) {
  const names = parameters.map(({ name }) => name);
  const [inner, start] = [extended(defined, names), cursor.peek()];
  let formula = parseFormula(cursor, inner);
  while (cursor.take('=')) formula = parseFormula(cursor, inner);
  const { intervals, others, isWhole } = parseSupport(
    cursor,
    extended(defined, names.slice(1)),
    inner,
    names.slice(0, 1),
  );
  const lawSpan = cursor.since(start);
  const method = cursor.sees('using') ? parseMethod(cursor, defined, names[0]) : undefined;
  const [span, body, x] = [cursor.since(first), guarded(formula, others), variable(names[0])];
  const inside = intervals.map(({ from, to, open }): Formula =>
    call('and', call(open[0] ? '<' : '<=', from, x), call(open[1] ? '<' : '<=', x, to)),
  );

  const draw = (): Draw => {
    const free = parameters.slice(1).find(({ name }) => !defined.has(name));
    if (free) {
      const message = `as a density of ${names[0]}, this needs a value for ${free.name}: define it first, as in "param ${free.name} = 1"`;
      throw Object.assign(new UndefinedName(message, free.span), { word: free.name });
    }
    const discrete = isDiscrete || isWhole || pmfOfVariable(formula, names) !== undefined;
    if (!discrete && looksDiscrete(formula, names[0])) {
      throw new Refusal(`this may be a pmf or a density: say which, as in "${names[0]} ~ pmf …"`, span).offering(
        ...['pmf', 'density'].map((word) => withKeyword(cursor, names[0], word, span, lawSpan)),
      );
    }
    define(defined, parameters[0], 'variable');
    const distribution = {
      kind: 'formula',
      formula: body,
      discrete,
      logarithmic: false,
      supports: intervals,
      span: lawSpan,
    } as const;
    return { kind: 'draw', targets: [parameters[0]], distribution, method, span };
  };
  return { formula: guarded(body, inside), span, draw };
}

export function parseFunction(cursor: Cursor, defined: Definitions): BookStatement {
  const first = cursor.peek();
  const heads = [parseHead(cursor)];
  // As in f(k) = P(X = k) = ...
  while (endOfHead(cursor) !== undefined && !defined.has(cursor.peek().text) && !functionNamed(cursor.peek().text))
    heads.push(parseHead(cursor));
  const [{ target, parameters }] = heads;
  const names = parameters.map(({ name }) => name);
  // The p of a pmf's head is often one of its params too.
  const hasName = !defined.has(target.name) || /[~∼]/.test(cursor.text);
  if (hasName) define(defined, target, new Helper(names));
  const rest = parseRest(
    cursor,
    defined,
    parameters,
    heads.some(({ isDiscrete }) => isDiscrete),
    first,
  );
  const { formula, span } = rest;
  const draw = (): Draw => {
    const statement = rest.draw();
    if (/^F(_|$)|^cdf$/.test(target.name))
      cursor.warn(
        `${target.name} often names a CDF, but it is read as the density: for a CDF, write "${names[0]} ~ cdf …"`,
        span,
        ...['cdf', 'density'].map((word) => withKeyword(cursor, names[0], word, span, statement.distribution.span)),
      );
    return statement;
  };
  if (!hasName) return { draw };
  defined.set(target.name, new Helper(names, formula));
  return { helper: { kind: 'function', target, parameters: names, formula, span }, draw };
}

/** Names that are far more often a variable than a parameter, the likeliest first. */
export const USUAL_VARIABLES = [...'xtyzknur', 'theta', 'θ', ...'vwijsp'];

/** Whether what comes next has no sign that would make it another statement. */
export function seesLoneFormula(cursor: Cursor, defined: Definitions): boolean {
  const isOwnName = defined.has(cursor.peek().text) && cursor.sees('estimate', 'correlate');
  if (
    !isOwnName &&
    cursor.sees(...Object.keys(STATEMENT_FORMS), ...Object.keys(LAW_FORMS)) &&
    cursor.peek(1).text !== '('
  )
    return false;
  const isLaw = /^\p{Lu}\w/u.test(cursor.peek().text) && familyNamed(cursor.peek().text) && !cursor.peek().isLatex;
  return (
    !isLaw && !/^(=|==|,)$/.test(cursor.peek(1).text) && !(cursor.peek(1).text === '<' && cursor.peek(2).text === '-')
  );
}

export function parseLoneFormula(cursor: Cursor, defined: Definitions): BookStatement {
  const tokens = cursor.restOfStatement();
  const isBound = (i: number): boolean =>
    tokens.some(
      (each, j) =>
        each.text === tokens[i].text &&
        tokens[j - 1]?.text === 'for' &&
        /^[)]/.test(tokens.at(-1)?.text ?? '') &&
        tokens[j + 1]?.text === 'in',
    );
  const words = tokens.flatMap(({ kind, text, isLatex }, i) =>
    kind !== 'name' || defined.has(text) || functionNamed(text) || isBound(i)
      ? []
      : isLatex && text.length < 4 && !OTHER_SPELLING.has(text) && !RESERVED.includes(text)
        ? [...text]
        : [text],
  );
  const name = USUAL_VARIABLES.find((each) => words.includes(each) && !defined.has(each)) ?? 'x';
  return {
    draw: parseRest(
      cursor,
      defined,
      [{ name, span: spanOf(tokens.find(({ text }) => text === name) ?? tokens[0]) }],
      false,
      tokens[0],
    ).draw,
  };
}
