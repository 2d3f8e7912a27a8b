import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Refusal } from '../../../src/core/base/diagnostics';
import { aliasTable, auditAlias } from '../../../src/core/samplers/alias';
import { AuditFailure } from '../../../src/core/samplers/audit';
import { auditSegments, buildSegments } from '../../../src/core/samplers/inversion/table';
import { auditZiggurat } from '../../../src/core/samplers/ziggurat/audit';
import { buildRoughTable, buildTable } from '../../../src/core/samplers/ziggurat/table';
import { lawOf } from '../../support/draws';

describe('a ziggurat fails its audit', () => {
  const law = lawOf('x ~ density exp(-x^2/2) + exp(-abs(x - 4))/sqrt(abs(x - 4))');
  test.each([
    ['with a corner off the curve', ({ stacks }) => (stacks[0].widths[3] *= 1.001)],
    ['with a layer of another area', ({ stacks }) => (stacks[1].heights[2] *= 1.0001)],
    ['with too heavy a tail', ({ stacks }) => (stacks[0].tail += 1e-6)],
    ['with too light a base', ({ stacks }) => (stacks[1].base -= 1e-6)],
    ['without the cap of a pole', ({ stacks }) => (stacks[3].cap = 0)],
    ['without one of its pieces', ({ stacks }) => stacks.splice(1, 1)],
    ['with no room for its tails', (table) => table.rows--],
    ['with a height that is no number', ({ stacks }) => (stacks[0].heights[1] = NaN)],
    ['if it is that of another law', (table) => (table.law = lawOf('x ~ Normal(2, 2)'))],
  ])('%s', (_, corrupt) => {
    const table = buildTable(law, 64);
    corrupt(table);
    expect(() => auditZiggurat(table)).toThrow(AuditFailure);
  });

  test('while it is built, if the analysis has missed a valley', () => {
    const valley = lawOf('x ~ histogram [2, 1, 3] edges [0, 1, 2, 3]');
    valley.shape = () => ({ pieces: [{ origin: 3, end: 0, peak: 0.5 }] });
    for (const build of [buildTable, buildRoughTable]) expect(() => build(valley, 256)).toThrow(AuditFailure);
  });
});

test.each([
  ['a threshold', ({ thresholds }) => (thresholds[0] += 1e-6)],
  ['an alias', ({ aliases }) => (aliases[0] = 1)],
  ['an alias past the end', ({ aliases }) => (aliases[0] = 9)],
])('an alias table fails its audit if %s is wrong', (_, corrupt) => {
  const weights = [0.1, 0.2, 0.3, 0.4];
  const table = aliasTable(weights);
  corrupt(table);
  expect(() => auditAlias(table, weights)).toThrow(AuditFailure);
});

test.each([
  ['a polynomial is wrong', (segments, i) => (segments[i].rise[1] += 1e-4)],
  ['a segment is shifted', (segments, i) => (segments[i].fromX += 1e-6)],
  ['a segment is missing', (segments, i) => segments.splice(i, 1)],
  ['it ends early', (segments, i) => segments.splice(i)],
])('an inversion table fails its audit if %s', (_, corrupt) => {
  const law = lawOf('x ~ Normal(0, 1)');
  const segments = buildSegments(law);
  corrupt(
    segments,
    segments.findIndex(({ toU }) => toU > 0.6),
  );
  expect(() => auditSegments(law, segments)).toThrow(AuditFailure);
});

test('a failed audit is a refusal that takes the blame, and names another method', () => {
  const failure = new AuditFailure('ziggurat', 0.2);
  expect(failure).toBeInstanceOf(Refusal);
  expect(failure.message).toMatch(/disagrees with the law.*fault of Sampler Lab.*using inversion/);
});

const expectSound = (text, layers) => {
  const law = lawOf(`x ~ ${text}`);
  expect(() => [buildTable(law, layers), buildSegments(law)]).not.toThrow();
};

test.each([
  'Gamma(0.001)',
  'Gamma(1e13)',
  'Beta(0.01, 0.01)',
  'Normal(1e15, 1)',
  'Normal(1, 1e-16)',
  'StudentT(0.01)',
  'density abs(x^2 - 2)^-0.5 on [0, 3]',
  'density sqrt(1 + x^2) - x on (0, 1e7)',
  'density 1/(x*log(x)^2) on (0, 0.5)',
  'quantile sqrt(p) + floor(3*p)',
])('the tables of %s pass', (text) => [2, 50, 4096].forEach((layers) => expectSound(text, layers)));

test('the tables of generated beta laws pass', () => {
  const shape = fc.integer({ min: -20, max: 40 }).map((power) => 10 ** (power / 10));
  fc.assert(
    fc.property(shape, shape, fc.integer({ min: 2, max: 300 }), (a, b, layers) =>
      expectSound(`Beta(${a}, ${b})`, layers),
    ),
    { seed: 1, numRuns: 20 * Number(process.env.FUZZ ?? 1) },
  );
});
