// Formulas, by recursive descent. From loosest to tightest:
//   ? :    or    and    not    comparisons    + -    * / and side by side    signs    ^    !
import { Refusal, type Span } from '../base/diagnostics';
import { formatCount, plural } from '../base/format';
import { LIMITS } from '../base/limits';
import { functionNamed, recordOf, type Formula, type FunctionName } from '../functions';
import { isVectorFunction } from '../functions/vectors';
import { spanOf, type Cursor } from './cursor';
import { constantNamed, factorsOf, RESERVED, unknownName, type Scope } from './names';
import type { Token } from './tokens';

type Op = FunctionName;

const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];
const CLOSERS = new Map(Object.entries({ '(': ')', '[': ']', '{': '}' }));
const OF_ONE_VECTOR: Partial<Record<Op, Op>> = { min: 'smallest', max: 'largest' };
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
function chain(terms: [Op, Formula][], op: Op, inverse?: Op): Formula {
  if (terms.length <= LONGEST_CHAIN)
    return terms.slice(1).reduce((left, [sign, right]) => join(sign, left, right), terms[0][1]);
  const half = terms.length >> 1;
  const sign = terms[half][0];
  const flip = (other: Op): Op => INVERSES[other] ?? inverse ?? op;
  const rest = terms.slice(half).map(([other, term]): [Op, Formula] => [sign === op ? other : flip(other), term]);
  return join(sign, chain(terms.slice(0, half), op, inverse), chain(rest, op, inverse));
}

export const parseFormula = (cursor: Cursor, scope: Scope): Formula => new FormulaParser(cursor, scope).formula();

class FormulaParser {
  private insideBars = false;
  private parts = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly scope: Scope,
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
    while (this.cursor.take(...spellings)) terms.push([op, term()]);
    return chain(terms, op);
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
    return tests.length ? chain(tests, 'and') : left;
  }

  private sum(): Formula {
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
      factors.push([sign?.text === '/' ? '/' : '*', this.signed()]);
      if (sign?.text === '/' && this.seesFactor()) throw this.ambiguous(first, next);
    }
  }

  /** Whether a factor follows with no sign before it, as in 2x(1 - x). */
  private seesFactor(): boolean {
    const { cursor } = this;
    if (cursor.peek().kind === 'name') return !cursor.sees(...RESERVED);
    return cursor.sees('(', '{', '√') || (cursor.sees('|') && !this.insideBars);
  }

  /** The factor that comes next may or may not belong to the operand that starts at `operand`. */
  private ambiguous(first: Span, operand: Span): Refusal {
    const { cursor } = this;
    const head = cursor.source({ start: first.start, end: operand.start });
    const near = cursor.source(cursor.since(operand));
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

  private power(): Formula {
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

  private atom(): Formula {
    const { cursor } = this;
    const token = cursor.peek();
    if (++this.parts > LIMITS.formulaParts) {
      const limit = formatCount(LIMITS.formulaParts);
      throw new Refusal(`this formula is longer than the limit of ${limit} numbers, names and brackets`, spanOf(token));
    }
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

  private bracketed(closer: string, read: () => Formula[]): Formula[] {
    const opener = this.cursor.next();
    const outside = this.insideBars;
    this.insideBars = closer === '|';
    const inner = this.cursor.nested(read);
    this.insideBars = outside;
    this.cursor.close(opener, closer);
    return inner;
  }

  private number(token: Token): Formula {
    const value = Number(token.text.replaceAll('_', ''));
    if (value === Infinity || (value === 0 && /^[^eE]*[1-9]/.test(token.text))) {
      throw new Refusal(
        `${token.text} is beyond the range of doubles: write it as a power, such as 10^400`,
        spanOf(token),
      );
    }
    return { kind: 'number', value, span: spanOf(token) };
  }

  private named(token: Token): Formula {
    const { cursor, scope } = this;
    const name = token.text;
    if (scope.has(name)) return this.indexed({ kind: 'name', name, span: spanOf(cursor.next()) }, token);
    const known = constantNamed(name);
    if (known) return { kind: 'number', ...known, span: spanOf(cursor.next()) };
    const isCalled = CLOSERS.has(cursor.peek(1).text);
    const fn = functionNamed(name);
    // Uncalled, "beta" and "gamma" are far more often parameters that were never defined.
    if (fn && (isCalled || !(['beta', 'gamma', 'Phi'].includes(fn) || isVectorFunction(fn))))
      return this.call(fn, cursor.next());
    const factors = /\p{Script=Greek}/u.test(name) && !fn ? factorsOf(name, scope) : undefined;
    if (!factors) throw unknownName(token, isCalled, scope, cursor.text);
    cursor.split(factors.map((text) => ({ ...token, text })));
    return this.atom();
  }

  /** u[0]. After a space, the bracket is far more often an interval that lacks its "on". */
  private indexed(vector: Formula, name: Token): Formula {
    const { cursor } = this;
    if (!cursor.sees('[') || cursor.peek().start > name.end || cursor.peek(2).text === ',') return vector;
    return {
      kind: 'call',
      op: 'component',
      args: [vector, ...this.bracketed(']', () => [this.formula()])],
      span: cursor.since(name),
    };
  }

  private call(typed: FunctionName, name: Token): Formula {
    const { cursor } = this;
    const exponent = cursor.take('^') && this.atom();
    const closer = CLOSERS.get(cursor.peek().text);
    if (!closer) throw new Refusal(`${name.text} is a function: write ${name.text}(…), with brackets`, spanOf(name));
    let comma: Refusal | undefined;
    const args = this.bracketed(closer, () => {
      const list = [this.formula()];
      while (cursor.take(',')) {
        comma ??= cursor.decimalComma(-1);
        list.push(this.formula());
      }
      return list;
    });
    const span = cursor.since(name);
    const op = (args.length === 1 && OF_ONE_VECTOR[typed]) || typed;
    const { parameters: { length: arity } = args, isVariadic } = recordOf(op);
    const takesMany = isVariadic && args.length > arity;
    if (args.length !== arity && !takesMany) {
      const surplus = args.length > arity ? comma : undefined;
      throw surplus ?? new Refusal(`${name.text} takes ${plural(arity, 'argument')}, not ${args.length}`, span);
    }
    const value: Formula = takesMany
      ? chain(
          args.map((arg) => [op, arg]),
          op,
        )
      : { kind: 'call', op, args, span };
    return exponent ? { kind: 'call', op: 'pow', args: [value, exponent], span } : value;
  }
}
