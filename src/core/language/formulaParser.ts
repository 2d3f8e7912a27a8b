// The names and calls in a formula: constants, functions, helpers, sums and integrals.
import { Refusal } from '../base/diagnostics';
import { plural } from '../base/format';
import { LIMITS } from '../base/limits';
import { boundForm, type BoundKind } from '../calculus/boundForms';
import { listForm } from '../calculus/listForms';
import { functionNamed, recordOf, type Formula, type FunctionName } from '../functions';
import { argumentsOf, call, constant, isConstant, nodesOf, substitute } from '../functions/tree';
import { isVectorFunction } from '../functions/vectors';
import { inOrder, warnOfOrder } from './argumentOrder';
import { Cursor, spanOf } from './cursor';
import type { TypedArgument } from './familyArguments';
import { parseFileColumn } from './fileParser';
import { bareArgument } from './latex/bareArgument';
import { LOG_TO_BASE, OTHER_SPELLING } from './latex/words';
import {
  constantNamed,
  extended,
  factorsOf,
  helperIn,
  NamedList,
  spelledIn,
  unknownName,
  type Helper,
  type Scope,
} from './names';
import { chain, CLOSERS, OperatorParser } from './operatorParser';
import { namesBeforeIn, parseRows } from './rowsParser';
import type { Token } from './tokens';
import { stepOf } from './valueSets';

/** A function that is another one with this many arguments. */
const BY_ARITY = new Map<string, FunctionName>(
  Object.entries({ 'min 1': 'smallest', 'max 1': 'largest', 'expint 2': 'expn' } as const),
);
/** Letters that a book uses for a function, if two arguments follow. */
const OF_A_PAIR = new Map<string, FunctionName>(Object.entries({ B: 'beta', C: 'choose' } as const));
const BOUND_FORMS = new Map<string, BoundKind>(
  Object.entries({
    sum: 'sum',
    product: 'product',
    prod: 'product',
    integral: 'integral',
    integrate: 'integral',
  } as const),
);

/** Bases 2 and 10 have functions that are exact at their powers. */
function logToBase(x: Formula, base: Formula): Formula {
  if (isConstant(base, 2)) return call('log2', x);
  return isConstant(base, 10) ? call('log10', x) : call('/', call('log', x), call('log', base));
}

export class FormulaParser extends OperatorParser {
  protected named(token: Token): Formula {
    const { cursor, scope } = this;
    const own = spelledIn(scope, token.text);
    const helper = own === undefined ? undefined : helperIn(scope, own);
    if (helper) return this.helperCall(helper, cursor.next());
    if (own !== undefined) return this.indexed({ kind: 'name', name: own, span: spanOf(cursor.next()) }, token);
    const name = token.text;
    if (token.isLatex && name === LOG_TO_BASE) return this.call('log', cursor.next());
    const known = constantNamed(name);
    if (known) return { kind: 'number', ...known, span: spanOf(cursor.next()) };
    const isCalled = CLOSERS.has(cursor.peek(1).text);
    const special = isCalled ? (this.boundForm(token) ?? this.calledLaw?.(token)) : undefined;
    if (special) return special;
    const fn = isCalled && OF_A_PAIR.has(name) && this.seesPair() ? OF_A_PAIR.get(name) : functionNamed(name);
    // Uncalled, a Greek letter is far more often a parameter that was never defined.
    if (fn && (isCalled || (!OTHER_SPELLING.has(name) && !isVectorFunction(fn)) || (name === 'Gamma' && token.isLatex)))
      return this.call(fn, cursor.next());
    const factors = (token.isLatex || /\p{Script=Greek}/u.test(name)) && !fn ? factorsOf(name, scope) : undefined;
    if (!factors) throw unknownName(token, isCalled, scope, cursor.text);
    // Each has its own place, unless the word was respelt.
    let end = token.start;
    const isAsTyped = cursor.source(token) === name;
    cursor.split(
      factors.map((text) => ({ ...token, text, ...(isAsTyped ? { start: end, end: (end += text.length) } : {}) })),
    );
    return this.atom();
  }

  /** Whether the bracket after the next token has a comma of its own. */
  private seesPair(): boolean {
    let depth = 0;
    for (const { text } of this.cursor.restOfStatement().slice(1)) {
      depth += Number(CLOSERS.has(text)) - Number(')]}'.includes(text));
      if (depth === 0 || (depth === 1 && text === ',')) return depth === 1;
    }
    return true;
  }

  /** A call that holds a family. A family's own formulas have none. */
  protected calledLaw?(token: Token): Formula | undefined;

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

