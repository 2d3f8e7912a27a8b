// A formula as MathML, in plain data. The page makes elements of it, so a name can only ever be text.
import { formatNumber } from '../base/format';
import { recordOf, type Formula } from '../functions';
import type { Shown } from '../functions/composite';
import { argumentsOf, fold, nodesOf, type Tree } from '../functions/tree';

export type MathNode = { tag: 'mi' | 'mn' | 'mo' | 'mtext'; text: string } | { tag: string; children: MathNode[] };

const leaf =
  (tag: 'mi' | 'mn' | 'mo' | 'mtext') =>
  (text: string): MathNode => ({ tag, text });
const [mi, mn] = [leaf('mi'), leaf('mn')];
export const [mo, mtext] = [leaf('mo'), leaf('mtext')];
const node = (tag: string, ...children: MathNode[]): MathNode => ({ tag, children });
export const row = (...children: MathNode[]): MathNode => node('mrow', ...children);
const isTall = (math: MathNode): boolean =>
  'children' in math && (/^m(frac|table|under|underover)$/.test(math.tag) || math.children.some(isTall));

/** Brackets that can stretch are set with space around them, so they are used only where they must. */
export function fenced(inner: MathNode, open = '(', close = ')'): MathNode {
  const bracket = isTall(inner) ? mo : mtext;
  return row(bracket(open), inner, bracket(close));
}

export const commas = (items: MathNode[]): MathNode =>
  row(...items.flatMap((item, i) => (i ? [mo(','), item] : [item])));

const GREEK = new Map(
  Object.entries({
    alpha: 'α', beta: 'β', gamma: 'γ', delta: 'δ', epsilon: 'ε', eta: 'η', theta: 'θ', kappa: 'κ', lambda: 'λ', mu: 'μ',
    nu: 'ν', xi: 'ξ', pi: 'π', rho: 'ρ', sigma: 'σ', tau: 'τ', phi: 'φ', omega: 'ω',
  }),
); // prettier-ignore

export function typesetName(name: string): MathNode {
  const [, stem, index] = /^(\p{L}+)(?:_|(?=\d))(.+)$/u.exec(name) ?? [name, name];
  const letter = mi(GREEK.get(stem) ?? stem);
  return index ? node('msub', letter, /^\d+$/.test(index) ? mn(index) : mi(index)) : letter;
}

/** `text` is a number as `formatNumber` writes it. */
export function typesetNumber(text: string): MathNode {
  const [digits, exponent] = text
    .replaceAll('-', '−')
    .replace('inf', '∞')
    .split(/e(?!x)/);
  const power = exponent && node('msup', mn('10'), mn(exponent));
  return !power ? mn(digits) : digits === '1' ? power : row(mn(digits), mo('×'), power);
}

const [LOGIC, RELATION, SUM, PRODUCT, POWER, ATOM] = [0, 1, 2, 3, 4, 5];

const INFIX = new Map<unknown, [string, number]>(
  Object.entries({
    and: ['and', LOGIC], or: ['or', LOGIC], '+': ['+', SUM], '-': ['−', SUM],
    '<': ['<', RELATION], '<=': ['≤', RELATION], '>': ['>', RELATION], '>=': ['≥', RELATION],
    '==': ['=', RELATION], '!=': ['≠', RELATION],
  }),
); // prettier-ignore

/** An exponent of more nodes is too small to read, so it is written as exp(…). */
const LARGEST_EXPONENT = 7;

/** A fraction cannot be broken across lines, so one with a part of more nodes gets a slash. */
const LARGEST_FRACTION = 30;

const sizeOf = (formula: Formula): number => fold(formula, (_, sizes: number[]) => sizes.reduce((a, b) => a + b, 1));

const hasQuotient = (formula: Formula): boolean => nodesOf(formula).some((each) => argumentsOf(each, '/'));

function startsWithNumber(formula: Formula): boolean {
  if (formula.kind !== 'call') return formula.kind === 'number' && !formula.symbol;
  return ['*', '/', 'pow', 'factorial'].some((op) => op === formula.op) && startsWithNumber(formula.args[0]);
}

/** In brackets if it binds less tightly than `level`. In a script, quotients are written with a slash. */
function at(level: number, formula: Formula, script: boolean): MathNode {
  const [math, own] = build(formula, script);
  return own < level ? fenced(math) : math;
}

