// Turns a family's recipe into a step of the column program.
import type { Recipe } from '../families/variates';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { variable } from '../functions/tree';
import { formulaStep } from '../kernel/formulas';
import { loops } from '../kernel/loops';
import { fillUniforms } from '../kernel/random';
import { retryRejected } from '../kernel/rejection';
import { independently } from '../kernel/sequence';
import { branch, samplerStep, type Step } from '../kernel/steps';
import { fromTemplate, type Bindings } from '../language/resolve';
import { standardSampler } from '../model/standardSampler';

/** `scope` maps each parameter to its constant or to its column. The names of its own columns start with `output`. */
export function recipeStep(recipe: string | Recipe, scope: Bindings, output: string): Step {
  const own = (name: string): string => `${output} ${name}`;
  const computed = (name: string, formula: Formula) => ({ name, expression: reduce(formula) });
  if (typeof recipe === 'string') return formulaStep(computed(output, fromTemplate(recipe, scope)));
  if ('standard' in recipe) return samplerStep(output, standardSampler(recipe.standard));

  if ('method' in recipe) {
    const { method, args } = recipe;
    return recipeStep(
      method.recipe,
      new Map(method.parameters.map((name, i) => [name, fromTemplate(args[i], scope)])),
      output,
    );
  }

  if ('search' in recipe) {
    const terms = formulaStep(...recipe.search.map((text, i) => computed(own(`${i}`), fromTemplate(text, scope))));
    const search: Step = {
      inputs: [own('u'), ...terms.outputs],
      outputs: [output],
      stage: (_, count, [u, first, a, b], [to]) => loops().search(to, count, u, first, a, b),
    };
    return independently([samplerStep(own('u'), { fill: fillUniforms }), terms, search], [output]);
  }

  if ('when' in recipe) {
    const test = computed(own('?'), fromTemplate(recipe.when, scope));
    const side = (holds: boolean): Step => recipeStep(holds ? recipe.yes : recipe.no, scope, output);
    if (test.expression.kind === 'number') return side(test.expression.value !== 0);
    const steps =
      typeof recipe.no === 'string'
        ? [formulaStep(test, computed(output, fromTemplate(recipe.no, scope))), branch(test.name, side(true))]
        : [formulaStep(test), branch(test.name, side(true), side(false))];
    return independently(steps, [output]);
  }

  const names = new Map(scope);
  const steps: Step[] = [];
  const parts = Object.entries(recipe.steps);
  parts.forEach(([name, part], i) => {
    const column = i === parts.length - 1 ? output : own(name);
    const isKept = typeof part !== 'string' || column === output;
    if (isKept) steps.push(recipeStep(part, names, column));
    names.set(name, isKept ? variable(column) : fromTemplate(part, names));
  });
  if (!recipe.until) return independently(steps, [output]);
  return retryRejected(
    independently([...steps, recipeStep(recipe.until, names, own('holds'))], [output, own('holds')]),
  );
}
