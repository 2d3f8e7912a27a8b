// A family whose parameters are drawn, by its classic method on standard normals and exponentials from fixed ziggurats.
import type { Variates } from '../../families/variates';
import { Kernel, type Key } from '../../kernel/kernel';
import { BLOCK } from '../../kernel/layout';
import type { Draw, FamilyDistribution } from '../../language/model';
import { parseModel } from '../../language/parse';
import type { Bindings } from '../../language/resolve';
import type { DensityLaw } from '../../laws/density/densityLaw';
import { lazy } from '../../lazy';
import { fixedLaw } from '../../model/fixedLaw';
import { DrawnParameters } from '../../model/parameters';
import { Feed } from '../feed';
import { ZigguratSampler } from '../ziggurat/sampler';
import { buildTable } from '../ziggurat/table';
import { gather, type Stage } from './stage';

function standard(text: string): (stream: number) => Feed {
  const table = lazy(() =>
    buildTable(fixedLaw((parseModel(text).statements[0] as Draw).distribution, 'x', new Map()) as DensityLaw, 2048),
  );
  return (stream) => {
    const sampler = lazy(() => new ZigguratSampler(table()));
    return new Feed({ draw: (key, count) => sampler().draw(key, count) }, stream);
  };
}

const normals = standard('x ~ Normal(0, 1)');
const exponentials = standard('x ~ Exponential(rate = 1)');

class Feeds implements Variates {
  private readonly kernel = new Kernel();
  private readonly normals = normals(1);
  private readonly exponentials = exponentials(2);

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

export function familyStage(distribution: FamilyDistribution, bindings: Bindings, names: string[]): Stage {
  const parameters = new DrawnParameters(distribution, bindings, names);
  const { inputs, values } = parameters;
  const { draw } = distribution.family;
  const variates = new Feeds();
  const output = new Float64Array(BLOCK);
  return (key, count, parents) => {
    variates.restart(key);
    for (let i = 0; i < count; i++) {
      gather(parents, i, inputs);
      parameters.update();
      output[i] = draw(variates, values[0], values[values.length - 1]);
    }
    return output.subarray(0, count);
  };
}
