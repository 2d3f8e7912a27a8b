// What a name in a formula stands for. A model's own names hide the built-in ones.
import { Refusal } from '../base/diagnostics';
import { familyNamed } from '../families';
import { FUNCTION_NAMES, functionNamed, type Formula } from '../functions';
import { spanOf } from './cursor';
import { OTHER_SPELLING } from './latex/words';
import { misspelt, nearest } from './suggest';
import type { Token } from './tokens';

export interface Scope {
  has(name: string): boolean;
  keys(): Iterable<string>;
  get?(name: string): unknown;
}

/** A function that a model defines. It has no formula until its statement has ended. */
export class Helper {
  constructor(
    readonly parameters: string[],
    readonly formula?: Formula,
  ) {}
}

/** A list that a model has given a name, as in "obs = [3, 5, 7]". */
export class NamedList {
  constructor(readonly entries: Formula[]) {}
}

export function helperIn(scope: Scope, name: string): Helper | undefined {
  const found = scope.get?.(name);
  return found instanceof Helper ? found : undefined;
}

export const extended = (scope: Scope, names: string[]): Scope => ({
  has: (name) => names.includes(name) || scope.has(name),
  keys: () => [...names, ...scope.keys()],
  get: (name) => (names.includes(name) ? undefined : scope.get?.(name)),
});

/** The scope's own spelling of a name. A Greek letter may be spelled out, and a subscript may lack its "_". */
export function spelledIn(scope: Scope, name: string): string | undefined {
  if (scope.has(name)) return name;
  const [stem, ...rest] = name.split('_');
  return [stem, OTHER_SPELLING.get(stem) ?? stem]
    .flatMap((each) => [[each, ...rest].join('_'), each + rest.join('')])
    .find((each) => scope.has(each));
}

/** Words that end a formula, unless the model has given one a meaning. */
export const CLAUSES = ['for', 'edges', 'column', 'smooth', 'decimal', 'thousands', 'skip', 'keep'];

/** Words that end a formula, and so cannot be names. */
export const RESERVED = [
  'on',
  'at',
  'in',
  'using',
  'from',
  'bound',
  'layers',
  'tail',
  'and',
  'or',
  'not',
  'if',
  'else',
  'param',
];

const CONSTANTS = new Map(Object.entries({ e: Math.E, pi: Math.PI, inf: Infinity }));
const CONSTANT_SYNONYMS = new Map(Object.entries({ π: 'pi', m_pi: 'pi', m_e: 'e', infinity: 'inf', infty: 'inf' }));

/** Functions of other languages that are not read, each with what to write. */
const INSTEAD: [RegExp, string][] = [
  [/^sinc$/i, 'libraries disagree on it, so write sin(x)/x or sin(pi*x)/(pi*x)'],
  [/^(heaviside|step)$/i, 'write a condition such as (x > 0)'],
  [/pdf$|pmf$|\.\w+$/, 'write out the formula, or name the family, as in "pdf(Normal(0, 1), x)"'],
];

export function constantNamed(name: string): { value: number; symbol: string } | undefined {
  const symbol = CONSTANT_SYNONYMS.get(name.toLowerCase()) ?? name.toLowerCase();
  const value = CONSTANTS.get(symbol);
  return value === undefined ? undefined : { value, symbol };
}

/** The known names that were run together, as in "2πx" or "ax". */
export function factorsOf(word: string, scope: Scope): string[] | undefined {
  if (word.length > 12) return undefined;
  if (spelledIn(scope, word) || constantNamed(word) || functionNamed(word)) return [word];
  for (let cut = word.length - 1; cut > 0; cut--) {
    const head = word.slice(0, cut);
    const rest = (spelledIn(scope, head) ?? constantNamed(head)) && factorsOf(word.slice(cut), scope);
    if (rest) return [head, ...rest];
  }
  return undefined;
}

export function lawInFormula(token: Token): Refusal {
  const { text } = token;
  return new Refusal(
    `${text} is a law, and cannot stand in a formula: for its density write pdf(${text}(…), x); or draw it first, as in "z ~ ${text}(…)", and compute with z`,
    spanOf(token),
  );
}

/** A name that could be a param. */
export class UndefinedName extends Refusal {
  word = '';
  /** The param that an editor may offer to define. It may be the first letter of the word, which then becomes a product. */
  offer?: { param: string; product?: string };
}

export function unknownName(token: Token, isCalled: boolean, scope: Scope, text: string): Refusal {
  // In LaTeX a bracket after a letter is far more often a product than a call.
  const isCall = isCalled && !(token.isLatex && (token.text.length < 3 || OTHER_SPELLING.has(token.text)));
  const [{ message, span, fixes }, offer] = explained(token, isCall, scope, text);
  const refusal = isCall
    ? new Refusal(message, span)
    : Object.assign(new UndefinedName(message, span), { word: token.text, offer });
  refusal.fixes.push(...fixes);
  return refusal;
}

/** Only a call is a slip for a function. A letter, Greek or with an index, is a name of its own, unless only its case is off. */
function nearestKnown(name: string, isCalled: boolean, scope: Scope): string {
  const known = [...scope.keys(), ...CONSTANTS.keys(), ...(isCalled ? FUNCTION_NAMES : [])];
  const stem = name.replace(/_.*|\d+$/, '');
  const isSymbol = !isCalled && (stem.length === 1 || OTHER_SPELLING.has(stem));
  return nearest(
    name,
    known.filter((each) => each !== name && (!isSymbol || each.toLowerCase() === name.toLowerCase())),
  );
}

function explained(token: Token, isCalled: boolean, scope: Scope, text: string): [Refusal, UndefinedName['offer']?] {
  const [name, span] = [token.text, spanOf(token)];
  const factors = factorsOf(name, scope);
  const meant = factors ? (factors.length > 1 ? factors.join('*') : '') : nearestKnown(name, isCalled, scope);
  // A name holds only letters, digits and "_", so it is safe in a pattern.
  const definedLater = new RegExp(`(?:[\\n;]|param)[ \\t]*${name.slice(0, 100)}[ \\t]*[~=,]`, 'u').test(
    text.slice(token.end),
  );
  if (definedLater) return [new Refusal(`"${name}" is used before it is defined: move its statement up`, span)];
  if (isCalled && name.length > 1 && familyNamed(name)) return [lawInFormula(token)];
  const advice = INSTEAD.find(([pattern]) => pattern.test(name))?.[1];
  if (isCalled && advice) return [new Refusal(`unknown function "${name}": ${advice}`, span)];
  if (isCalled) return [misspelt(`unknown function "${name}"`, span, meant)];
  // An unknown letter that is run together with a known name, as in λx, is a param and a product.
  const [letter, ...rest] = name;
  const others =
    /\p{L}/u.test(letter) && !factors && rest.length > 0 && rest[0] !== '_' && !OTHER_SPELLING.has(name)
      ? factorsOf(rest.join(''), scope)
      : undefined;
  if (others?.some((other) => scope.has(other))) {
    const product = [letter, ...others].join('*');
    const message = `"${name}" is read as one name: write ${product}, and define ${letter} first, as in "param ${letter} = 1"`;
    return [new Refusal(message, span), { param: letter, product }];
  }
  return [
    misspelt(`unknown name "${name}"`, span, meant, `: define it first, as in "param ${name} = 1"`),
    { param: name },
  ];
}
