import { expect, test } from 'vitest';
import { keyOf } from '../../../../src/core/kernel/blocks';
import { sourceOf } from '../../../../src/core/kernel/random';
import { check } from '../../../../src/core/reports/check';
import { precisionOf } from '../../../../src/core/statistics/battery/precision';
import { planOf } from '../../../support/draws';

let source;
const uniform = () => source.uniform();
const exponential = () => -Math.log(uniform());
const normal = () => Math.sqrt(2 * exponential()) * Math.cos(2 * Math.PI * uniform());
const NORMAL = 'x ~ Normal(0, 1)';

function judge(model, count, draw) {
  source = sourceOf(keyOf(11));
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
  [
    'one decimal under 1',
    'x ~ Normal(0, 1); y = sin(x)',
    200_000,
    () => Number(Math.sin(normal()).toFixed(1)),
    '1 decimal',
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

/** Jöhnk's method for a beta, in logarithms. It takes the uniforms and the rounding of the arithmetic. */
function beta(a, b, round = (x) => x) {
  for (;;) {
    const [x, y] = [uniform() ** (1 / a), uniform() ** (1 / b)].map(round);
    if (x + y <= 1 && x + y > 0) return round(x / round(x + y));
  }
}
const smallGamma = (shape) => exponential() * beta(shape, 1 - shape);
const uniform24 = () => Math.floor(uniform() * 2 ** 24) / 2 ** 24;
const toHalf = (x) => {
  const step = 2 ** Math.max(Math.floor(Math.log2(Math.abs(x))) - 10, -24);
  return Math.round(x / step) * step;
};

test.each([
  ['singles that underflow', 'x ~ Gamma(0.05, rate = 1)', () => Math.fround(smallGamma(0.05))],
  [
    'singles that are flushed to zero',
    'x ~ Gamma(0.05, rate = 1)',
    () => ((x) => (x < 2 ** -126 ? 0 : Math.fround(x)))(smallGamma(0.05)),
  ],
  ['singles printed short', 'x ~ Gamma(0.05, rate = 1)', () => Number(Math.fround(smallGamma(0.05)).toPrecision(9))],
  ['singles from 24-bit uniforms', 'x ~ Beta(0.5, 1)', () => Math.fround(uniform24() ** 2)],
  ['doubles beside a pole at 1', 'x ~ Beta(0.1, 0.1)', () => beta(0.1, 0.1)],
  ['singles beside a pole at 1', 'x ~ Beta(0.3, 0.3)', () => beta(0.3, 0.3, Math.fround)],
  ['doubles of a narrow law far from zero', 'x ~ Normal(1e12, 1)', () => 1e12 + normal()],
  ['halves', NORMAL, () => toHalf(normal())],
  ['atoms alone, by chance', 'u ~ Uniform(0, 1); y = max(u, 1 - 1e-9) - (1 - 1e-9)', () => 0],
])('values at the limit of their precision pass: %s', (_, model, draw) =>
  expect(judge(model, 200_000, draw).findings).toEqual([]),
);

test.each([
  ['x ~ Exponential(rate = 20)', () => 0],
  ['x ~ Uniform(0, 1)', () => Math.round(uniform())],
  ['x ~ Normal(0.5, 0.01)', () => 0.5],
  ['x ~ Normal(0, 0.1); y = max(x, 0)', () => 0],
  ['k ~ weights [1, 1, 1] at [0.1, 0.2, 0.3]', () => 0],
])('values that do not resolve "%s" fail, and say so', (model, draw) => {
  expect(judge(model, 1000, draw)).toMatchObject({
    verdict: 'fail',
    findings: [{ message: expect.stringContaining('too coarse') }],
  });
});

test('the blind spot covers what rounding hides', () => {
  // Every draw is at the top of its cell of a tenth, so the CDF is off by a tenth.
  const { verdict, blindSpot } = judge('x ~ Uniform(0.5, 10.5)', 100_000, () => Math.ceil(10 * uniform()));
  expect([verdict, blindSpot]).toEqual(['pass', expect.stringContaining('up to 10% of the mass')]);
  expect(Number(/under ([\d.]+)/.exec(blindSpot)[1])).toBeGreaterThanOrEqual(0.1);
});

test.each([
  [NORMAL, () => 1.03 * normal()],
  ['x ~ Uniform(0, 1)', () => ((u) => u + 0.0003 * Math.sin(600 * u))(uniform())],
  ['k ~ Geometric(0.3)', () => Math.ceil(exponential() / -Math.log(0.69))],
  ['x ~ Beta(0.1, 0.1)', () => beta(0.1, 0.105)],
])("a finding's own numbers show the misfit: %#", (model, draw) => {
  const counted = judge(model, 200_000, draw).findings.filter(
    ({ message }) => /where [\d,.]+ w/.test(message) && /draw/.test(message),
  );
  expect(counted.length).toBeGreaterThan(0);
  for (const { message } of counted) {
    const [count, expected] = /(no|[\d,]+) draws? .*where ([\d,.]+) w/
      .exec(message)
      .slice(1)
      .map((text) => Number(text.replaceAll(',', '')) || 0);
    expect(Math.abs(count - expected) / Math.sqrt(Math.max(count, expected)), message).toBeGreaterThan(2);
  }
});

test.each([0.5 + 2 ** -17, 2097152.2, 2097152.3])('%d, whose last digit was a tie, is known for a single', (tie) =>
  expect(precisionOf(Float64Array.of(tie, Math.fround(0.1), Math.fround(0.7))).label).toBe('single precision'),
);

test.each([
  ['v ~ Exponential(mean = 2); x ~ Normal(0, variance = v)', 90],
  [NORMAL, 50],
  ['k ~ Poisson(2)', 1000],
])('a far draw of "%s" is rare, but not outside the support', (model, far) => {
  const sound = model === NORMAL ? normal : model.startsWith('k') ? () => 2 : () => 0.1 * normal();
  const { findings } = judge(model, 1000, (_, i) => (i ? sound() : far));
  expect(findings.map(({ test: name }) => name)).toContain('counts in the tails');
  expect(findings.map(({ test: name }) => name)).not.toContain('support');
});

test.each([
  ['x ~ density abs(x) > 1 on [-2, 2]', 0.5],
  ['x ~ Gamma(3, rate = 1)', -1e-3],
  ['k ~ Poisson(2)', 1000.5],
  ['k ~ Binomial(10, 0.5)', 11],
])('a value that "%s" cannot give is outside the support', (model, stray) => {
  const { findings } = judge(model, 1000, (_, i) => (i ? 1 + Math.round(uniform()) : stray));
  expect(findings[0].message).toMatch('1 value outside the support');
});

test('repeats are blamed on the bits of a generator only if the values lie on its grid', () => {
  const pool = Array.from({ length: 20_000 }, (_, i) => Math.tan(Math.PI * (((i * Math.SQRT2) % 1) ** 1.001 - 0.5)));
  const resampled = judge('x ~ Cauchy(0, 1)', 2000, () => pool[Math.floor(uniform() * pool.length)]);
  const measured = judge('x ~ Normal(170, 7)', 20_000, () => Math.round(4 * (170 + 7 * normal())) / 4);
  const coarse = judge('x ~ Exponential(rate = 1)', 5000, () => -Math.log(Math.ceil(uniform() * 32_767) / 32_767));
  expect(resampled.lead.message).toMatch(/repeat an earlier value, where none was expected$/);
  expect(measured.lead.message).toMatch('grid of step 0.25');
  expect(JSON.stringify(measured)).not.toMatch('bits');
  expect(coarse.lead.message).toMatch('only 15 bits');
});

test.each([
  [NORMAL, () => 0.374540118847, /every draw is the same, 0.37454, as when a function seeds/],
  ['k ~ Poisson(3)', () => 4, /every draw is the same, 4, as when a function seeds/],
  [NORMAL, (_, i) => Math.sin(i % 250), /the same 250 draws come again and again/],
])('draws of "%s" that come round again are called that, and their shape is not blamed', (model, draw, message) =>
  expect(judge(model, 1000, draw).findings).toEqual([{ test: 'cycle', p: 0, message: expect.stringMatching(message) }]),
);
