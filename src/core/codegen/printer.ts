// Prints code and tables in the syntax of one language.
import { isConstant } from '../functions/tree';
import { inShortSteps, type Code, type Routine } from './code';
import type { Table } from './description';
import { ROUTINES, withHelpers } from './routines';

interface Syntax {
  infinity: string;
  /** Whole numbers need a point, or they would divide as integers. */
  pointed?: boolean;
  operators: Record<'*' | '/' | 'and' | 'or' | 'not' | '==' | '!=', string> & { pow?: string };
  /** A function of the maths library. */
  call(op: string, args: string[]): string;
  /** Wraps what would be complex, and not NaN, outside its domain. */
  real?(text: string): string;
  choose(test: string, yes: string, no: string): string;
  /** The routines that the maths library has. */
  natives: string[];
  /** The spelling of one of our names, which are in camel case. */
  local(name: string): string;
  routine(name: string): string;
}

/** How tightly a printed text binds. */
const [LOGIC, COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM] = [0, 1, 2, 3, 4, 5, 6];
type Printed = [text: string, tightness: number];

const MAY_BE_COMPLEX = ['log', 'log1p', 'sqrt', 'asin', 'acos', 'acosh', 'atanh'];
const within = (tightness: number, [text, own]: Printed): string => (own < tightness ? `(${text})` : text);

export const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Each line behind a comment's opening. */
export const commented = (opening: string, text: string): string =>
  text.replace(/^.*$/gm, (line) => `${opening} ${line}`.trimEnd());

/** Joins the parts of a file that are present, with blank lines between. */
export const paragraphs = (parts: (string | false | undefined)[], gap = '\n\n'): string =>
  `${parts.filter(Boolean).join(gap)}\n`;

interface PrintedRoutine {
  name: string;
  note: string;
  parameters: string[];
  steps: [name: string, value: string][];
  result: string;
}

const MOST_ALIGNED_ROWS = 100_000;

export class Printer {
  constructor(private readonly syntax: Syntax) {}

  /** With the fewest digits that give back the same double. */
  number(value: number, pointed = this.syntax.pointed): string {
    if (Number.isNaN(value)) return `(${this.syntax.infinity} - ${this.syntax.infinity})`;
    if (!Number.isFinite(value)) return (value < 0 ? '-' : '') + this.syntax.infinity;
    const text = Math.abs(value) >= 1e15 ? value.toExponential() : String(value);
    return pointed && /^-?\d+$/.test(text) ? `${text}.0` : text;
  }

  /** A line for each row: its numbers, in aligned columns, between `opening` and `closing`. */
  rows({ length, row, columns }: Table, opening: string, closing = ''): string {
    const widths = columns.map(() => 0);
    // Padding would double the size of a table that nobody will read.
    for (let i = 0; i < length && length <= MOST_ALIGNED_ROWS; i++)
      row(i).forEach((value, j) => (widths[j] = Math.max(widths[j], this.number(value).length)));
    const cell = (value: number, j: number): string =>
      j < columns.length - 1 ? `${this.number(value)},`.padEnd(widths[j] + 2) : this.number(value);
    const parts: string[] = [];
    for (let first = 0; first < length; first += MOST_ALIGNED_ROWS) {
      const count = Math.min(MOST_ALIGNED_ROWS, length - first);
      parts.push(
        Array.from(
          { length: count },
          (_, i) =>
            opening +
            row(first + i)
              .map(cell)
              .join('') +
            closing,
        ).join('\n'),
      );
    }
    return parts.join('\n');
  }

  columns({ columns }: Table): string[] {
    return columns.map(this.syntax.local);
  }

  value(code: Code): string {
    return this.print(code)[0];
  }

  condition(code: Code): string {
    return this.test(code)[0];
  }

