import { expect, test } from 'vitest';
import { keyOf } from '../../../src/core/kernel/blocks';
import { Kernel } from '../../../src/core/kernel/kernel';
import { check } from '../../../src/core/reports/check';
import { planOf } from '../../support/draws';

const source = new Kernel();
const uniform = () => source.uniform();
const exponential = () => -Math.log(uniform());
const normal = () => Math.sqrt(2 * exponential()) * Math.cos(2 * Math.PI * uniform());
const NORMAL = 'x ~ Normal(0, 1)';

function judge(model, count, draw) {
  source.reseed(keyOf(11));
  return check(planOf(model), { values: Float64Array.from({ length: count }, draw), notes: [] }, 1e-6).report;
}

// Each of these is a false alarm once in a million seeds.
test.each([
  ['full doubles', NORMAL, 100_000, normal, undefined],
  ['one decimal', NORMAL, 100_000, () => Number(normal().toFixed(1)), '1 decimal'],
  ['whole numbers', 'x ~ Normal(50, 4)', 20_000, () => Math.round(50 + 4 * normal()), 'whole numbers'],
  [
    'three digits',
    'x ~ LogNormal(0, 2)',
    100_000,
    () => Number(Math.exp(2 * normal()).toPrecision(3)),
    '3 significant digits',
  ],
  ['singles', 'x ~ Normal(1000, 1)', 100_000, () => Math.fround(1000 + normal()), 'single precision'],
  [
    'printed singles',
    'x ~ Normal(1000, 1)',
    100_000,
    () => Number(Math.fround(1000 + normal()).toFixed(6)),
    'single precision',
  ],
  [
    'a rounded atom',
    'u ~ Uniform(0, 1); y = max(u, 1/3)',
    50_000,
    () => Number(Math.max(uniform(), 1 / 3).toFixed(4)),
    '4 decimals',
  ],
  ['a pole', 'x ~ ChiSquared(1)', 30, () => normal() ** 2, undefined],
  [
    'a mixture',
    'v ~ Exponential(rate = 1); x ~ Normal(0, sqrt(v))',
    100_000,
    () => Math.sqrt(exponential()) * normal(),
    undefined,
  ],
  ['a coin', 'k ~ Bernoulli(0.1)', 50_000, () => Number(uniform() < 0.1), undefined],
])('a sound sampler passes: %s', (_, model, count, draw, precision) => {
  const { findings, notes, blindSpot } = judge(model, count, draw);
  expect([findings, notes.map((note) => note.split(': ')[1])]).toEqual([[], precision ? [precision] : []]);
  expect(blindSpot).toMatch('could still hide');
});

function clipped() {
  const x = normal();
  return Math.abs(x) < 3 ? x : clipped();
}
let last = 0;

test.each([
  ['no tail', NORMAL, clipped, /^no draw (beyond|below) -?[23].*, where 1\d\d were expected/],
  ['few bits', 'x ~ Exponential(rate = 1)', () => -Math.log(Math.ceil(uniform() * 2 ** 24) / 2 ** 24), /only 24 bits/],
  [
    'correlation',
    NORMAL,
    () => (last = 0.05 * last + Math.sqrt(1 - 0.05 ** 2) * normal()),
    /neighbouring draws are not independent/,
  ],
  ['a stray value', 'x ~ Uniform(0, 1)', (_, i) => (i === 7 ? 1.5 : uniform()), /1 value outside the support.* at 1.5/],
  ['a NaN', NORMAL, (_, i) => (i === 7 ? NaN : normal()), /NaN .* position 8/],
  [
    'a value never drawn',
    'k ~ DiscreteUniform(0, 999)',
    () => Math.floor(999 * uniform()),
    /no draw beyond 998, where 100 were/,
  ],
])('a flaw is found and told: %s', (_, model, draw, message) => {
  const { verdict, findings } = judge(model, 100_000, draw);
  expect([verdict, findings[0].message]).toEqual(['fail', expect.stringMatching(message)]);
});

test.each([
  [NORMAL, () => Math.abs(normal()), /sign seems to be lost/],
  [NORMAL, () => normal() + 0.5, /shifted by 0.5$/],
  [NORMAL, () => 1.3 * normal(), /scaled by 1.3$/],
  ['x ~ Normal(1, 4)', () => 1 + 2 * normal(), /sd = 2: .* taken for a variance/],
  ['x ~ Exponential(rate = 4)', () => 4 * exponential(), /taken for a scale/],
  ['k ~ Geometric(0.3)', () => Math.floor(exponential() / -Math.log(0.7)), /shifted by -1$/],
])('a slip is named: %#', (model, draw, slip) => {
  const report = judge(model, 20_000, draw);
  expect(report.slip).toMatch(slip);
  expect(report.findings.map(({ test: name }) => name)).not.toContain('serial dependence');
});

test('too few values are refused', () => expect(() => judge(NORMAL, 29, normal)).toThrow('only 29 values'));
