// The operators of a formula, by recursive descent. From loosest to tightest:
//   ? :    or    and    not    comparisons    + -    * / and side by side    signs    ^    !
import { Refusal, type Span } from '../base/diagnostics';
import { formatCount, listInWords } from '../base/format';
import { LIMITS } from '../base/limits';
import type { Formula, FunctionName } from '../functions';
import { argumentsOf, namesIn } from '../functions/tree';
import { meaningOfComma } from './commaConditions';
import { spanOf, type Cursor } from './cursor';
import type { WrittenInterval } from './model';
import { CLAUSES, RESERVED, type Scope } from './names';
import type { Token } from './tokens';
import { isIn, parseValueSet, type ValueSet } from './valueSets';

type Op = FunctionName;

const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];
export const CLOSERS = new Map(Object.entries({ '(': ')', '[': ']', '{': '}' }));
const INVERSES: Partial<Record<Op, Op>> = { '-': '+', '/': '*' };

/** A longer chain of terms is grouped in halves, so that the tree stays shallow. */
const LONGEST_CHAIN = 16;

const spanning = (first: Formula, last: Formula): Span | undefined =>
  first.span && last.span && { start: first.span.start, end: last.span.end };

const join = (op: Op, ...args: Formula[]): Formula => ({
  kind: 'call',
  op,
  args,
  span: spanning(args[0], args[args.length - 1]),
});

/** Joins terms, each with the operator before it. `inverse` is the operator's opposite: "-" for "+". */
export function chain(terms: [Op, Formula][], op: Op, inverse?: Op): Formula {
  if (terms.length <= LONGEST_CHAIN)
    return terms.slice(1).reduce((left, [sign, right]) => join(sign, left, right), terms[0][1]);
  const half = terms.length >> 1;
  const sign = terms[half][0];
  const flip = (other: Op): Op => INVERSES[other] ?? inverse ?? op;
  const rest = terms.slice(half).map(([other, term]): [Op, Formula] => [sign === op ? other : flip(other), term]);
  return join(sign, chain(terms.slice(0, half), op, inverse), chain(rest, op, inverse));
}

export const isCondition = (formula: Formula): boolean =>
  formula.kind === 'call' && [...COMPARISONS, 'and', 'or', 'not'].includes(formula.op as string);

/** A sum in brackets starts before its first term does. */
const isBareSum = (formula: Formula): boolean =>
  formula.kind === 'call' &&
  (formula.op === '+' || formula.op === '-') &&
  formula.span?.start === formula.args[0].span?.start;

export abstract class OperatorParser {
  private insideBars = false;
  /** Whether a factor has come straight after a closing bar, which could then have been an opening one. */
  private hasLooseBar = false;
  private parts = 0;
  /** Whether "in" tests membership. Outside brackets it starts a support instead. */
  isInCondition = false;
  /** Whether "given", or a bar that has no partner, ends the formula, as in P(A | B). */
  endsAtCondition = false;

  constructor(
    protected readonly cursor: Cursor,
    protected scope: Scope,
  ) {}

  formula(): Formula {
    const { cursor } = this;
    const either = (): Formula =>
      this.series('or', ['or', '||'], () => this.series('and', ['and', '&&'], () => this.comparison()));
    const test = either();
    if (cursor.take('if')) {
      const condition = either();
      if (!cursor.take('else')) throw cursor.unexpected('"else" and the value for when the condition fails');
      return {
        ...join(
          'where',
          condition,
          test,
          cursor.nested(() => this.formula()),
        ),
        span: cursor.since(test.span ?? cursor.peek()),
      };
    }
    if (!cursor.take('?')) return test;
    const yes = cursor.nested(() => this.formula());
    if (!cursor.take(':')) throw cursor.unexpected('":" and the value for when the condition fails');
    return join(
      'where',
      test,
      yes,
      cursor.nested(() => this.formula()),
    );
  }

  private series(op: Op, spellings: string[], term: () => Formula): Formula {
    const terms: [Op, Formula][] = [[op, term()]];
    let wedge: Token | undefined;
    let [[, latest]] = terms;
    for (let sign; (sign = this.cursor.take(...spellings));) {
      if (/^(\\wedge|\\vee|∧|∨)$/.test(this.cursor.source(sign))) wedge = sign;
      const [before, next] = [latest, (latest = term())];
      if (this.cursor.source(sign) !== ',' || !this.isEither(before, sign, next)) terms.push([op, next]);
      else terms[terms.length - 1][1] = join('or', terms[terms.length - 1][1], next);
    }
    return wedge ? this.wedged(terms, wedge) : chain(terms, op);
  }