  /** Arguments up to one of the `closers`, some of which may have names. `comma` may have been meant as part of a number. */
  protected labelled(closers: string[], separators = [',']): { typed: TypedArgument[]; comma?: Refusal } {
    const { cursor } = this;
    const typed: TypedArgument[] = [];
    let comma: Refusal | undefined;
    while (!cursor.sees(...closers)) {
      const label = cursor.peek(1).text === '=' ? cursor.next() : undefined;
      if (label) cursor.next();
      const truth =
        label && cursor.peek().kind === 'name' && !this.scope.has(cursor.peek().text)
          ? cursor.take('true', 'false')
          : undefined;
      typed.push({
        label,
        formula: truth ? constant(Number(/^t/i.test(truth.text))) : cursor.nested(() => this.formula()),
      });
      if (!cursor.take(...separators)) break;
      comma ??= cursor.decimalComma(-1);
    }
    return { typed, comma };
  }

  private arguments(): { typed: TypedArgument[]; comma?: Refusal } {
    const closer = CLOSERS.get(this.cursor.peek().text) ?? ')';
    return this.bracketed(closer, () => this.labelled([closer], [',', ';']));
  }

  /** In LaTeX, the one argument of a function needs no brackets. */
  private argumentsOrBare(op: FunctionName, name: Token): { typed: TypedArgument[]; comma?: Refusal } {
    const { cursor, scope } = this;
    if (CLOSERS.has(cursor.peek().text) && !cursor.peek().isFraction) return this.arguments();
    if (!name.isLatex)
      throw new Refusal(`${name.text} is a function: write ${name.text}(…), with brackets`, spanOf(name));
    const factor = (): Formula => cursor.nested(() => this.power());
    return {
      typed: [{ formula: bareArgument({ cursor, scope, seesFactor: () => this.seesFactor(), factor }, name, op) }],
    };
  }

  private call(named: FunctionName, name: Token): Formula {
    const { cursor } = this;
    const base = name.text === LOG_TO_BASE ? this.atom() : undefined;
    const exponent = cursor.take('^') && this.atom();
    if (exponent && name.isLatex && argumentsOf(exponent, 'neg'))
      throw new Refusal(
        `a negative power of ${name.text} may be its inverse or its reciprocal: write \\arcsin(x) or 1/\\sin(x), and so on`,
        cursor.since(name),
      );
    const { typed, comma } = this.argumentsOrBare(named, base ? { ...name, text: 'log' } : name);
    const span = cursor.since(name);
    const op = BY_ARITY.get(`${named} ${typed.length}`) ?? named;
    const { parameters = ['vector'], isVariadic } = recordOf(op);
    const args = inOrder(name, parameters, typed);
    const takesMany = isVariadic && args.length > parameters.length;
    if (args.length !== parameters.length && !takesMany) {
      const surplus = args.length > parameters.length ? comma : undefined;
      throw (
        surplus ?? new Refusal(`${name.text} takes ${plural(parameters.length, 'argument')}, not ${args.length}`, span)
      );
    }
    if (typed.every(({ label }) => !label)) warnOfOrder(cursor, this.scope, name, op, parameters, args);
    if (name.text === 'phi')
      cursor.warn(
        'phi is read as Phi, the normal CDF: for the density, write φ or dnorm',
        spanOf(name),
        'Phi',
        'dnorm',
      );
    const plain: Formula = takesMany
      ? chain(
          args.map((arg) => [op, arg]),
          op,
        )
      : { kind: 'call', op, args, span };
    const value: Formula = base ? { ...logToBase(args[0], base), span } : plain;
    return exponent ? { kind: 'call', op: 'pow', args: [value, exponent], span } : value;
  }

  /** Its formula is written out, with the arguments in place. */
  private helperCall({ parameters, formula }: Helper, name: Token): Formula {
    const { cursor } = this;
    if (!formula)
      throw new Refusal(
        `${name.text} calls itself, which a helper may not: it can call only earlier ones`,
        spanOf(name),
      );
    if (!CLOSERS.has(cursor.peek().text))
      throw new Refusal(`${name.text} is a function: write ${name.text}(${parameters.join(', ')})`, spanOf(name));
    const args = inOrder(name, parameters, this.arguments().typed);
    const span = cursor.since(name);
    if (args.length !== parameters.length)
      throw new Refusal(`${name.text} takes ${plural(parameters.length, 'argument')}, not ${args.length}`, span);
    const value = substitute(formula, new Map(parameters.map((parameter, i) => [parameter, args[i]])));
    this.count(nodesOf(value).length, name);
    return { ...value, span };
  }

