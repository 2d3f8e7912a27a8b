// What follows "~" or "from": a formula, a table of weights or a named family, and its support.
import { insertion, Refusal } from '../base/diagnostics';
import { listInWords, plural } from '../base/format';
import { FAMILIES, familyNamed } from '../families';
import { functionNamed, type Formula } from '../functions';
import { argumentsOf, constant, isConstant, nodesOf } from '../functions/tree';
import { spanOf, type Cursor } from './cursor';
import { matchArguments, type TypedArgument } from './familyArguments';
import { parseFormula } from './formulaParser';
import type { Distribution, WeightsDistribution, WrittenInterval } from './model';
import { lawInFormula, type Scope } from './names';
import { misspelt, nearest } from './suggest';

/** A law that starts with a keyword. `parse` reads what follows that word, with the scopes of `parseDistribution`. */
interface LawForm {
  /** For the editor: a sentence about it, and a snippet of what follows the keyword. */
  help: string;
  snippet?: string;
  parse(cursor: Cursor, outer: Scope, inner: Scope): Body;
}

const formulaForm = (help: string, discrete: boolean, logarithmic: boolean): LawForm => ({
  help,
  parse(cursor, _, inner) {
    const formula = parseFormula(cursor, inner);
    if (argumentsOf(formula, 'list'))
      throw new Refusal('a list of probabilities follows the word "weights"', formula.span);
    return { kind: 'formula', formula, discrete, logarithmic };
  },
});

export const LAW_FORMS: Record<string, LawForm> = {
  density: formulaForm('A formula for the density. It need not be normalised.', false, false),
  logdensity: formulaForm('The logarithm of a density.', false, true),
  pmf: formulaForm('A formula for the probabilities of whole numbers. It need not be normalised.', true, false),
  logpmf: formulaForm('The logarithm of a pmf.', true, true),
  weights: {
    help: 'A list of weights for the values 0, 1, 2, …, or for those after "at".',
    snippet: ' [${1:5, 1, 4}]',
    parse: parseWeights,
  },
};
const KEYWORDS = Object.keys(LAW_FORMS);

/** `outer` holds the names that are already defined, and `inner` those and the variables being drawn. */
export function parseDistribution(cursor: Cursor, outer: Scope, inner: Scope, variables: number): Distribution {
  const first = cursor.peek();
  const body = parseBody(cursor, outer, inner);
  const supports: WrittenInterval[] = [];
  if (body.kind !== 'weights' && cursor.take('on', 'in')) {
    do supports.push(parseInterval(cursor, outer));
    while (cursor.take(',', '*'));
  }
  const span = cursor.since(first);
  const rank = body.kind === 'weights' ? body.shape.length : body.kind === 'family' ? 1 : variables;
  if (rank !== variables) {
    const what =
      body.kind === 'weights' ? `a table with ${rank} level${rank > 1 ? 's' : ''} of brackets` : 'a named family';
    const advice = body.kind === 'family' ? ': give each variable a statement of its own' : '';
    throw new Refusal(`${what} gives ${plural(rank, 'variable')}, not ${variables}${advice}`, span);
  }
  if (supports.length > 0 && supports.length !== variables) {
    throw new Refusal(
      `"on" needs one interval for each variable: ${variables}, not ${supports.length}`,
      supports[0].span,
    );
  }
  return withEndsFromSupport({ ...body, supports, span });
}

/** "Uniform on [0, 2]" is the uniform law on that interval, and not the standard one cut down to it. */
function withEndsFromSupport(law: Distribution): Distribution {
  if (law.kind !== 'family' || law.supports.length === 0 || law.args.some(({ formula }) => formula.span)) return law;
  const ends = [law.supports[0].from, law.supports[0].to];
  const areEnds = String(law.args.map(({ name }) => name)) === String(law.family.support);
  const isBounded = !ends.some((end) => nodesOf(end).some((node) => isConstant(node, Infinity)));
  return areEnds && isBounded
    ? { ...law, args: law.args.map(({ name }, i) => ({ name, formula: ends[i] })), supports: [] }
    : law;
}

type Body<D = Distribution> = D extends Distribution ? Omit<D, 'supports' | 'span'> : never;

