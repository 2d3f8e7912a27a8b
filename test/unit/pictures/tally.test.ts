import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Tally } from '../../../src/core/pictures/tally';

test('a tally counts every value into its bin, whatever its axis', () => {
  const number = fc.oneof(fc.double({ noNaN: true }), fc.integer({ min: -9, max: 9 }));
  const scale = fc.constantFrom({ kind: 'linear' }, { kind: 'log' }, { kind: 'asinh', centre: 2, width: 0.1 });
  const property = fc.property(fc.array(number), fc.array(number), scale, fc.nat(8), (cuts, values, chosen, to) => {
    const edges = [...new Set(cuts.filter(Number.isFinite).map((x) => x + 0))].sort((a, b) => a - b);
    const tally = new Tally(edges, { scale: chosen, from: 1, to: 1 + to });
    tally.add(Float64Array.from(values));
    const wanted = [...edges, Infinity].map(
      (_, bin) => values.filter((x) => edges.filter((edge) => edge < x).length === bin).length,
    );
    expect(tally.countsBetween(edges)).toEqual(wanted);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
