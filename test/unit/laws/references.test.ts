// Laws, tables and draws against outside values: 40-digit quadrature, closed forms and SciPy.
import { describe, expect, test } from 'vitest';
import { momentsOf } from '../../../src/core/laws/common/moments';
import { table } from '../../../src/core/reports/table';
import { buildSegments, measureError } from '../../../src/core/samplers/inversion/table';
import decreasing from '../../fixtures/decreasing.json';
import families from '../../fixtures/families.json';
import shapes from '../../fixtures/shapes.json';
import { expectCdf, expectCounts, expectFit, expectNear } from '../../support/assertions';
import { drawsOf, planOf } from '../../support/draws';

describe.each([...decreasing, ...shapes, ...families])(
  '$name',
  ({ model, cdf, logMass, tolerance = 1e-9, tables = [], mean, variance }) => {
    const plan = planOf(model);

    test('has the reference constant, CDF, quantiles and moments', () => {
      const law = plan.law();
      expect(law.warnings).toEqual([]);
      if (logMass !== undefined) expect(Math.abs(law.logMass - logMass)).toBeLessThan(tolerance);
      expectCdf(law, cdf, tolerance);
      for (const [, p] of cdf) expect(law.cdf(law.quantile(p))).toBeGreaterThan(p - 1e-7);
      for (const [name, wanted] of Object.entries({ mean, variance })) {
        if (wanted === null) expect(momentsOf(law)[name]).toBeNull();
        else if (wanted !== undefined) expectNear(momentsOf(law)[name], wanted, 1e-6);
      }
    });

    test('is drawn rightly by every method', () => {
      for (const { name } of plan.methods()) {
        expectFit(drawsOf(plan.build({ method: name }).sampler, name === 'bisection' ? 3000 : 200_000), cdf);
      }
    });

    test.runIf(plan.methods()[0].name === 'ziggurat')(
      'has ziggurats whose outcomes are as predicted, and an accurate inverse',
      () => {
        for (const layers of [2, 5, 64]) {
          const { sampler, setup } = plan.build({ layers });
          const { expected } = setup.table;
          expectFit(drawsOf(sampler, 50_000), cdf);
          const counts = sampler.takeCounts().outcomes;
          expectCounts(
            Object.keys(expected).map((name) => counts[name]),
            Object.values(expected),
          );
        }
        expect(measureError(plan.law(), buildSegments(plan.law()))).toBeLessThan(1e-10);
      },
    );

    test.each(tables)('has the reference table of $layers layers', (wanted) => {
      const got = table({ text: model, layers: wanted.layers }, plan);
      expect(got.x).toHaveLength(wanted.layers);
      expectNear(got.x.at(-1), wanted.lastX);
      expectNear(got.area, wanted.area);
      expectNear(got.baseRectangleProbability, wanted.baseRectangleProbability);
      for (const side of ['x', 'y']) wanted[side]?.forEach((value, k) => expectNear(got[side][k], value));
      for (const [name, p] of Object.entries(wanted.expected)) expect(got.expected[name]).toBeCloseTo(p, 9);
    });
  },
);
