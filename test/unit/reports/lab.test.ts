import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { decode, encode } from '../../../src/core/base/json';
import { diagnose } from '../../../src/core/editing/diagnose';
import { METER } from '../../../src/core/base/budget';
import { Evaluator } from '../../../src/core/formula/evaluate';
import { keyOf } from '../../../src/core/kernel/blocks';
import { drawBlocks } from '../../../src/core/kernel/sampler';
import { EXPERIMENTS } from '../../../src/core/reports';
import { bench } from '../../../src/core/reports/bench';
import { estimates } from '../../../src/core/reports/estimates';

import { lab } from '../../../src/core/reports/lab';
import { pair } from '../../../src/core/reports/pair';
import { run, runBuilt } from '../../../src/core/reports/run';
import { DEFAULT_CONTROLS } from '../../../src/protocol';
import { expectCounts, expectNear } from '../../support/assertions';
import { planOf } from '../../support/draws';

const labOf = (text, controls = {}) => lab({ text, controls: { ...DEFAULT_CONTROLS, draws: 50_000, ...controls } });
const EXAMPLES = readdirSync('examples', { recursive: true }).filter((file) => file.endsWith('.sampler'));

const FAILING = ['2-far-modes', '7-funnel'].map((name) => join('chains', `${name}.sampler`));

test.each(FAILING)('the example %s fails on purpose', (file) => {
  const text = readFileSync(`examples/${file}`, 'utf8');
  expect(text).toContain('fails on purpose');
  expect(run({ text, draws: 500_000, seed: 1 }).verdict).toBe('fail');
});

// A sound example fails with probability 1e-6.
test.each(EXAMPLES.filter((file) => !FAILING.includes(file)))(
  'the example %s fits its law, with no warning',
  (file) => {
    const { run: report, warnings } = labOf(readFileSync(`examples/${file}`, 'utf8'));
    expect(report.chiSquare.p).toBeGreaterThan(1e-6);
    expect(warnings).toEqual([]);
    const { bins, stems, outside } = report.histogram;
    expect([...bins, ...stems].reduce((total, { count }) => total + count, outside[0] + outside[1])).toBe(50_000);
  },
);

test('the p-values of sound runs are uniform', () => {
  const plan = planOf('x ~ density (1 + 4*x^2)^(-5/8) on [0, inf)');
  const built = plan.build({ layers: 256 });
  const counts = new Array(5).fill(0);
  for (let seed = 0; seed < 300; seed++)
    counts[Math.floor(5 * runBuilt(plan, built, { draws: 5000, seed }).chiSquare.p)]++;
  expectCounts(
    counts,
    counts.map(() => 0.2),
  );
});

test('draws of a slightly different law fail', () => {
  const wrong = planOf('x ~ Normal(0, 1.01)').build({});
  expect(runBuilt(planOf('x ~ Normal(0, 1)'), wrong, { draws: 1e6, seed: 1 }).verdict).toBe('fail');
});

test("a bin's band comes from the CDF", () => {
  const [bin] = run({ text: 'x ~ density exp(-x) on [0, inf)', draws: 1000, seed: 1 }).histogram.bins;
  const p = 1 - Math.exp(-bin.to);
  expectNear(bin.mean, 1000 * p);
  expectNear(bin.sd, Math.sqrt(1000 * p * (1 - p)));
});

test('a heavy tail gets log axes, and a needle a close-up', () => {
  expect(labOf('x ~ density 1/(1 + x^2) on [0, inf)').run.histogram.frame).toMatchObject({
    logY: true,
    x: { scale: { kind: 'log' } },
  });
  const { histogram, closeUps } = labOf('x ~ density exp(-x^2/2) + 1000*exp(-((x - 2.5)/1e-4)^2)').run;
  expect(histogram.frame.logY).toBe(false);
  expect(closeUps.map(({ frame }) => [frame.x.from.toFixed(2), frame.x.to.toFixed(2)])).toEqual([['2.50', '2.50']]);
});

