// The law of one member of a family. Those that differ only in location and scale share one analysis.
import { memoised } from '../../base/lazy';
import { meets, RULES, type Family } from '../../families/family';
import { Evaluator } from '../../formula/evaluate';
import { reduce } from '../../formula/reduce';
import { withFactorialsCancelled } from '../../formula/stirling';
import type { Formula } from '../../functions';
import type { Expression } from '../../functions/primitives';
import { call, constant, namesIn, substitute, variable } from '../../functions/tree';
import { checkLogMass } from '../../laws/density/integrate';
import { FamilyLaw } from '../../laws/derived/familyLaw';
import { formulaLaw, type FixedLaw } from '../../laws/fixedLaw';
import { expand, fromTemplate, supportOf, type Bindings, type Expanded } from '../resolve';

/** A law with the formula that it came from. A table of weights has none. */
export interface LawAndFormula {
  law: FixedLaw;
  expression?: Expression;
}

export function analysed({ formula, supports, discrete }: Expanded, name: string, bindings: Bindings): LawAndFormula {
  const [typed, support] = [reduce(substitute(formula, bindings)), supportOf(supports, bindings, discrete)];
  const expression = discrete ? withFactorialsCancelled(typed, name, support[1]) : typed;
  const law = formulaLaw(expression, name, support, discrete);
  checkLogMass(law.logMass);
  return { law, expression };
}

/** A slider on a shape makes a new member at each step, so the oldest are forgotten. */
const MOST_KEPT = 32;
const members = new Map<string, FixedLaw>();

/** `values` are the parameters in order. Left out, they are the defaults. */
export function memberOf(
  family: Family,
  values = family.parameters.map((parameter) => parameter.default ?? NaN),
): FixedLaw {
  const key = `${family.name} ${values}`;
  const args = family.parameters.map(({ name }, i) => ({ name, formula: constant(values[i]) }));
  const written = { kind: 'family' as const, family, args, supports: [], span: { start: 0, end: 0 } };
  const law = members.get(key) ?? analysed(expand(written, 'x', new Map()), 'x', new Map()).law;
  members.delete(key);
  members.set(key, law);
  if (members.size > MOST_KEPT) members.delete([...members.keys()][0]);
  return law;
}

export function locationAndScale({ locationScale = ['0', '1'] }: Family, parameters: Bindings): [Formula, Formula] {
  return [fromTemplate(locationScale[0], parameters), fromTemplate(locationScale[1], parameters)];
}

/** Each parameter as a variable of its own name. */
export const symbolsOf = ({ parameters }: Family): Map<string, Formula> =>
  new Map(parameters.map(({ name }) => [name, variable(name)]));

/** The parameters that give the location, and those that give the scale. */
export const movingParameters = memoised((family: Family) => locationAndScale(family, symbolsOf(family)).map(namesIn));

/** Those of the standard member: the same shapes, and the defaults for the rest. */
export function standardValues(family: Family, values: Formula[]): Formula[] {
  return family.parameters.map(({ name, default: usual }, i) =>
    movingParameters(family).some((names) => names.has(name)) ? constant(usual ?? NaN) : values[i],
  );
}

/** One of a family's formulas, as a function of its parameters in order. */
export function templateFunction(family: Family, template: string): (values: number[]) => number {
  const symbols = symbolsOf(family);
  const evaluator = new Evaluator(reduce(fromTemplate(template, symbols)), [...symbols.keys()]);
  return (values) => (evaluator.inputs.set(values), evaluator.value());
}

/** A family's two tails as a function of x and its parameters, if its CDF has a closed form. */
export function tailsOf({ tails, cdf, parameters }: Family): Family['tails'] {
  if (tails || !cdf) return tails;
  const names = ['x', ...parameters.map(({ name }) => name)];
  const [inputs, below] = [
    new Float64Array(names.length),
    fromTemplate(cdf, new Map(names.map((name) => [name, variable(name)]))),
  ];
  const sides = [below, call('-', constant(1), below)].map((formula) => new Evaluator(reduce(formula), names, inputs));
  return (...values) => {
    inputs.set(values);
    return [sides[0].value(), sides[1].value()];
  };
}

/** The ends of a member's support. Undefined if no member has these parameters, though a count may be a fraction. */
export const supportsOf = memoised((family: Family) => {
  const [from, to, holds] = [...family.support, family.constraint ?? '1'].map((each) => templateFunction(family, each));
  return (values: number[]): [number, number] | undefined => {
    const areInRange = family.parameters.every(({ rule }, i) => meets(values[i], { ...RULES[rule], isWhole: false }));
    if (!areInRange || holds(values) !== 1) return undefined;
    const ends: [number, number] = [from(values), to(values)];
    return (family.discrete ? ends[0] <= ends[1] : ends[0] < ends[1]) ? ends : undefined;
  };
});

/** The members of a family whose CDF has a closed form. They need no analysis. */
export const closedMembersOf = memoised((family: Family) => {
  const tails = tailsOf(family);
  const areWhole = (values: number[]): boolean =>
    family.parameters.every(({ rule }, i) => meets(values[i], RULES[rule]));
  return (
    tails &&
    ((values: number[]): FamilyLaw | undefined => {
      const support = areWhole(values) ? supportsOf(family)(values) : undefined;
      return support && new FamilyLaw({ discrete: family.discrete, tails }, values, support);
    })
  );
});
