// The stages that need no envelope: transforms, weights that are drawn, and slices of a joint table.
import { Refusal } from '../base/diagnostics';
import { formatNumber, listInWords } from '../base/format';
import { firstOutside } from '../formula/columns';
import { Kernel } from '../kernel/kernel';
import { gather, type Stage } from '../kernel/sampler';
import type { Transform, WeightsDistribution } from '../language/model';
import type { Bindings } from '../language/resolve';
import type { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { checkWeights } from '../model/fixedLaw';
import { readerOf } from '../model/parameters';
import { sum } from '../numerics/doubles';
import { aliasTable, pickAlias, type AliasTable } from '../samplers/alias';
import { columnOf } from './stage';

export function transformStage({ formula, targets }: Transform, bindings: Bindings, names: string[]): Stage {
  const compute = columnOf(formula, bindings, names);
  return (_, count, parents) => {
    const output = compute(parents, count);
    const stray = firstOutside(output, count, -Infinity, Infinity);
    if (stray < 0) return output.subarray(0, count);
    const values = listInWords(names.map((name, j) => `${name} = ${formatNumber(parents[j][stray])}`));
    const fault = Number.isNaN(output[stray]) ? 'undefined (not a number)' : 'too large for a double';
    throw new Refusal(`${targets[0].name} is ${fault}${values && ` when ${values}`}`, formula.span);
  };
}

export function weightsStage(distribution: WeightsDistribution, bindings: Bindings, names: string[]): Stage {
  const inputs = new Float64Array(names.length);
  const [weightReaders, valueReaders] = [distribution.weights, distribution.values ?? []].map((list) =>
    list.map((formula) => readerOf(formula, bindings, names, inputs)),
  );
  const kernel = new Kernel();
  return (key, count, parents) => {
    const output = kernel.reseed(key).uniforms(count);
    for (let i = 0; i < count; i++) {
      gather(parents, i, inputs);
      const weights = weightReaders.map((read) => read());
      checkWeights(weights, distribution);
      let left = output[i] * sum(weights);
      const passed = weights.findIndex((weight) => (left -= weight) < 0);
      const chosen = passed < 0 ? weights.findLastIndex((weight) => weight > 0) : passed;
      output[i] = valueReaders[chosen]?.() ?? chosen;
    }
    return output;
  };
}

/** One axis of a table, given the earlier ones: an alias table for each slice. */
export function sliceStage(lawGiven: (values: number[]) => DiscreteLaw, shape: number[]): Stage {
  const slices: { law: DiscreteLaw; table: AliasTable }[] = [];
  const kernel = new Kernel();
  return (key, count, parents) => {
    const output = kernel.reseed(key).uniforms(count);
    for (let i = 0; i < count; i++) {
      let index = 0;
      for (let axis = 0; axis < parents.length; axis++) index = index * shape[axis] + parents[axis][i];
      if (!slices[index]) {
        const law = lawGiven(parents.map((column) => column[i]));
        slices[index] = { law, table: aliasTable(law.parts.map(({ weight }) => weight)) };
      }
      output[i] = slices[index].law.parts[pickAlias(slices[index].table, output[i])].at;
    }
    return output;
  };
}
