// From what was written to formulas in the variables alone: params get their values, and families their formulas.
import { Refusal, type Span } from '../base/diagnostics';
import { formatCount, formatNumber, listInWords } from '../base/format';
import { LIMITS } from '../base/limits';
import { CHI_MGF } from '../calculus/chi';
import { STABLE_DENSITY } from '../calculus/stable';
import { meets, RULES, type Family } from '../families/family';
import { Evaluator, valueOf } from '../formula/evaluate';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { call, constant, namesIn, nodesOf, substitute, variable } from '../functions/tree';
import { parseTemplate } from './formulaParser';
import type { Distribution, Draw, FamilyDistribution, FormulaDistribution, Model, WrittenInterval } from './model';
import { Helper, type Scope } from './names';
import { didYouMean } from './suggest';

export interface ParamValue {
  name: string;
  value: number;
  /** The value in the text, before any slider or `--set`. */
  written: number;
  range?: [number, number];
}

export type Bindings = ReadonlyMap<string, Formula>;

export const bindingsOf = (params: readonly ParamValue[]): Bindings =>
  new Map(params.map(({ name, value }) => [name, constant(value)]));

/** The value of a formula that may use params but no draws. `what` names it in a refusal. */
export function constantValue(formula: Formula, bindings: Bindings, what: string): number {
  const bound = substitute(formula, bindings);
  const [drawn] = namesIn(bound);
  if (drawn) throw new Refusal(`${what} must be a constant, but "${drawn}" is a variable`, formula.span);
  const value = valueOf(bound);
  if (Number.isNaN(value)) throw new Refusal(`${what} is undefined (not a number)`, formula.span);
  return value;
}

function intervalValue({ from, to, span }: WrittenInterval, bindings: Bindings): [number, number] {
  const ends = [from, to].map((end) => constantValue(end, bindings, 'an end of the interval'));
  return nonEmpty(ends[0], ends[1], span);
}

export function nonEmpty(from: number, to: number, span: Span): [number, number] {
  if (from < to) return [from, to];
  throw new Refusal(
    `the interval is empty: its lower end, ${formatNumber(from)}, is not under its upper end, ${formatNumber(to)}`,
    span,
  );
}

/** Their values are not held to their ranges. */
export function writtenParams(model: Model, overrides: Readonly<Record<string, number>>): ParamValue[] {
  const bindings = new Map<string, Formula>();
  return model.statements.flatMap((statement): ParamValue[] => {
    if (statement.kind !== 'param') return [];
    const { name } = statement.target;
    const written = constantValue(statement.value, bindings, `the param "${name}"`);
    const range = statement.range && intervalValue(statement.range, bindings);
    const value = Object.hasOwn(overrides, name) ? overrides[name] : written;
    bindings.set(name, constant(value));
    return [{ name, value, written, range }];
  });
}

export function resolveParams(model: Model, overrides: Readonly<Record<string, number>> = {}): ParamValue[] {
  const params = writtenParams(model, overrides);
  const statements = model.statements.filter((statement) => statement.kind === 'param');
  params.forEach(({ name, written, range }, i) => {
    if (range && !(written >= range[0] && written <= range[1]))
      throw new Refusal(`${name} = ${formatNumber(written)} is outside its range`, statements[i].value.span);
  });
  const names = params.map(({ name }) => name);
  const stray = Object.keys(overrides).find((name) => !names.includes(name));
  if (stray !== undefined) throw new Refusal(`the model has no param "${stray}"${didYouMean(stray, names)}`);
  return params;
}

/** The functions that only a family's table can call. */
const FOR_FAMILIES = new Map([
  ['stable', new Helper(['x', 'a', 'b'], call(STABLE_DENSITY, ...['x', 'a', 'b'].map(variable)))],
  ['chiMgf', new Helper(['k', 'y'], call(CHI_MGF, ...['k', 'y'].map(variable)))],
]);

/** A formula from a family's table, with its names replaced. */
export function fromTemplate(template: string, values: Bindings): Formula {
  const scope: Scope = {
    has: (name) => values.has(name) || FOR_FAMILIES.has(name),
    keys: () => values.keys(),
    get: (name) => FOR_FAMILIES.get(name),
  };
  return substitute(parseTemplate(template, scope), values);
}

/** The family's parameters as formulas, each converted from the form in which it was given. */
export function parameterFormulas({ family, args }: Pick<FamilyDistribution, 'family' | 'args'>): Formula[] {
  const later = new Map<string, Formula>();
  for (const [i, { name, alternatives }] of [...family.parameters.entries()].reverse()) {
    const { name: form, formula } = args[i];
    const conversion = alternatives?.[form];
    later.set(name, conversion ? fromTemplate(conversion, new Map(later).set(form, formula)) : formula);
  }
  return [...later.values()].reverse();
}

export function checkArgument(
  family: Family,
  index: number,
  name: string,
  value: number,
  span?: Span,
  when = '',
): void {
  const rule = RULES[family.parameters[index].rule];
  if (!meets(value, rule))
    throw new Refusal(
      `the ${name} of ${family.name} must be ${rule.wanted}, but it is ${formatNumber(value)}${when}`,
      span,
    );
}

const constraints = new Map<Family, Evaluator>();

