import fc from 'fast-check';
import { expect, test } from 'vitest';
import { aliasTable } from '../../../src/core/samplers/alias';

test('an alias table gives each weight back', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -60, max: 0 }), { minLength: 1, maxLength: 50 }), (exponents) => {
      const total = exponents.reduce((sum, k) => sum + 1.5 ** k, 0);
      const weights = exponents.map((k) => 1.5 ** k / total);
      const { thresholds, aliases } = aliasTable(weights);
      const given = [...thresholds];
      aliases.forEach((alias, i) => (given[alias] += 1 - thresholds[i]));
      given.forEach((height, i) => expect(height / weights.length).toBeCloseTo(weights[i], 13));
    }),
    { seed: 1 },
  );
});
