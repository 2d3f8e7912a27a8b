// What follows "~" or "from": a law in any of its forms, and its support.
import { insertion, Refusal } from '../base/diagnostics';
import { listInWords, plural } from '../base/format';
import { FAMILIES, familyNamed } from '../families';
import { functionNamed } from '../functions';
import { argumentsOf, isConstant, namesIn, nodesOf, substitute, variable } from '../functions/tree';
import { spanOf, type Cursor } from './cursor';
import { pmfOfVariable } from './familyFunctions';
import { LIBRARY_FUNCTIONS } from './libraries';
import { parseMixture } from './mixtureParser';
import type { Body, Distribution } from './model';
import { ModelFormulaParser, parseFormula } from './modelFormula';
import { extended, lawInFormula, type Scope } from './names';
import { pairForm, parseCategorical, parseData, parseWeights } from './numbersParser';
import { misspelt, nearest } from './suggest';
import { guarded, parseSupport } from './supportParser';
import type { Token } from './tokens';

/** A law that starts with a keyword. `parse` reads what follows that word, where `names` are being drawn. */
interface LawForm {
  /** For the editor: a sentence about it, and a snippet of what follows the keyword. */
  help: string;
  snippet?: string;
  parse(cursor: Cursor, outer: Scope, names: string[]): Body;
}

const formulaForm = (help: string, discrete: boolean, logarithmic: boolean): LawForm => ({
  help,
  parse(cursor, outer, names) {
    const keyword = cursor.peek(-1);
    const formula = parseFormula(cursor, extended(outer, names));
    if (!discrete && pmfOfVariable(formula, names)) {
      const word = logarithmic ? 'logpmf' : 'pmf';
      const message = `the formula holds the probabilities of a discrete family, which are no density: write "${word}"`;
      throw new Refusal(message, spanOf(keyword)).offering(word);
    }
    if (argumentsOf(formula, 'list'))
      throw new Refusal('a list of probabilities follows the word "weights"', formula.span);
    return { kind: 'formula', formula, discrete, logarithmic };
  },
});

/** The probability is p; or u, where p is a name of the model's own. */
function parseQuantile(cursor: Cursor, outer: Scope, [name]: string[]): Body {
  const first = cursor.peek();
  const free = ['p', 'u'].filter((each) => !outer.has(each));
  const formula = parseFormula(cursor, extended(outer, free));
  const used = free.filter((each) => namesIn(formula).has(each));
  if (used.length !== 1)
    throw new Refusal(
      `a quantile function is a formula in one probability, ${free.length === 1 ? `which here is ${free[0]}, since the model has a ${free[0] === 'u' ? 'p' : 'u'} of its own` : 'p'}`,
      cursor.since(first),
    );
  return {
    kind: 'quantile',
    formula: { ...substitute(formula, new Map([[used[0], variable(name)]])), span: formula.span },
  };
}

export const LAW_FORMS: Record<string, LawForm> = {
  density: formulaForm('A formula for the density. It need not be normalised.', false, false),
  logdensity: formulaForm('The logarithm of a density.', false, true),
  pmf: formulaForm('A formula for the probabilities of whole numbers. It need not be normalised.', true, false),
  logpmf: formulaForm('The logarithm of a pmf.', true, true),
  weights: {
    help: 'Weights for the values 0, 1, 2, …, or for those after "at", as a list or from a file.',
    snippet: ' [${1:5, 1, 4}]',
    parse: parseWeights,
  },
  cdf: {
    help: 'A formula for P(X ≤ x). It is scaled to run from 0 to 1, and a jump is an atom.',
    parse: (cursor, outer, names) => ({ kind: 'cdf', formula: parseFormula(cursor, extended(outer, names)) }),
  },
  quantile: { help: 'The inverse of the CDF, as a formula in p.', parse: parseQuantile },
  histogram: {
    help: 'The counts of some bins, and their edges.',
    snippet: ' [${1:30, 50, 20}] edges [${2:0, 1, 2, 5}]',
    parse: pairForm('histogram', 'edges'),
  },
  points: {
    help: 'A density through some points, joined by straight lines.',
    snippet: ' [${1:0, 2, 0}] at [${2:1, 2, 5}]',
    parse: pairForm('points', 'at'),
  },
  data: {
    help: 'Values to resample, as a list or from a file. With "smooth", a kernel density estimate.',
    snippet: ' "${1:values.csv}"',
    parse: parseData,
  },
  Categorical: {
    help: 'The values 0, 1, 2, …, with a probability for each.',
    snippet: '([${1:0.2, 0.3, 0.5}])',
    parse: parseCategorical,
  },
};
const KEYWORDS = Object.keys(LAW_FORMS);

