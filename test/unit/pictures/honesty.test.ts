// What a picture must not suggest.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { unlessRefused } from '../../../src/core/base/diagnostics';
import { lab, preview } from '../../../src/core/reports/lab';
import { sweep } from '../../../src/core/reports/sweep';
import { JOBS } from '../../../src/worker/jobs';
import { rectanglesOf, thinRuns } from '../../../webview/layers';
import { expectNear, expectWithin } from '../../support/assertions';
import { anyModel, generated } from '../../support/models';

const controls = { draws: 20_000, seed: 1, sliders: [] };
const labOf = (text, more) => lab({ text, controls: { ...controls, ...more } });
const filled = ({ run }) => run.histogram.bins.filter(({ count }) => count > 0);

test.each([
  ['x ~ Uniform(0, 2*pi); y = min(sin(x), 0.7)', [[-1, 0.7]]],
  ['x ~ Normal(0, 1); y = max(x, 0.3)', [[0.3, Infinity]]],
  [
    'x ~ density max(0, abs(x) - 1) on [-2, 2]',
    [
      [-2, -1],
      [1, 2],
    ],
  ],
  [
    'u ~ Uniform(0, 1); y = u + 2*(u > 0.37)',
    [
      [0, 0.37],
      [2.37, 3],
    ],
  ],
])('the bars of %j stand only where draws can be', (text, pieces) => {
  // prettier-ignore
  const isInside = ({ from, to }) => pieces.some(([low, high]) => from >= low - 1e-5 && to <= high + 1e-5);
  const bars = filled(labOf(text));
  expect([bars.length > 10, bars.filter((bar) => !isInside(bar))]).toEqual([true, []]);
});

test('no edge of a bin is rounding noise, and no mean of a generated model is', { timeout: 300_000 }, () => {
  const property = fc.property(anyModel, (text) => {
    // A preview leaves out a true law that would take seconds.
    const report = unlessRefused(() => preview({ text, controls: { ...controls, draws: 1000 } }));
    if (!report || report.run.histogram.frame.x.scale.kind === 'log') return;
    const { mean, variance, run } = report;
    const isNoise = (x, scale) => x !== 0 && Math.abs(x) < 1e-13 * scale;
    for (const { from, to } of run.histogram.bins)
      expect(isNoise(from, to - from) || isNoise(to, to - from), text).toBe(false);
    expect(isNoise(mean ?? 0, Math.sqrt(variance ?? 0)), text).toBe(false);
  });
  fc.assert(property, generated(40));
});

test.each([
  'x ~ Uniform(0, 2*pi); y = sin(x)',
  'k ~ weights [1, 1, 1] at [-0.3, 0.1, 0.2]',
  'k ~ Binomial(10, 0.3); z = (k - 3)/sqrt(2.1)',
  'u[3] ~ Exponential(rate = 3); z = (sum(u) - 1)*sqrt(3)',
  'a ~ Gamma(0.7, rate = 1); b ~ Gamma(0.7, rate = 1); d = a - b',
  'x ~ 0.3*Normal(-0.7, 1) + 0.7*Normal(0.3, 1)',
  'k ~ Poisson(0.7); z = k - 0.7',
  'x ~ density 1 on [-0.1 - 0.2, 0.3]',
])('the mean of %j is given as 0', (text) => expect(labOf(text).facts).toContain('mean 0'));

test('at 32 layers, the lower ones that a plot cannot draw apart are found, and a log scale parts them', () => {
  const rectangles = rectanglesOf(labOf('x ~ density x * exp(-2*x) on [0.5, inf)').picture.table);
  const [peak, least] = [rectangles[0].top, rectangles.at(-1).top];
  const [run, ...others] = thinRuns(rectangles, (y) => (160 * y) / peak);
  const thin = rectangles.filter(({ row, top, bottom }) => row && (160 * (top - bottom)) / peak < 3);
  expect([run, others, run.at(-1).row]).toEqual([thin, [], 31]);
  const onLog = thinRuns(rectangles, (y) => (160 * Math.log(y)) / Math.log(peak / least)).flat();
  expect(onLog.filter((layer) => run.includes(layer))).toEqual([]);
});

const CENTRAL =
  'param n = 2 in [1, 100]\nu[n] ~ Exponential(rate = 1)\nz = (sum(u) - n)/sqrt(n)\ncompare z ~ Normal(0, 1)';

// The largest gap between SciPy's gamma(n).cdf(n + z sqrt(n)) and norm.cdf(z), on a grid of two million points.
const DISTANCES = { 1: 0.158655, 2: 0.0944633, 3: 0.0770698, 10: 0.0421138, 32: 0.0235193, 100: 0.0133002 };

