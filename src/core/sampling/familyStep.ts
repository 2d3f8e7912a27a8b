// A family whose parameters are drawn: the parameters, a check of them, and then the family's recipe.
import { Refusal } from '../base/diagnostics';
import { RULES } from '../families/family';
import type { Recipe } from '../families/variates';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { apply, where, ZERO } from '../functions/algebra';
import type { Expression } from '../functions/primitives';
import { call, constant, substitute, variable } from '../functions/tree';
import { formulaStep } from '../kernel/formulas';
import { loops } from '../kernel/loops';
import { independently } from '../kernel/sequence';
import { gather, samplerStep, type Step } from '../kernel/steps';
import { locationAndScale } from '../language/members/laws';
import type { FamilyDistribution } from '../language/model';
import { fromTemplate, parameterFormulas, type Bindings } from '../language/resolve';
import { DrawnParameters } from '../model/parameters';
import type { Graph } from '../model/graph';
import { standardMember } from '../model/standard';
import { plainSampler, shiftedAndScaled } from '../samplers/plain';
import { startsWithSmallTables } from './quickest';
import { recipeStep } from './recipes';

function nanOutside(x: Expression, low: number, high: number): Expression {
  const ifLess = (a: Expression, b: Expression, yes: Expression): Expression =>
    where(apply('<', a, b), yes, constant(NaN));
  // A comparison is NaN already where x is not finite.
  return ifLess(constant(low), x, high < Infinity ? ifLess(x, constant(high), ZERO) : ZERO);
}

/** Refuses the first row whose `test` is outside a range, by default that of a true condition. `explain` says why. */
export const guardStep = (
  test: string,
  parents: string[],
  explain: (values: Float64Array) => void,
  [low, high] = [0, 2],
): Step => ({
  inputs: [test, ...parents],
  outputs: [],
  lower: formulaStep({ name: test, expression: nanOutside(variable(test), low, high) }).lower,
  stage(_, count, [column, ...given]) {
    const row = loops().firstOutside(column, count, low, high);
    if (row === count) return;
    const values = new Float64Array(given.length);
    gather(given, row, values);
    explain(values);
    throw new Refusal(
      'a parameter that is drawn came out at the very edge of its range, where rounding takes it outside',
    );
  },
});

/** What the drawn parameters must meet, besides each lying in its range. */
export function conditionsOn({ family }: FamilyDistribution, scope: Bindings): Formula[] {
  const { parameters, support, constraint, discrete } = family;
  const rules = parameters.flatMap(({ name, rule }) => {
    const value = scope.get(name) as Formula;
    return 'isWhole' in RULES[rule] ? [call('==', value, call('floor', value))] : [];
  });
  const [from, to] = support.map((end) => fromTemplate(end, scope));
  const isBounded = support.every((end) => scope.has(end));
  return [
    ...rules,
    ...(isBounded ? [call(discrete ? '<=' : '<', from, to)] : []),
    ...(constraint ? [fromTemplate(constraint, scope)] : []),
  ];
}

/** `standardStep` draws the standard member into a column, in place of the quickest way. */
export function familyStep(
  graph: Graph,
  name: string,
  distribution: FamilyDistribution,
  parents: string[],
  standardStep?: (column: string) => Step,
): Step {
  const { bindings, atoms } = graph;
  const { family } = distribution;
  const checker = new DrawnParameters(distribution, bindings, parents);
  const explain = (values: ArrayLike<number>): void => {
    checker.inputs.set(values);
    checker.update();
  };
  const steps: Step[] = [];
  const scope = new Map<string, Formula>();
  parameterFormulas(distribution).forEach((formula, i) => {
    const [parameter, expression] = [family.parameters[i].name, reduce(substitute(formula, bindings))];
    const column = `${name} ${parameter}`;
    scope.set(parameter, expression.kind === 'call' ? variable(column) : expression);
    if (expression.kind === 'call')
      steps.push(formulaStep({ name: column, expression, mayHaveAtoms: (node, args) => atoms.inNode(node, args) }));
    if (expression.kind !== 'number')
      steps.push(
        guardStep(
          expression.kind === 'name' ? expression.name : column,
          parents,
          explain,
          RULES[family.parameters[i].rule].range,
        ),
      );
  });
  const isValid = reduce(conditionsOn(distribution, scope).reduce((all, each) => call('*', all, each), constant(1)));
  if (isValid.kind !== 'number' || isValid.value !== 1)
    steps.push(
      formulaStep({ name: `${name} valid`, expression: isValid }),
      guardStep(`${name} valid`, parents, explain),
    );

  const member = standardMember(distribution, bindings);
  const [location, scale] = locationAndScale(family, scope).map(reduce);
  const quickest = (standard: string): Step =>
    member
      ? samplerStep(standard, plainSampler(member, startsWithSmallTables(graph)))
      : recipeStep(family.draw as Recipe, scope, standard);
  steps.push(shiftedAndScaled(name, location, scale, standardStep ?? quickest));
  return independently(steps, [name], parents);
}