  private isEither(before: Formula, comma: Token, after: Formula): boolean {
    const meaning = meaningOfComma(before, after);
    if (meaning === 'in doubt')
      this.cursor.warn(
        'this comma may be "and" or "or": it is read as "and"',
        spanOf(comma),
        ...['or', 'and'].map((word) => ` \\text{ ${word} }`),
      );
    return meaning === 'or';
  }

  /** Between conditions ∧ is "and", and between numbers it is the lesser. So with ∨, "or" and the greater. */
  private wedged(terms: [Op, Formula][], sign: Token): Formula {
    const { cursor } = this;
    const [[op]] = terms;
    const extreme = op === 'and' ? 'min' : 'max';
    const both = `"${cursor.source(sign)}" may be "${op}" or ${extreme}(a, b)`;
    const conditions = terms.filter(([, term]) => isCondition(term)).length;
    if (conditions > 0 && conditions < terms.length)
      cursor.warn(`${both}: here it is read as "${op}", unless you use brackets`, spanOf(sign));
    if (conditions > 0) return chain(terms, op);
    if (terms.some(([, term]) => isBareSum(term)))
      throw new Refusal(
        `${both}, and it is unclear how much of the sum beside it it takes: use brackets`,
        spanOf(sign),
      );
    return chain(
      terms.map(([, term]) => [extreme, term]),
      extreme,
    );
  }

  /** `a < x < b` reads as on paper. */
  private comparison(): Formula {
    const { cursor } = this;
    const not = cursor.take('not');
    if (not) return this.prefixed('not', not, () => this.comparison());
    let left = this.sum();
    const tests: [Op, Formula][] = [];
    for (let sign; (sign = cursor.take(...COMPARISONS));) {
      const right = this.sum();
      tests.push(['and', join(sign.text as Op, left, right)]);
      left = right;
    }
    if (tests.length === 0 && this.isInCondition && cursor.take('in')) return this.membership(left);
    return tests.length ? chain(tests, 'and') : left;
  }

  interval(): WrittenInterval {
    const { cursor } = this;
    const opener = cursor.take('[', '(', ']');
    if (!opener) throw cursor.unexpected('an interval such as [0, inf)');
    const from = this.formula();
    const comma = cursor.decimalComma();
    if (!cursor.take(',')) throw cursor.unexpected('"," and the upper end of the interval');
    const to = this.formula();
    if (comma && cursor.sees(',') && !cursor.decimalComma()) throw comma;
    const closer = cursor.close(opener, ']', ')', '[');
    return { from, to, open: [opener.text !== '[', closer.text !== ']'], span: cursor.since(opener) };
  }

  protected valueSet(): ValueSet {
    return this.bracketed('}', () => parseValueSet(this.cursor, () => this.formula()));
  }

  private membership(value: Formula): Formula {
    if (this.cursor.sees('{')) return isIn(value, this.valueSet());
    const { from, to, open } = this.cursor.nested(() => this.interval());
    return join('and', join(open[0] ? '<' : '<=', from, value), join(open[1] ? '<' : '<=', value, to));
  }

  sum(): Formula {
    const terms: [Op, Formula][] = [['+', this.product()]];
    for (let sign; (sign = this.cursor.take('+', '-'));) terms.push([sign.text as Op, this.product()]);
    return chain(terms, '+', '-');
  }

  private product(): Formula {
    const { cursor } = this;
    const first = cursor.peek();
    const factors: [Op, Formula][] = [['*', this.signed()]];
    for (;;) {
      const sign = cursor.take('*', '/');
      if (!sign && !this.seesFactor()) return chain(factors, '*', '/');
      const next = cursor.peek();
      if (!sign) this.checkBars();
      factors.push([sign?.text === '/' ? '/' : '*', this.signed()]);
      if (sign?.text !== '/') continue;
      if (this.seesFactor()) throw this.ambiguous(first, next);
      this.checkExponent(factors[factors.length - 2][1], sign, factors[factors.length - 1][1]);
    }
  }

