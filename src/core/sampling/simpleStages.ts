// The stages that need no envelope: transforms, weights that are drawn, and slices of a joint table.
import { Refusal } from '../base/diagnostics';
import { firstOutside } from '../formula/columns';
import { Evaluator, faultInWords } from '../formula/evaluate';
import { reduce } from '../formula/reduce';
import { substitute } from '../functions/tree';
import { Kernel } from '../kernel/kernel';
import { gather, type Stage } from '../kernel/sampler';
import type { Transform, WeightsDistribution } from '../language/model';
import type { Bindings } from '../language/resolve';
import type { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { checkWeights } from '../model/fixedLaw';
import { readerOf } from '../model/parameters';
import { sum } from '../numerics/doubles';
import { aliasTable } from '../samplers/alias';
import { columnOf } from './stage';

export function transformStage({ formula, targets }: Transform, bindings: Bindings, names: string[]): Stage {
  const compute = columnOf(formula, bindings, names);
  return (_, count, parents) => {
    const output = compute(parents, count);
    const stray = firstOutside(output, count, -Infinity, Infinity);
    if (stray < 0) return output.subarray(0, count);
    const evaluator = new Evaluator(reduce(substitute(formula, bindings)), names);
    gather(parents, stray, evaluator.inputs);
    throw new Refusal(`${targets[0].name} ${faultInWords(evaluator, names)}`, formula.span);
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

/** One axis of a table, given the earlier ones: an alias table for each slice, made when it is first needed. */
export function sliceStage(lawGiven: (values: number[]) => DiscreteLaw, shape: number[]): Stage {
  const length = shape[shape.length - 1];
  const size = shape.reduce((a, b) => a * b);
  // The slices share these, since there may be a million of them.
  const [thresholds, own, aliases] = [new Float64Array(size), new Uint32Array(size), new Uint32Array(size)];
  const columns = new Uint32Array(size / length);
  const kernel = new Kernel();
  return (key, count, parents) => {
    const output = kernel.reseed(key).uniforms(count);
    for (let i = 0; i < count; i++) {
      let slice = 0;
      for (let axis = 0; axis < parents.length; axis++) slice = slice * shape[axis] + parents[axis][i];
      const start = slice * length;
      if (columns[slice] === 0) {
        const { places, masses } = lawGiven(parents.map((column) => column[i]));
        const table = aliasTable(masses);
        columns[slice] = places.length;
        thresholds.set(table.thresholds, start);
        own.set(places, start);
        aliases.set(
          table.aliases.map((alias) => places[alias]),
          start,
        );
      }
      const position = output[i] * columns[slice];
      const column = start + Math.floor(position);
      output[i] = position % 1 < thresholds[column] ? own[column] : aliases[column];
    }
    return output;
  };
}