function parseBody(cursor: Cursor, outer: Scope, inner: Scope): Body {
  const keyword = cursor.take(...KEYWORDS);
  if (keyword) return LAW_FORMS[keyword.text.toLowerCase()].parse(cursor, outer, inner);
  const name = cursor.peek();
  const family = name.kind === 'name' ? familyNamed(name.text) : undefined;
  if (!family) {
    const choices = listInWords([...KEYWORDS, 'a family such as Normal(0, 1)'], 'or');
    if (cursor.endsStatement()) throw cursor.unexpected(choices);
    const isFormula = name.kind !== 'name' || functionNamed(name.text) || inner.has(name.text);
    const inside = cursor
      .restOfStatement()
      .find(
        (token) =>
          token.text.length > 1 && !inner.has(token.text) && !functionNamed(token.text) && familyNamed(token.text),
      );
    if (isFormula && inside) throw lawInFormula(inside);
    if (isFormula) {
      const refusal = new Refusal('a formula needs the word "density" (or "pmf") before it', spanOf(name));
      for (const word of ['density', 'pmf'])
        refusal.fixes.push({ title: `Add "${word}"`, ...insertion(name.start, `${word} `) });
      throw refusal;
    }
    const meant = nearest(name.text, [...KEYWORDS, ...FAMILIES.map((known) => known.name)]);
    throw misspelt(`unknown family "${name.text}"`, spanOf(name), meant, `: expected ${choices}`);
  }
  cursor.next();
  const typed: TypedArgument[] = [];
  let comma: Refusal | undefined;
  const opener = cursor.take('(', '[');
  while (opener && !cursor.sees(')', ']')) {
    const label = cursor.peek(1).text === '=' ? cursor.next() : undefined;
    if (label) cursor.next();
    typed.push({ label, formula: parseFormula(cursor, outer) });
    if (!cursor.take(',')) break;
    comma ??= cursor.decimalComma(-1);
  }
  // Brackets may be those of an interval, as in Uniform[0, 1). Of whole numbers, a round one would leave its end out.
  const closers = opener?.text === '[' ? [']', ')'] : [')', ']'];
  if (opener) cursor.close(opener, ...closers.slice(0, family.discrete ? 1 : 2));
  if (opener && cursor.sees('+', '-', '*', '/', '^') && cursor.peek(1).text !== '/') throw lawInFormula(name);
  if (comma && typed.length > family.parameters.length) throw comma;
  return { kind: 'family', family, args: matchArguments(family, typed, cursor.since(name), cursor.text) };
}

export function parseInterval(cursor: Cursor, scope: Scope): WrittenInterval {
  const opener = cursor.take('[', '(', ']');
  if (!opener) throw cursor.unexpected('an interval such as [0, inf)');
  const from = parseFormula(cursor, scope);
  const comma = cursor.decimalComma();
  if (!cursor.take(',')) throw cursor.unexpected('"," and the upper end of the interval');
  const to = parseFormula(cursor, scope);
  if (comma && cursor.sees(',') && !cursor.decimalComma()) throw comma;
  const closer = cursor.close(opener, ']', ')', '[');
  return { from, to, open: [opener.text !== '[', closer.text !== ']'], span: cursor.since(opener) };
}

/** A plain number in a list can never be at fault. It needs no place, and equal ones share a node. */
function compact(entry: Formula, numbers: Map<number, Formula>): Formula {
  if (entry.kind !== 'number' || entry.symbol) return entry;
  const shared = numbers.get(entry.value) ?? constant(entry.value);
  numbers.set(entry.value, shared);
  return shared;
}

/** Adds the entries of a nested list to `entries`, and returns its shape. */
function parseList(cursor: Cursor, scope: Scope, entries: Formula[], numbers = new Map<number, Formula>()): number[] {
  const opener = cursor.take('[');
  if (!opener) throw cursor.unexpected('a list such as [5, 1, 4]');
  let inner: number[] | undefined;
  let length = 0;
  do {
    if (length > 0 && cursor.sees(']')) break;
    const first = cursor.peek();
    let shape: number[] = [];
    if (cursor.sees('[')) shape = cursor.nested(() => parseList(cursor, scope, entries, numbers));
    else entries.push(compact(parseFormula(cursor, scope), numbers));
    if (inner && String(inner) !== String(shape))
      throw new Refusal('every row of a table must be as long as the first', cursor.since(first));
    inner = shape;
    length++;
  } while (cursor.take(','));
  cursor.close(opener, ']');
  return [length, ...(inner ?? [])];
}

function parseWeights(cursor: Cursor, scope: Scope): Body<WeightsDistribution> {
  const weights: Formula[] = [];
  const shape = parseList(cursor, scope, weights);
  const at = cursor.take('at');
  if (!at) return { kind: 'weights', weights, shape };
  const values: Formula[] = [];
  const rank = parseList(cursor, scope, values).length;
  if (shape.length > 1 || rank > 1) throw new Refusal('"at" goes with a plain list of weights', cursor.since(at));
  if (values.length !== weights.length) {
    throw new Refusal(`there are ${weights.length} weights but ${values.length} values`, cursor.since(at));
  }
  return { kind: 'weights', weights, shape, values };
}