test('a report reaches the panel whole, with its infinite ends', () => {
  const message = { type: 'ended', id: 1, ending: { status: 'done', report: labOf('x ~ Exponential(rate = 1)') } };
  expect(decode(encode(message)).ending.report.picture.table).toEqual(message.ending.report.picture.table);
  expect(decode(encode(message)).ending.report.picture.table.pieces[0].end).toBe(Infinity);
});

test('a control lapses when what it overrode is edited', () => {
  const controls = { sliders: [{ name: 'a', value: 3, written: 1 }], layers: 8, clause: '' };
  const before = labOf('param a = 1 in [0, 5]; x ~ Normal(a, 1)', controls);
  expect([before.params[0].value, before.run.layers]).toEqual([3, 8]);
  const after = labOf('param a = 2 in [0, 5]; x ~ Normal(a, 1) using ziggurat layers 4', controls);
  expect([after.params[0].value, after.run.layers]).toEqual([2, 4]);
});

test('the benchmark starts with the baseline, and counts each ziggurat’s outcomes', () => {
  const { rows, draws } = bench({ text: 'x ~ density exp(-x) on [0, inf)', seed: 1 });
  expect(rows.map(({ method, layers }) => layers ?? method)).toEqual(['bisection', 'inversion', 4, 32, 256, 4096]);
  const { fast, wedgeAccepted, base, tail } = rows[2].outcomes;
  expect([fast + wedgeAccepted + base + tail, rows[0].speedUp]).toEqual([draws, 1]);
});

test('a slider moves by whole steps only where its param is a count', () => {
  const text = `param n = 10 in [1, 50]; param half = 2 in [1, 8]; param size = 2*half; param m = 1 in [0, 3]
    k ~ Binomial(n, 0.3); x[size] ~ Normal(m, 1)`;
  expect(labOf(text).wholeParams).toEqual(['n', 'half', 'size']);
});

test('a law that proves too costly to integrate leaves the draws to be shown alone', () => {
  // Each evaluation is made to count as 100,000.
  const { log } = Evaluator.prototype;
  const plan = planOf('m ~ Cauchy(); x ~ density exp(-(x - m)^2)');
  const built = plan.build({});
  const costly = vi.spyOn(Evaluator.prototype, 'log').mockImplementation(function () {
    METER.units += 1e5;
    return log.call(this);
  });
  onTestFinished(() => costly.mockRestore());
  expect(() => drawBlocks(built.sampler, keyOf(1), 100)).toThrow('moves too sharply with m to be bounded');
  const report = run({ text: '', draws: 1000, seed: 1 }, undefined, plan, planOf('x ~ Cauchy()').build({}));
  expect(report).toMatchObject({ verdict: 'untested', obstacle: expect.stringContaining('too long') });
});

test.each([
  'a, b, c ~ density a + b*c on [0, 1], [0, 1], [0, 1]',
  'x, y ~ MultivariateNormal([0, 0], [[1, 0.8], [0.8, 1]])',
  'i, j, k ~ Multinomial(9, [0.2, 0.3, 0.5])',
  'x ~ Normal(); y ~ Normal(); given x < y',
  'n ~ Poisson(2); c[n] ~ Normal(); m = product(c)',
  'w = [1, 2]; b[2] ~ Bernoulli([0.1, 0.6]); s = sum(w*b)',
])('every view can show "%s"', (text) => {
  const request = { text, controls: { draws: 5000, seed: 1, sliders: [] } };
  expect(lab(request).run.verdict).not.toBe('fail');
  for (const view of [pair, estimates]) expect(() => view(request)).not.toThrow();
  expect(diagnose({ text })).toEqual([]);
});

const requestOf = (text) => ({ text, controls: { draws: 20_000, seed: 1, sliders: [] } });

test('the draws come before a true law that takes long, and with one that does not', () => {
  const slow = requestOf('x[100] ~ Cauchy(); m = mean(x); expect m ~ Cauchy()');
  expect(EXPERIMENTS.preview(slow).run).toMatchObject({
    isPending: true,
    claims: [],
    histogram: { hasLaw: false, draws: 20_000 },
  });
  expect(EXPERIMENTS.lab(slow).run).toMatchObject({
    isPending: undefined,
    claims: [{ holds: true }],
    histogram: { hasLaw: true },
  });
  // It is then kept for the next seed.
  expect(EXPERIMENTS.preview({ ...slow, controls: { ...slow.controls, seed: 2 } }).run.histogram.hasLaw).toBe(true);
  expect(EXPERIMENTS.preview(requestOf('d[3] ~ DiscreteUniform(1, 6); s = sum(d)')).run.histogram.hasLaw).toBe(true);
});

