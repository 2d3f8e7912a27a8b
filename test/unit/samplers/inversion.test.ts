import { expect, test } from 'vitest';
import { inverseByBisection } from '../../../src/core/samplers/inversion/bisection';
import { expectNear } from '../../support/assertions';
import { lawOf, planOf } from '../../support/draws';

test('bisection is right to 1e-12, at any scale', () => {
  for (const u of [1e-3, 0.3, 0.9, 1 - 2 ** -20]) {
    expectNear(inverseByBisection(lawOf('x ~ density exp(-x/1e-12) on [0, inf)'))(u), -1e-12 * Math.log1p(-u), 1e-12);
    expectNear(inverseByBisection(lawOf('x ~ density x^-2 on [1, inf)'))(u), 1 / (1 - u), 1e-12);
  }
});

test('the inverse is monotone, within 1e-10 in u of a closed form, and never in a gap', () => {
  const { sampler } = planOf('x ~ density max(0, abs(x) - 1) on [-2, 2] using inversion').build({});
  const cdf = (x) => (1 + Math.sign(x) * (Math.abs(x) - 1) ** 2) / 2;
  const nearTheGap = Array.from({ length: 2000 }, (_, i) => 0.5 + (i - 999.5) * 1e-11);
  const us = [...Array.from({ length: 2000 }, (_, i) => (i + 0.37) / 2000), ...nearTheGap, 1e-15, 1 - 1e-15].sort(
    (a, b) => a - b,
  );
  const xs = [...sampler.invert(us)];
  expect(xs).toEqual(xs.toSorted((a, b) => a - b));
  expect(xs.filter((x, i) => Math.abs(x) < 1 || Math.abs(cdf(x) - us[i]) > 1e-10)).toEqual([]);
});