/** `outer` holds the names that are already defined, and `names` are the variables being drawn. */
export function parseDistribution(cursor: Cursor, outer: Scope, names: string[]): Distribution {
  const [first, variables] = [cursor.peek(), names.length];
  let body = parseBody(cursor, outer, names);
  const {
    intervals: supports,
    others,
    isWhole,
  } = body.kind === 'weights'
    ? { intervals: [], others: [], isWhole: false }
    : parseSupport(cursor, outer, extended(outer, names), names);
  if (body.kind === 'formula')
    body = { ...body, formula: guarded(body.formula, others, body.logarithmic ? -Infinity : 0) };
  else if (others.length > 0)
    throw new Refusal(`here the support must be an interval, as in "for 0 < ${names[0]} < 1"`, others[0].span);
  if (isWhole && (body.kind === 'formula' ? !body.discrete : body.kind !== 'family' || !body.family.discrete))
    throw new Refusal('a support of whole numbers goes with "pmf", or with a discrete family', cursor.since(first));
  const span = cursor.since(first);
  const rank = body.kind === 'weights' ? body.shape.length : body.kind === 'formula' ? variables : 1;
  if (rank !== variables) {
    const what =
      body.kind === 'weights'
        ? `a table with ${rank} level${rank > 1 ? 's' : ''} of brackets`
        : body.kind === 'family'
          ? 'a named family'
          : 'this form of law';
    const advice = body.kind !== 'weights' ? ': give each variable a statement of its own' : '';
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

/** Whether an operator follows the brackets of the family that comes next. */
function startsMixture(cursor: Cursor): boolean {
  let ahead = 1;
  for (
    let depth = 0;
    ahead < 200 &&
    (depth += Number(/^[([{]$/.test(cursor.peek(ahead).text)) - Number(/^[)\]}]$/.test(cursor.peek(ahead).text))) > 0;
  )
    ahead++;
  return ahead > 1 && /^[-+*/^]$/.test(cursor.peek(ahead + 1).text) && cursor.peek(ahead + 2).text !== '/';
}

function parseBody(cursor: Cursor, outer: Scope, names: string[]): Body {
  const [name, inner] = [cursor.peek(), extended(outer, names)];
  const keyword = KEYWORDS.find((word) => cursor.sees(word.toLowerCase()));
  // A new keyword can still be a name of the model's own, and cdf(…) of a family is a formula.
  const isName =
    (outer.has(name.text) && /^[*/]$/.test(cursor.peek(1).text)) ||
    (keyword === 'cdf' &&
      cursor.peek(1).text === '(' &&
      /^\p{Lu}\w/u.test(cursor.peek(2).text) &&
      familyNamed(cursor.peek(2).text));
  if (keyword && !isName) return (cursor.next(), LAW_FORMS[keyword].parse(cursor, outer, names));
  const family =
    name.kind === 'name' && !(outer.has(name.text) && /^[*/]$/.test(cursor.peek(1).text))
      ? familyNamed(name.text)
      : undefined;
  if (family && !startsMixture(cursor)) return new ModelFormulaParser(cursor, outer).family(family, names[0]);
  const choices = listInWords([...KEYWORDS.slice(0, -1), 'a family such as Normal(0, 1)'], 'or');
  if (cursor.endsStatement()) throw cursor.unexpected(choices);
  const isFormula =
    name.kind !== 'name' ||
    functionNamed(name.text) ||
    inner.has(name.text) ||
    cursor.sees('pdf', 'cdf') ||
    cursor.peek(1).text === '*' ||
    LIBRARY_FUNCTIONS.some((each) => each.name === name.text);
  const rest = cursor.restOfStatement();
  const isLaw = ({ text }: Token, i: number): boolean =>
    /^\p{Lu}/u.test(text) &&
    !inner.has(text) &&
    familyNamed(text) !== undefined &&
    rest[i + 1]?.text === '(' &&
    !/^(pdf|pmf|cdf|quantile)$/.test(rest[i - 2]?.text ?? '');
  if (family && !/^\p{Lu}/u.test(name.text)) throw lawInFormula(name);
  if (
    family ||
    (isFormula &&
      !functionNamed(name.text) &&
      rest.some(isLaw) &&
      !rest.some(({ text }) => names.includes(text) && !rest.some((each) => each.text === 'for')))
  )
    return parseMixture(cursor, outer);
  const inside = rest.find((token, i) => isLaw(token, i) && token.text.length > 1 && !functionNamed(token.text));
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