test('a law that is out of reach gets estimates with their errors', () => {
  const [mean] = EXPERIMENTS.lab(requestOf('x[6] ~ Normal(0, 2); v = variance(x)')).facts;
  const [value, error] = mean
    .match(/^mean ≈ (.*) ± (.*)$/)
    .slice(1)
    .map(Number);
  // Five standard errors fail a sound sampler once in a million seeds. The variance of v is 2 × 2^4/5.
  expect(Math.abs(value - 4)).toBeLessThan(5 * error);
  expect(error / Math.sqrt(6.4 / 20_000)).toBeCloseTo(1, 1);
  expect(EXPERIMENTS.lab(requestOf('x[6] ~ Cauchy(); v = sd(x)')).facts[0]).toBe('no steady estimate of the mean');
});

test('"given" shows what it threw away', () => {
  const { all, kept, chance } = EXPERIMENTS.lab(requestOf('x ~ Uniform(); given x < 0.5; given x > 0.25')).discarded;
  expect(chance).toBeCloseTo(0.25, 12);
  all.bins.forEach(({ from, to, count }, i) => {
    if (to < 0.25 || from > 0.5) expect(kept.bins[i].count).toBe(0);
    if (from > 0.25 && to < 0.5) expect(kept.bins[i].count).toBe(count);
  });
});

test('a layer count outlives an edit of its law, but not a rewrite', () => {
  const base = { draws: 100, seed: 1, sliders: [] };
  const { law } = EXPERIMENTS.lab({ text: 'x ~ density exp(-x^4)', controls: { ...base, layers: 4 } }).overrides;
  const layersOf = (text) => EXPERIMENTS.lab({ text, controls: { ...base, layers: 4, law } }).run.layers;
  expect(['x ~ density exp(-2*x^4)', 'x ~ Uniform(0, 1)', 'x ~ density 1/(1 + x^2) on [0, 9]'].map(layersOf)).toEqual([
    4, 32, 32,
  ]);
});

test("a Cauchy law's ziggurat stays on linear axes, though its histogram does not", () => {
  const { run, picture } = EXPERIMENTS.lab({
    text: 'x ~ density 1/(1 + x^2)',
    controls: { draws: 100, seed: 1, sliders: [] },
  });
  expect([run.histogram.frame.logY, picture.logY, picture.x.scale.kind]).toEqual([true, false, 'linear']);
});

test("a pair's true values are those of its joint density", () => {
  const text = 'x, y ~ density x + y on [0, 1], [0, 1]';
  const { truth, edges } = EXPERIMENTS.pair({ text, controls: { draws: 100, seed: 1, sliders: [] } });
  const [[a, b], [c, d]] = [edges[0].slice(5), edges[1].slice(30)];
  expect(truth[30 * (edges[0].length - 1) + 5]).toBeCloseTo(((b - a) * (d - c) * (a + b + c + d)) / 2, 8);
});

test('a check leads with the stretch where most probability is misplaced', () => {
  // Evenly spread, but for a third of the middle, which is moved to its left.
  const values = Array.from({ length: 9000 }, (_, i) => ((i * 0.6180339887) % 1) * 2 - 1).map((x, i) =>
    x > 0 && x < 0.4 && i % 3 === 0 ? -x : x,
  );
  const request = { text: 'x ~ Uniform(-1, 1)', controls: { draws: 100, seed: 1, sliders: [] } };
  const file = { chunks: () => [Buffer.from(values.join('\n'))] };
  const { report, pictures } = EXPERIMENTS.check({ ...request, file }, () => {});
  expect(report.lead.stretch.some((end) => Math.abs(end) < 0.01)).toBe(true);
  expect(pictures[0].pairs[0].points.length).toBe(2000);
});