  /** The variables after "for", if the bracket that comes next has any. */
  private boundNames(): string[] | undefined {
    const { cursor } = this;
    for (
      let [ahead, depth] = [1, 0];
      !['break', 'end'].includes(cursor.peek(ahead).kind) || (depth > 1 && cursor.peek(ahead).text === ';');
      ahead++
    ) {
      const { text } = cursor.peek(ahead);
      const names = text === 'for' && depth === 1 && namesBeforeIn(cursor, ahead + 1);
      if (names) return names;
      if ((depth += Number(CLOSERS.has(text)) - Number(')]}'.includes(text))) === 0 || ahead > LIMITS.formulaParts)
        break;
    }
    return undefined;
  }

  private boundForm(token: Token): Formula | undefined {
    const { cursor, scope } = this;
    const kind = BOUND_FORMS.get(token.text.toLowerCase());
    const names = kind && this.boundNames();
    if (kind === 'integral' && names?.length !== 1)
      throw new Refusal('an integral is written as in "integral(exp(-t^2) for t in [0, x])"', spanOf(token));
    if (!kind || !names) return undefined;
    const [name] = names;
    cursor.next();
    const total = this.bracketed(CLOSERS.get(cursor.peek().text) ?? ')', () => {
      this.scope = extended(scope, names);
      const body = this.formula();
      this.scope = scope;
      if (!cursor.take('for')) throw cursor.unexpected('"for"');
      while (cursor.next().text !== 'in');
      if (kind !== 'integral' && names.length > 1) {
        const first = cursor.peek();
        const rows = parseRows(cursor, scope, names, () => this.sum());
        return listForm(kind, body, names, rows, cursor.source(cursor.since(first)));
      }
      if (kind !== 'integral') return this.overValues(kind, body, name);
      const { from, to } = this.interval();
      return boundForm(kind, body, name, from, to);
    });
    return { ...total, span: cursor.since(token) };
  }

  /** A sum or a product, from what follows its "in": a list, or a range of whole numbers. */
  private overValues(kind: 'sum' | 'product', body: Formula, name: string): Formula {
    const { cursor } = this;
    const first = cursor.peek();
    const overList = (entries: Formula[]): Formula =>
      listForm(kind, body, [name], { entries: [entries] }, cursor.source(cursor.since(first)));
    const list = this.scope.get?.(first.text);
    if (list instanceof NamedList && cursor.next()) return overList(list.entries);
    if (cursor.peek(1).kind === 'string') cursor.take('data');
    if (cursor.peek().kind === 'string') {
      const file = cursor.next().text.slice(1, -1);
      const { read } = parseFileColumn(cursor, first, file, name, {});
      return listForm(kind, body, [name], { read: () => [read()] }, file);
    }
    if (cursor.sees('{')) {
      const set = this.valueSet();
      if (!set.last) return overList(set.listed);
      if (stepOf(set) !== 1) throw new Refusal(`a ${kind} with dots takes whole numbers in a row`, set.span);
      return boundForm(kind, body, name, set.listed[0], set.last);
    }
    const opener = cursor.take('[');
    const entries = [this.sum()];
    if (!opener) {
      if (!cursor.take('..', '...', ':'))
        throw cursor.unexpected(
          '".." and the last value, as in "for j in 1..8"; or a list, as in "for d in [3, 5, 7]"',
        );
      return boundForm(kind, body, name, entries[0], this.sum());
    }
    while (cursor.take(',') && !cursor.sees(']')) entries.push(this.sum());
    const closer = cursor.close(opener, ']', ...(entries.length === 2 ? [')', '['] : []));
    if (entries.length !== 2) return overList(entries);
    const [from, to] = entries;
    if (closer.text !== ']') return boundForm(kind, body, name, from, call('-', to, constant(1)));
    const [a, b] = entries.map(({ span }) => (span ? cursor.source(span) : '…'));
    const message = `a list of two after "in" is read as the whole range ${a}..${b}: for the two values alone, write {${a}, ${b}}`;
    if (!isConstant(to, Infinity)) cursor.warn(message, cursor.since(first), `${a}..${b}`, `{${a}, ${b}}`);
    return boundForm(kind, body, name, from, to);
  }
}

/** For a family's own formulas. */
export const parseTemplate = (text: string, scope: Scope): Formula =>
  new FormulaParser(new Cursor(text), scope).formula();