  /** e^-x/2 is typed for e^(-x/2) as well. Nobody means that by e^-x/x, e^-λ/k! or e^-x / 2. */
  private checkExponent(power: Formula, slash: Token, divisor: Formula): void {
    const { cursor } = this;
    const [base, exponent] = argumentsOf(power, 'pow') ?? [];
    if (base?.kind !== 'number' || !exponent.span || !power.span || exponent.span.end !== slash.start) return;
    const names = [...namesIn(exponent)];
    const isApart = argumentsOf(divisor, 'factorial') ?? names.some((name) => namesIn(divisor).has(name));
    if (isApart || names.length === 0 || !cursor.source(exponent.span).startsWith('-')) return;
    const whole = cursor.since(power.span);
    const [head, near, far] = [
      [whole.start, exponent.span.start],
      [exponent.span.start, slash.start],
      [slash.start, whole.end],
    ].map(([start, end]) => cursor.source({ start, end }));
    const readings = [`${head}(${near})${far}`, `${head}(${near}${far})`];
    cursor.warn(
      `"${cursor.source(whole)}" is read as ${readings[0]}: for the other meaning, write ${readings[1]}`,
      whole,
      ...readings,
    );
  }

  /** Before a factor with no sign. |2|x| - 1| could also be |2| x |-1|. */
  private checkBars(): void {
    const { cursor } = this;
    const isPlainBar = (ahead: number): boolean => /^(\||∣|\\vert)$/.test(cursor.source(cursor.peek(ahead)));
    if (this.hasLooseBar && isPlainBar(0) && /^[-+]$/.test(cursor.peek(1).text))
      throw new Refusal(
        'it is unclear whether this bar opens or closes: write abs(…) for the bars',
        spanOf(cursor.peek()),
      );
    this.hasLooseBar ||= isPlainBar(-1) && !isPlainBar(0);
  }

  /** Whether a factor follows with no sign before it, as in 2x(1 - x). */
  protected seesFactor(): boolean {
    const { cursor } = this;
    if (this.endsAtCondition && this.seesCondition()) return false;
    if (cursor.peek().kind === 'name')
      return (
        !cursor.sees(...RESERVED) &&
        !cursor.seesStop() &&
        !(cursor.sees(...CLAUSES) && !this.scope.has(cursor.peek().text))
      );
    // In LaTeX, square brackets are as good as round ones, and a number may follow a factor.
    if (
      cursor.peek().isLatex &&
      (cursor.sees('[') || (cursor.peek().kind === 'number' && cursor.peek(-1).kind !== 'number'))
    )
      return !this.endsInterval();
    return cursor.sees('(', '{', '√') || (cursor.sees('|') && (cursor.peek().side === 'left' || !this.insideBars));
  }

  private seesCondition(): boolean {
    const { cursor } = this;
    if (cursor.sees('given')) return !this.scope.has(cursor.peek().text);
    if (!cursor.sees('|')) return false;
    const bars = cursor.restOfStatement().filter(({ text }) => text === '|').length;
    const standsApart = cursor.peek(-1).end < cursor.peek().start && cursor.peek().end < cursor.peek(1).start;
    return bars === 1 || (bars % 2 === 1 && standsApart);
  }

  /** As the last bracket of [0, 1[ does. */
  private endsInterval(): boolean {
    return this.cursor.sees('[') && ['break', 'end'].includes(this.cursor.peek(1).kind);
  }

  /** The factor that comes next may or may not belong to the operand that starts at `operand`. */
  protected ambiguous(first: Span, operand: Span): Refusal {
    const { cursor } = this;
    const head = cursor.source({ start: first.start, end: operand.start });
    const near = cursor.source({ start: operand.start, end: cursor.peek(-1).end });
    const next = cursor.peek();
    this.power();
    const far = cursor.source(cursor.since(next));
    const whole = cursor.since(first);
    const readings = [`(${head}${near})*${far}`, `${head}(${near}*${far})`];
    const message = `"${cursor.source(whole)}" is ambiguous: use brackets, as in ${readings.join(' or ')}`;
    return new Refusal(message, whole).offering(...readings);
  }

  private prefixed(op: Op, sign: Token, operand: () => Formula): Formula {
    const args = [this.cursor.nested(operand)];
    return { kind: 'call', op, args, span: this.cursor.since(sign) };
  }

  private signed(): Formula {
    while (this.cursor.take('+'));
    const sign = this.cursor.take('-', '!');
    return sign ? this.prefixed(sign.text === '-' ? 'neg' : 'not', sign, () => this.signed()) : this.power();
  }