export function checkConstraint({ family, span }: FamilyDistribution, values: number[]): void {
  const { name, parameters, constraint } = family;
  if (!constraint) return;
  const names = parameters.map((parameter) => parameter.name);
  const test = constraints.get(family) ?? new Evaluator(reduce(parseTemplate(constraint, new Set(names))), names);
  constraints.set(family, test);
  test.inputs.set(values);
  if (test.value() === 1) return;
  const given = listInWords(parameters.map((parameter, i) => `${parameter.name} = ${formatNumber(values[i])}`));
  throw new Refusal(`${name} needs ${constraint}, but has ${given}`, span);
}

/** Whether it may have atoms, as far as its text shows. */
export function isDiscrete(distribution: Distribution): boolean {
  switch (distribution.kind) {
    case 'family':
      return distribution.family.discrete ?? false;
    case 'formula':
      return distribution.discrete;
    case 'mixture':
      return distribution.parts.some(({ law }) => law.family.discrete);
    case 'numbers':
      return distribution.form === 'weights' || (distribution.form === 'data' && !distribution.smooth);
    case 'cdf':
    case 'quantile':
      return nodesOf(distribution.formula).some(
        (node) => node.kind === 'call' && /^(where|[<>]=?|floor|ceil|round|sign|min|max)$/.test(String(node.op)),
      );
    default:
      return true;
  }
}

/** A density or pmf in one variable, and the intervals whose intersection is its support. */
export interface Expanded {
  formula: Formula;
  discrete: boolean;
  supports: WrittenInterval[];
}

/** The family, or its wider form if the support is bounded and the arguments are not known to suit the usual one. */
function familyOn({ family, args, supports }: FamilyDistribution, bindings: Bindings): Family {
  const { boundedFormula, parameters } = family;
  if (!boundedFormula) return family;
  const valueIfFixed = (formula: Formula): number => {
    const bound = substitute(formula, bindings);
    return namesIn(bound).size === 0 ? valueOf(bound) : NaN;
  };
  const isUsual = args.every(({ formula }, i) => meets(valueIfFixed(formula), RULES[parameters[i].rule]));
  if (isUsual || supports.every(({ to }) => valueIfFixed(to) === Infinity)) return family;
  return { ...family, formula: boundedFormula, parameters: parameters.map((each) => ({ ...each, rule: 'real' })) };
}

export function expand(
  distribution: FormulaDistribution | FamilyDistribution,
  name: string,
  bindings: Bindings,
): Expanded {
  const { span, supports } = distribution;
  if (distribution.kind === 'formula') {
    const { formula, logarithmic, discrete } = distribution;
    return {
      formula: logarithmic ? { kind: 'call', op: 'exp', args: [formula], span: formula.span } : formula,
      discrete,
      supports,
    };
  }
  const { args } = distribution;
  const family = familyOn(distribution, bindings);
  args.forEach((arg, i) => {
    const bound = substitute(arg.formula, bindings);
    if (namesIn(bound).size === 0) checkArgument(family, i, arg.name, valueOf(bound), arg.formula.span);
  });
  const formulas = parameterFormulas(distribution);
  const bound = formulas.map((formula) => substitute(formula, bindings));
  if (family.constraint && bound.every((formula) => namesIn(formula).size === 0))
    checkConstraint(distribution, bound.map(valueOf));
  const values = new Map(formulas.map((formula, i) => [family.parameters[i].name, formula]));
  const [from, to] = family.support.map((end) => fromTemplate(end, values));
  const formula = fromTemplate(family.formula, values.set('x', variable(name)));
  return {
    formula,
    discrete: family.discrete ?? false,
    supports: [{ from, to, open: [false, false], span }, ...supports],
  };
}

/** The intersection of the intervals. For whole numbers both ends are included. */
export function supportOf(
  supports: readonly WrittenInterval[],
  bindings: Bindings,
  discrete: boolean,
): [number, number] {
  let [from, to] = [-Infinity, Infinity];
  for (const interval of supports) {
    const [a, b] = discrete ? wholeEnds(interval, bindings) : intervalValue(interval, bindings);
    [from, to] = [Math.max(from, a), Math.min(to, b)];
    if (discrete ? from > to : from >= to)
      throw new Refusal('this interval lies outside the support of the family', interval.span);
  }
  return [from, to];
}

function wholeEnds({ from, to, open, span }: WrittenInterval, bindings: Bindings): [number, number] {
  const [a, b] = [from, to].map((end) => constantValue(end, bindings, 'an end of the interval'));
  const [first, last] = [open[0] ? Math.floor(a) + 1 : Math.ceil(a), open[1] ? Math.ceil(b) - 1 : Math.floor(b)];
  if (first <= last && first < Infinity && last > -Infinity) return [first, last];
  throw new Refusal(`the interval is empty: no whole number lies from ${formatNumber(a)} to ${formatNumber(b)}`, span);
}

export function vectorLength({ length }: Draw, bindings: Bindings): number {
  const value = length ? constantValue(length, bindings, 'the length of a vector') : 1;
  if (Number.isInteger(value) && value >= 1 && value <= LIMITS.vectorLength) return value;
  throw new Refusal(
    `the length of a vector must be a whole number from 1 to the limit of ${formatCount(LIMITS.vectorLength)}, not ${value}`,
    length?.span,
  );
}

/** The variables in some formulas, other than `own`. */
export function drawsIn(formulas: Formula[], bindings: Bindings, own: string[] = []): string[] {
  const names = new Set<string>();
  for (const formula of formulas) if (formula.kind !== 'number') for (const name of namesIn(formula)) names.add(name);
  return [...names].filter((name) => !bindings.has(name) && !own.includes(name));
}
