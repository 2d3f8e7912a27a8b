// The mean of h(X) from a table, with its error. A table says nothing of what lies beyond it, so that is bounded apart.
import { Evaluator } from '../../formula/evaluate';
import { variable } from '../../functions/tree';
import { AdaptiveIntegral } from '../../numerics/adaptive';
import { NODES } from '../../numerics/chebyshev';
import { sum } from '../../numerics/doubles';
import type { Bounded, Statistic } from '../common/law';
import type { TabulatedLaw } from './tabulatedLaw';

/** Of E|h|, for each panel. It is well under the error of any table. */
const TOLERANCE = 1e-12;

/**
 * By parts, an error e(x) of the CDF moves the mean by the integral of e |dh|. That is summed over these places, which
 * are ascending and lie close together.
 */
function errorThroughCdf(law: TabulatedLaw, h: (x: number) => number, places: number[]): number {
  const heights = places.map(h);
  return sum(places.slice(1).map((x, i) => Math.abs(heights[i + 1] - heights[i]) * law.errorAt(x / 2 + places[i] / 2)));
}

/** Over the table's own range. */
export function meanOverTable(law: TabulatedLaw, statistic: Statistic): Bounded {
  const evaluator = new Evaluator(statistic(variable('x')), ['x']);
  const h = (x: number): number => evaluator.at(x).value();
  const { atoms, curve, weight } = law.parts;
  const panels = curve?.panels ?? [];
  const onAtoms = atoms?.masses.map((mass, i) => weight * mass * h(atoms.places[i])) ?? new Float64Array();
  const integrands = panels.map((panel) => (u: number) => (1 - weight) * panel.density(u) * h(panel.xOf(u)));
  const size =
    sum(onAtoms.map(Math.abs)) +
    sum(integrands.map((at) => (2 * sum(NODES.map((u) => Math.abs(at(u))))) / NODES.length));
  const integrals = integrands.map((at) => {
    const integral = new AdaptiveIntegral({ at }, { relative: 0, absolute: TOLERANCE * size });
    integral.add(-1, 1);
    return integral.finish();
  });
  const places = [...(atoms?.places ?? []), ...panels.flatMap((panel) => Array.from(NODES, (u) => panel.xOf(u)))];
  return {
    value: sum(onAtoms) + sum(integrals.map(({ value }) => value)),
    error:
      (TOLERANCE * panels.length + 4 * Number.EPSILON) * size +
      sum(integrals.map(({ shortfall }) => shortfall)) +
      errorThroughCdf(law, h, [...Float64Array.from(places).sort()]),
  };
}