  private touchesFactor(): boolean {
    const last = this.cursor.peek(-1);
    return last.kind !== 'symbol' && last.end === this.cursor.peek().start && this.seesFactor();
  }

  protected power(): Formula {
    const { cursor } = this;
    const first = cursor.peek();
    const base = this.factorials(this.atom());
    if (!cursor.take('^')) return base;
    const start = cursor.peek();
    const exponent = cursor.nested(() => this.signed());
    // x^2y is x² y to everyone, but e^2x is not.
    if (base.kind === 'number' && this.touchesFactor()) throw this.ambiguous(first, start);
    return { kind: 'call', op: 'pow', args: [base, exponent], span: cursor.since(first) };
  }

  private factorials(operand: Formula): Formula {
    const mark = this.cursor.take('!');
    if (!mark) return operand;
    if (this.cursor.sees('!'))
      throw new Refusal('"!!" is not read: write (n!)! for a factorial of a factorial', spanOf(mark));
    return { kind: 'call', op: 'factorial', args: [operand], span: this.cursor.since(operand.span ?? mark) };
  }

  protected count(parts: number, token: Token): void {
    if ((this.parts += parts) <= LIMITS.formulaParts) return;
    const limit = formatCount(LIMITS.formulaParts);
    throw new Refusal(`this formula is longer than the limit of ${limit} numbers, names and brackets`, spanOf(token));
  }

  protected atom(): Formula {
    const { cursor } = this;
    const token = cursor.peek();
    this.count(1, token);
    if (token.kind === 'number') return this.number(cursor.next());
    if (token.kind === 'name' && !cursor.sees(...RESERVED)) return this.named(token);
    if (cursor.take('√')) {
      const operand = cursor.peek();
      const root = this.prefixed('sqrt', token, () => this.atom());
      if (this.touchesFactor()) throw this.ambiguous(token, operand);
      return root;
    }
    const closer = token.text === '|' ? '|' : CLOSERS.get(token.text);
    if (!closer) throw cursor.unexpected('a number, a name or "("');
    const [inner, ...more] = this.bracketed(closer, () => {
      const entries = [this.formula()];
      while (closer === ']' && cursor.take(',')) entries.push(this.formula());
      return entries;
    });
    const span = cursor.since(token);
    if (more.length > 0) return { kind: 'call', op: 'list', args: [inner, ...more], span };
    return closer === '|' ? { kind: 'call', op: 'abs', args: [inner], span } : { ...inner, span };
  }

  protected bracketed<T>(closer: string, read: () => T): T {
    const opener = this.cursor.next();
    const outside = [this.insideBars, this.isInCondition];
    [this.insideBars, this.isInCondition] = [closer === '|', true];
    const inner = this.cursor.nested(read);
    [this.insideBars, this.isInCondition] = outside;
    this.cursor.close(opener, closer);
    return inner;
  }

  private number(token: Token): Formula {
    this.checkComma(token);
    const value = Number(token.text.replaceAll('_', ''));
    if (value === Infinity || (value === 0 && /^[^eE]*[1-9]/.test(token.text))) {
      throw new Refusal(
        `${token.text} is beyond the range of doubles: write it as a power, such as 10^400`,
        spanOf(token),
      );
    }
    return { kind: 'number', value, span: spanOf(token) };
  }

  /** After a number. One such as 000 ends another. So may 05, or one whose comma lacks the space that its neighbours have. */
  private checkComma({ text }: Token): void {
    const { cursor } = this;
    const comma = cursor.decimalComma(-2);
    if (!comma) return;
    const span = comma.span as Span;
    if (/^[1-9]\d{0,2},0\d\d$/.test(cursor.source(span))) throw comma;
    const isSpaced = (ahead: number): boolean =>
      cursor.peek(ahead).text === ',' && cursor.peek(ahead).end < cursor.peek(ahead + 1).start;
    if (!/^0\d/.test(text) && !isSpaced(0) && !isSpaced(-4)) return;
    const apart = cursor.source(span).replace(',', ', ');
    const readings = comma.fixes.map((fix) => fix.text);
    const message = `"${cursor.source(span)}" is read as two numbers: for one, write ${listInWords(readings, 'or')}`;
    cursor.warn(message, span, ...readings, apart);
  }

  protected abstract named(token: Token): Formula;
}
