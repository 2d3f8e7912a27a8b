// The quick fix that defines a model's unknown names as params, with values and ranges at which it is a law.
import type { Fix, Span } from '../base/diagnostics';
import { meets, RULES } from '../families/family';
import type { Formula } from '../functions';
import { namesIn } from '../functions/tree';
import { UnnamedParameter } from '../language/familyArguments';
import type { Distribution, Model } from '../language/model';
import { UndefinedName } from '../language/names';
import { parseLeniently } from '../language/parse';
import { countsOf } from '../reports/wholeParams';
import { rangeAround, usualValue } from './paramRanges';

type Rule = keyof typeof RULES;

/** Whether every variable of a model can be drawn. With `mustVary`, one whose law is a single point does not count. */
type Soundness = (text: string, mustVary?: boolean) => boolean;

/** Each trial builds a sampler, and the squiggles wait for them all. */
const MOST_PARAMS = 6;
const MOST_TRIALS = 60;

/** The likeliest first. Several are needed where parameters must be in order, as the ends of an interval. */
const VALUES: Record<Rule, number[]> = {
  real: [0, 1, 3],
  positive: [1, 2, 5],
  nonnegative: [1, 2, 5],
  skew: [0],
  stability: [1.5],
  exponent: [2],
  probability: [0.5, 0.25],
  chance: [0.5, 0.25],
  integer: [1, 6, 10],
  count: [10, 50, 5],
};
const VALUES_IN_A_FORMULA = [1, 2, 0.5, 0];

const startOf = (text: string): number => Math.max(0, text.search(/^[ \t]*[^#\s]/m));

const rangeClause = ([low, high]: number[] = []): string => (low < high ? ` in [${low}, ${high}]` : '');

const linesOf = (names: string[], values: number[], ranges: number[][] = []): string =>
  names.map((name, i) => `param ${name} = ${values[i]}${rangeClause(ranges.at(i))}\n`).join('');

/** A family's parameter that still needs its name is a fault of its own. For a trial, it gets the first that is offered. */
function withParametersNamed(text: string, most = MOST_PARAMS): string {
  const fix = most > 0 && parseLeniently(text).errors.find((error) => error instanceof UnnamedParameter)?.fixes[0];
  return fix
    ? withParametersNamed(text.slice(0, fix.span.start) + fix.text + text.slice(fix.span.end), most - 1)
    : text;
}

const defining = (text: string, names: string[], values: number[]): string =>
  withParametersNamed(text.slice(0, startOf(text)) + linesOf(names, values) + text.slice(startOf(text)));

/** The first name, and the others that look like no slip. The model is read with all of them defined. */
function unknownNames(text: string, first: string): { names: string[]; model: Model } {
  for (const names = [first]; ;) {
    const { model, errors } = parseLeniently(
      defining(
        text,
        names,
        names.map(() => 1),
      ),
    );
    const next = errors
      .map((error) =>
        error instanceof UndefinedName && error.fixes.every((fix) => names.includes(fix.text))
          ? error.offer
          : undefined,
      )
      .find((offer) => offer && !offer.product && !names.includes(offer.param));
    if (!next || names.length === MOST_PARAMS) return { names, model };
    names.push(next.param);
  }
}

function argumentsOf(law?: Distribution): [Formula, Rule][] {
  if (law?.kind === 'mixture')
    return law.parts.flatMap((part): [Formula, Rule][] => [[part.weight, 'probability'], ...argumentsOf(part.law)]);
  return law?.kind === 'family' ? law.args.map(({ formula }, i) => [formula, law.family.parameters[i].rule]) : [];
}

/** The rule of the first argument that a name stands for. A part of an argument has a rule only if that is a count. */
function ruleOf(name: string, { statements }: Model): Rule | undefined {
  const laws = statements.flatMap((each) => [
    'distribution' in each ? each.distribution : undefined,
    each.kind === 'draw' ? each.method?.proposal : undefined,
  ]);
  const counts = statements.flatMap(countsOf).flatMap((count): [Formula, Rule][] => (count ? [[count, 'count']] : []));
  const uses = [...laws.flatMap(argumentsOf), ...counts].filter(([formula]) => namesIn(formula).has(name));
  return (uses.find(([{ kind }]) => kind === 'name') ?? uses.find(([, rule]) => rule === 'count'))?.[1];
}

function valuesFor(name: string, rule: Rule | undefined): number[] {
  const usual = usualValue(name);
  const fits = usual !== undefined && (!rule || meets(usual, RULES[rule]));
  return [...new Set([...(fits ? [usual] : []), ...(rule ? VALUES[rule] : VALUES_IN_A_FORMULA)])];
}

/** Every way to take one of each list, in the order of the sum of their places. */
function combinations(lists: number[][]): number[][] {
  const all = lists.reduce(
    (heads, list) =>
      heads.flatMap(({ values, rank }) => list.map((value, i) => ({ values: [...values, value], rank: rank + i }))),
    [{ values: [] as number[], rank: 0 }],
  );
  return all.sort((a, b) => a.rank - b.rank).map(({ values }) => values);
}

function paramLines(text: string, first: string, isSound: Soundness): [names: string[], lines: string] {
  const { names, model } = unknownNames(text, first);
  const rules = names.map((name) => ruleOf(name, model));
  const holds = (values: number[]): boolean => isSound(defining(text, names, values));
  const trials = combinations(names.map((name, i) => valuesFor(name, rules[i]))).slice(0, MOST_TRIALS);
  // If none holds, something else is wrong too, and the rules alone decide.
  const found = trials.find((each) => isSound(defining(text, names, each), true)) ?? trials.find(holds);
  const values = found ?? trials[0];
  const ranges: number[][] = [];
  for (const [i, name] of names.entries()) {
    const rule = rules[i] && RULES[rules[i]];
    // An end must hold beside either end of each earlier slider, or two could be dragged past each other.
    const others = [values, ...ranges.flatMap((range, j) => range.map((end) => values.with(j, end)))];
    const holdsAt = (x: number): boolean =>
      (!rule || meets(x, rule)) && (!found || others.every((each) => holds(each.with(i, x))));
    ranges.push(rangeAround({ name, value: values[i], isWhole: Boolean(rule && 'isWhole' in rule) }, holdsAt));
  }
  return [names, linesOf(names, values, ranges)];
}

/** `span` is that of the unknown word. */
export function definingFix(
  text: string,
  span: Span,
  { param, product }: NonNullable<UndefinedName['offer']>,
  isSound: Soundness,
): Fix {
  const start = startOf(text);
  const upToWord = text.slice(start, span.start) + (product ?? '');
  const rewritten = product ? text.slice(0, start) + upToWord + text.slice(span.end) : text;
  const [names, lines] = paramLines(rewritten, param, isSound);
  const listed = names.map((name) => `"${name}"`).join(', ');
  const what = names.length > 1 ? 'params with sliders' : 'a param with a slider';
  return product
    ? {
        title: `Change to "${product}", and define ${listed} as ${what}`,
        span: { start, end: span.end },
        text: lines + upToWord,
      }
    : { title: `Define ${listed} as ${what}`, span: { start, end: start }, text: lines };
}
