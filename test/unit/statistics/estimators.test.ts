import { test } from 'vitest';
import { chiSquare } from '../../../src/core/statistics/chiSquare';
import { kernelDensity } from '../../../src/core/statistics/kde';
import { expectNear } from '../../support/assertions';
import { drawsOf, planOf } from '../../support/draws';

test('the KDE equals the sum of its kernels, far into the tails', () => {
  const sorted = drawsOf(planOf('x ~ Normal(0, 1)').build({}).sampler, 20_000).sort();
  for (const [x, y] of kernelDensity(sorted, 0.3, [0, 1.234, -4.5, 6, -7])) {
    const direct =
      sorted.reduce((sum, at) => sum + Math.exp(-(((x - at) / 0.3) ** 2) / 2), 0) /
      (20_000 * 0.3 * Math.sqrt(2 * Math.PI));
    expectNear(y, direct, 1e-4);
  }
});

test("Pearson's test on two degrees of freedom has its closed form", () => {
  const { statistic, p } = chiSquare([30, 50, 120], [0.2, 0.3, 0.5]);
  expectNear(statistic, 49 / 6);
  expectNear(p, Math.exp(-49 / 12));
});