test('a sweep of n parts its curves, and gives the compared law and the distance from it', () => {
  const { laws, comparisons } = sweep({ text: CENTRAL, controls });
  expect([laws.map(({ value }) => value), comparisons]).toEqual([
    [1, 3, 10, 32, 100],
    [{ name: 'Normal(0, 1)', movesWithParam: false }],
  ]);
  for (const { value, compared } of laws) {
    expectWithin(Number(compared[0].distance), DISTANCES[value], 0.005 * DISTANCES[value]);
    expectNear(Math.max(...compared[0].outline.curve.map(([, y]) => y)), 1 / Math.sqrt(2 * Math.PI), 1e-3);
  }
});

test('the lab names a compared law, and says how far it is', () => {
  const { comparisons, overlays } = labOf(CENTRAL);
  expect(comparisons).toEqual([`Kolmogorov distance from Normal(0, 1): ${DISTANCES[2].toPrecision(3)}`]);
  expect(overlays).toMatchObject([{ kind: 'compare', name: 'Normal(0, 1)' }]);
});

test('a sweep holds every peak, and says where a pole is cut off', () => {
  for (const { value, top, isCutOff } of sweep({ text: 'param s = 1 in [0.02, 5]; x ~ Normal(0, s)', controls }).laws) {
    expectNear(top * value, 1 / Math.sqrt(2 * Math.PI), 1e-3);
    expect(isCutOff).toBe(false);
  }
  const { laws } = sweep({ text: 'param k = 1 in [0.5, 4.5]; x ~ Gamma(k, rate = 1)', controls });
  expect(laws.map(({ isCutOff }) => isCutOff)).toEqual(laws.map(({ value }) => value < 1));
});

const EXAMPLES = readdirSync('examples', { recursive: true }).filter((name) => name.endsWith('.sampler'));

test.each(EXAMPLES)('the saved draws of %s are those that the lab shows', (name) => {
  const folder = mkdtempSync(join(tmpdir(), 'sampler-lab-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const request = { text: readFileSync(join('examples', name), 'utf8'), controls: { ...controls, draws: 3000 } };
  const { variable, draws, histogram, traces } = lab(request).run;
  const path = join(folder, 'draws.csv');
  JOBS.saveSamples({ ...request, path, draws: draws + 500 }, () => {});
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const column = header.findIndex((label) => [variable, `${variable}[0]`].includes(label));
  const values = rows.slice(0, draws).map((row) => Number(row[column]));
  // Of four chains, the file holds the first.
  const [first] = traces?.opening ?? [];
  if (first) return expect(values.slice(0, first.length)).toEqual(first.map(([, value]) => value));
  const atoms = histogram.stems.map(({ from }) => values.filter((x) => Math.abs(x - from) <= 1e-12 * Math.abs(from)));
  const rest = values.filter((x) => atoms.every((each) => !each.includes(x)));
  const counts = histogram.bins.map(({ from, to }) => rest.filter((x) => x > from && x <= to).length);
  expect([...counts, ...atoms.map(({ length }) => length)]).toEqual(
    [...histogram.bins, ...histogram.stems].map(({ count }) => count),
  );
});

test.each(['many/3-twelve-uniforms', 'many/6-claims', 'many/7-project', 'many/1-central-limit'])(
  'a preview of %s that gave up on the true law leaves no worse one behind',
  (name) => {
    const text = readFileSync(`examples/${name}.sampler`, 'utf8');
    const told = ({ run, facts, warnings }) => [run.verdict, run.chiSquare.p, facts, warnings];
    const fresh = told(labOf(`${text} `));
    preview({ text, controls });
    expect([fresh[0], told(labOf(text))]).toEqual(['pass', fresh]);
  },
);

test('one law with a pole puts no sweep on log axes', () => {
  const { frame, laws } = sweep({ text: 'param k = 2 in [0.3, 9]; x ~ Gamma(k, rate = 1)', controls });
  expect([frame.x.scale.kind, frame.logY, laws[0].isCutOff]).toEqual(['linear', false, true]);
});

// From 2×10⁷ draws in NumPy. The stated noise is passed once in 20 runs, and twice that noise once in a million.
test.each([
  ['a*b + sin(a*c) + b*c', 'Normal(0, 0.01)', 0.557],
  ['round(a*b + sin(a*c) + b*c)', 'Normal(0, 1.5)', 0.237],
])(
  'where the law of %s is out of reach, its distance from %s comes from the draws, whatever the bins',
  (formula, law, wanted) => {
    const text = `a ~ Normal(0, 1); b ~ Normal(0, 1); c ~ Normal(0, 1); x = ${formula}; compare x ~ ${law}`;
    const [, distance, noise] = /about (\S+) .* reach (\S+)/.exec(labOf(text, { bins: 10 }).comparisons[0]);
    expectWithin(Number(distance), wanted, 2 * Number(noise));
  },
);