function buildShown(shown: Shown<Formula>, script: boolean): [MathNode, number] {
  if (shown.kind === 'law') {
    const { symbol, family, parameters, x } = shown;
    const law = row(mtext(family), fenced(commas(parameters.map((each) => at(LOGIC, each, true)))));
    return [x ? row(node('msub', mi(symbol), law), fenced(at(LOGIC, x, script))) : law, ATOM];
  }
  const { kind, variable, body } = shown;
  if ('over' in shown) {
    const under = row(typesetName(variable), mo('∈'), mtext(shown.over));
    return [row(node('munder', mo(kind === 'sum' ? '∑' : '∏'), under), at(PRODUCT, body, script)), SUM];
  }
  const [from, to] = [shown.from, shown.to].map((end) => at(LOGIC, end, true));
  if (kind === 'integral')
    return [
      row(node('msubsup', mo('∫'), from, to), at(PRODUCT, body, script), mtext('\u2009d'), typesetName(variable)),
      SUM,
    ];
  return [
    row(
      node('munderover', mo(kind === 'sum' ? '∑' : '∏'), row(typesetName(variable), mo('='), from), to),
      at(PRODUCT, body, script),
    ),
    SUM,
  ];
}

function build(formula: Formula, script: boolean): [MathNode, number] {
  if (formula.kind === 'name') return [typesetName(formula.name), ATOM];
  if (formula.kind === 'number') {
    if (formula.symbol && formula.symbol !== 'inf') return [typesetName(formula.symbol), ATOM];
    const text = formatNumber(formula.value, 12);
    return [typesetNumber(text), formula.value < 0 ? SUM : text.includes('e') ? PRODUCT : ATOM];
  }
  const { op, args } = formula;
  const [a, b] = args;
  const whole = (part: Formula): MathNode => at(LOGIC, part, script);
  const leading = (part: Formula): MathNode => at(argumentsOf(part, 'neg') ? SUM : PRODUCT, part, script);
  const infix = INFIX.get(op);
  if (infix) return [row(at(infix[1], a, script), mo(infix[0]), at(infix[1] + 1, b, script)), infix[1]];
  const record = recordOf(op);
  if ('shown' in record && record.shown)
    return buildShown(record.shown(...(args as Tree<never>[])) as Shown<Formula>, script);
  const notation = record.typeset;
  if (notation && 'brackets' in notation) return [fenced(whole(a), ...notation.brackets), ATOM];
  switch (op) {
    case 'neg':
      return [row(mo('−'), at(PRODUCT, a, script)), SUM];
    case 'not':
      return [row(mo('not'), at(RELATION, a, script)), LOGIC];
    case '*': {
      const left = script && argumentsOf(a, '/') ? fenced(whole(a)) : leading(a);
      return [row(left, startsWithNumber(b) ? mo('⋅') : mtext('\u2009'), at(PRODUCT, b, script)), PRODUCT];
    }
    case '/': {
      if (script || Math.max(sizeOf(a), sizeOf(b)) > LARGEST_FRACTION)
        return [row(leading(a), mtext('/'), at(POWER, b, script)), PRODUCT];
      const negated = argumentsOf(a, 'neg')?.[0];
      // A fraction inside a fraction is too small to read, so it gets a slash.
      const [top, bottom] = [negated ?? a, b].map((part) => at(LOGIC, part, hasQuotient(part)));
      const fraction = node('mfrac', top, bottom);
      return negated ? [row(mo('−'), fraction), SUM] : [fraction, PRODUCT];
    }
    case 'pow':
      return [node('msup', at(ATOM, a, script), at(LOGIC, b, true)), POWER];
    case 'list':
      return [fenced(commas(args.map(whole)), '[', ']'), ATOM];
    case 'component':
      return [node('msub', whole(a), at(LOGIC, b, true)), ATOM];
    case 'sqrt':
      return [node('msqrt', whole(a)), POWER];
    case 'factorial':
      return [row(at(ATOM, a, script), mtext('!')), POWER];
    case 'where': {
      const line = (value: Formula, ...when: MathNode[]): MathNode =>
        node('mtr', node('mtd', at(LOGIC, value, script || hasQuotient(value))), node('mtd', ...when));
      const cases = (rest: Formula): MathNode[] => {
        const [condition, value, otherwise] = argumentsOf(rest, 'where') ?? [];
        return condition
          ? [line(value, mtext('if\u00A0'), whole(condition)), ...cases(otherwise)]
          : [line(rest, mtext('otherwise'))];
      };
      return [row(mo('{'), node('mtable', ...cases(formula))), LOGIC];
    }
    default: {
      if (op === 'exp' && !script && sizeOf(a) <= LARGEST_EXPONENT)
        return [node('msup', mi('e'), at(LOGIC, a, true)), POWER];
      const { symbol = String(op), subscripts = 0 } = notation ?? {};
      const low = args.slice(0, subscripts).map((arg) => at(LOGIC, arg, true));
      const name = subscripts ? node('msub', mi(symbol), commas(low)) : mi(symbol);
      return [row(name, fenced(commas(args.slice(subscripts).map(whole)))), ATOM];
    }
  }
}

/** No one reads a longer formula off a page. */
const LARGEST = 400;

export const typeset = (formula: Formula): MathNode =>
  sizeOf(formula) > LARGEST ? mtext('(a long formula)') : at(LOGIC, formula, false);

/** In brackets if it is a sum. */
export const typesetFactor = (formula: Formula): MathNode => at(PRODUCT, formula, false);