  /** A routine and its helpers, each after those that it calls. */
  routines(main: Routine): PrintedRoutine[] {
    const { natives, local, routine } = this.syntax;
    return withHelpers(main, (op) => natives.includes(op))
      .map(inShortSteps)
      .map(({ name, note, parameters, steps, result }) => ({
        name: routine(name),
        note,
        parameters,
        steps: steps.map(([step, value]) => [local(step), this.value(value)]),
        result: this.value(result),
      }));
  }

  private test(code: Code): Printed {
    const { operators } = this.syntax;
    const sides = (a: Code, sign: string, b: Code): Printed => [
      `${within(SUM, this.print(a))} ${sign} ${within(SUM, this.print(b))}`,
      COMPARISON,
    ];
    if (code.kind === 'call' && (code.op === '<' || code.op === '=='))
      return sides(code.args[0], code.op === '<' ? '<' : operators['=='], code.args[1]);
    if (code.kind === 'call' && code.op === 'where') {
      const [test, yes, no] = code.args;
      const [first, second] = [test, isConstant(yes, 1) ? no : yes].map((part) => within(SIGN, this.test(part)));
      if (isConstant(yes, 1) && isConstant(no, 0)) return this.test(test);
      if (isConstant(yes, 0) && isConstant(no, 1)) return [operators.not + first, SIGN];
      if (isConstant(no, 0)) return [`${first} ${operators.and} ${second}`, LOGIC];
      if (isConstant(yes, 1)) return [`${first} ${operators.or} ${second}`, LOGIC];
      if (isConstant(no, 1)) return [`${operators.not}${first} ${operators.or} ${second}`, LOGIC];
    }
    return sides(code, operators['!='], { kind: 'number', value: 0 });
  }

  private print(code: Code): Printed {
    const { syntax } = this;
    if (code.kind === 'number') return [this.number(code.value), code.value < 0 ? SIGN : ATOM];
    if (code.kind === 'name') return [syntax.local(code.name), ATOM];
    const { op, args } = code;
    const [a, b, c] = args;
    const at = (tightness: number, arg: Code): string => within(tightness, this.print(arg));
    switch (op) {
      case '+':
        if (b.kind === 'number' && b.value < 0) return [`${at(SUM, a)} - ${this.number(-b.value)}`, SUM];
        if (b.kind === 'call' && b.op === 'neg') return [`${at(SUM, a)} - ${at(PRODUCT, b.args[0])}`, SUM];
        return [`${at(SUM, a)} + ${at(PRODUCT, b)}`, SUM];
      case '*':
      case '/':
        return [`${at(PRODUCT, a)} ${syntax.operators[op]} ${at(SIGN, b)}`, PRODUCT];
      case 'neg':
        return [`-${at(POWER, a)}`, SIGN];
      case '<':
      case '==':
        return [syntax.choose(this.condition(code), this.number(1), this.number(0)), ATOM];
      case 'where':
        return [syntax.choose(this.condition(a), this.value(b), this.value(c)), ATOM];
      case 'pow':
        if (isConstant(b, 0.5)) return this.print({ kind: 'call', op: 'sqrt', args: [a] });
        if (syntax.operators.pow && a.kind !== 'number') {
          const text = `${at(ATOM, a)} ${syntax.operators.pow} ${at(ATOM, b)}`;
          const isWhole = b.kind === 'number' && Number.isInteger(b.value);
          return syntax.real && !isWhole ? [syntax.real(text), ATOM] : [text, POWER];
        }
        if (isConstant(b, 2) && a.kind === 'name') return [`${at(ATOM, a)} * ${at(ATOM, a)}`, PRODUCT];
    }
    const texts = args.map((arg) => this.value(arg));
    if (op === 'logDensity' || (ROUTINES.has(op) && !syntax.natives.includes(op)))
      return [`${syntax.routine(op)}(${texts.join(', ')})`, ATOM];
    const mayBeComplex = (MAY_BE_COMPLEX.includes(op) || op === 'pow') && !(a.kind === 'call' && a.op === 'abs');
    const text = syntax.call(op, texts);
    return [syntax.real && mayBeComplex ? syntax.real(text) : text, ATOM];
  }
}
