// A family whose parameters are drawn, by a multiply-add or its classic method, on draws from fixed ziggurats.
import { lazy } from '../base/lazy';
import type { Family, Parameter } from '../families/family';
import type { Variates } from '../families/variates';
import { firstOutside } from '../formula/columns';
import { DrawBuffer } from '../kernel/drawBuffer';
import { Kernel, type Key } from '../kernel/kernel';
import { BLOCK } from '../kernel/layout';
import { gather, type Sampler, type Stage } from '../kernel/sampler';
import type { Draw, FamilyDistribution } from '../language/model';
import { parseModel } from '../language/parse';
import { parameterFormulas, type Bindings } from '../language/resolve';
import type { DensityLaw } from '../laws/density/densityLaw';
import { drawsIn, fixedLaw } from '../model/fixedLaw';
import { DrawnParameters } from '../model/parameters';
import { Passes } from '../samplers/ziggurat/pass';
import { ZigguratSampler } from '../samplers/ziggurat/sampler';
import { buildTable, FASTEST_LAYERS } from '../samplers/ziggurat/table';
import { columnOf } from './stage';

const standardPasses = new Map<string, Passes>();

/** A sampler of a family with its default parameters. Its table is built when it is first needed, once for all. */
function standard(family: string): Sampler {
  const sampler = lazy(() => {
    const { distribution } = parseModel(`x ~ ${family}`).statements[0] as Draw;
    const passes =
      standardPasses.get(family) ??
      new Passes(buildTable(fixedLaw(distribution, 'x', new Map()) as DensityLaw, FASTEST_LAYERS));
    standardPasses.set(family, passes);
    return new ZigguratSampler(passes.table, passes);
  });
  return { draw: (key, count) => sampler().draw(key, count) };
}

class BufferedVariates implements Variates {
  private readonly kernel = new Kernel();
  private readonly normals = new DrawBuffer(standard('Normal'), 1);
  private readonly exponentials = new DrawBuffer(standard('Exponential'), 2);

  restart(key: Key): void {
    this.kernel.reseed(key);
    this.normals.restart(key);
    this.exponentials.restart(key);
  }

  uniform(): number {
    return this.kernel.uniform();
  }

  normal(): number {
    return this.normals.next();
  }

  exponential(): number {
    return this.exponentials.next();
  }
}

function shiftAndScale(values: Float64Array, location: Float64Array, scale: Float64Array): Float64Array {
  for (let i = 0, count = values.length; i < count; i++) values[i] = location[i] + scale[i] * values[i];
  return values;
}

/** A stage whose parents are the family's parameters. */
function fillerOf({ name, draw }: Family): Stage {
  if (draw === 'shiftAndScale') {
    const sampler = standard(name);
    return (key, count, [location, scale]) => shiftAndScale(sampler.draw(key, count), location, scale);
  }
  const variates = new BufferedVariates();
  const output = new Float64Array(BLOCK);
  return (key, count, parameters) => {
    variates.restart(key);
    // A list of arguments for each draw would cost more than most draws, so the usual counts do without.
    const [a, b = a, c = a] = parameters;
    if (parameters.length <= 3) for (let i = 0; i < count; i++) output[i] = draw(variates, a[i], b[i], c[i]);
    else for (let i = 0; i < count; i++) output[i] = draw(variates, ...parameters.map((column) => column[i]));
    return output.subarray(0, count);
  };
}

/** Where a parameter is plainly valid, so that a block needs no closer look. Whole numbers always do. */
const PLAINLY_VALID: Partial<Record<Parameter['rule'], [number, number]>> = {
  real: [-Infinity, Infinity],
  positive: [0, Infinity],
  nonnegative: [0, Infinity],
  probability: [0, 1],
  chance: [0, 1],
};

export function familyStage(distribution: FamilyDistribution, bindings: Bindings, names: string[]): Stage {
  const { parameters } = distribution.family;
  const checker = new DrawnParameters(distribution, bindings, names);
  const formulas = parameterFormulas(distribution);
  const computers = formulas.map((formula) => columnOf(formula, bindings, names));
  const checked = formulas.map((formula) => drawsIn([formula], bindings).length > 0);
  const fill = fillerOf(distribution.family);
  return (key, count, parents) => {
    const columns = computers.map((compute) => compute(parents, count));
    const isPlain = columns.every(
      (column, j) => !checked[j] || firstOutside(column, count, ...(PLAINLY_VALID[parameters[j].rule] ?? [0, 0])) < 0,
    );
    for (let i = 0; i < count && (!isPlain || checker.areConstrained); i++) {
      gather(parents, i, checker.inputs);
      checker.update();
    }
    return fill(key, count, columns);
  };
}
