import { expect, test } from 'vitest';
import { bench } from '../../../src/core/reports/bench';
import { race } from '../../../src/core/reports/estimate/race';
import { answer } from '../../../src/core/reports/estimate/view';
import { estimates } from '../../../src/core/reports/estimates';
import { lab } from '../../../src/core/reports/lab';
import { pair } from '../../../src/core/reports/pair';
import { sweep } from '../../../src/core/reports/sweep';
import { tune } from '../../../src/core/reports/tune';
import { DEFAULT_CONTROLS } from '../../../src/protocol';
import { expectCounts, expectNear, expectWithin } from '../../support/assertions';

const request = (text, controls = {}) => ({ text, controls: { ...DEFAULT_CONTROLS, ...controls } });
/** Five standard errors: a false alarm in 1.7 million. */
const SIGMAS = 5;

test('averages come with their true values and standard errors', () => {
  const report = estimates(request('u ~ Uniform(0, 1)', { formula: '4*sqrt(1 - u^2)' }));
  [0.5, 1 / 12, Math.PI].forEach((wanted, i) => {
    const { value, standardError, exact } = [...report.moments, report.own.estimate][i];
    expectNear(exact, wanted);
    expectWithin(value, wanted, SIGMAS * standardError);
  });
  expectNear(report.moments[0].standardError, Math.sqrt(1 / 12e6), 0.01);
  expect(report.repeated.slope).toBeCloseTo(-1, 0);
  const [mean, error] = report.repeated.rows[0].biasedVariance;
  expectWithin(mean, 2 / 36, SIGMAS * error);
  expect(estimates(request('u ~ Uniform(0, 1)', { formula: 'v' })).own.problem).toMatch('unknown name "v"');
});

test('no interval is shown where a moment does not exist', () => {
  const cauchy = estimates(request('x ~ Cauchy(0, 1)'));
  expect([cauchy.moments[0].exact, cauchy.moments[0].interval, cauchy.repeated]).toEqual([undefined, null, undefined]);
  expect(cauchy.moments[0].warnings[0]).toMatch('the mean does not exist');
  expect(estimates(request('x ~ Pareto(1.5)')).moments[0]).toMatchObject({
    exact: expect.closeTo(3),
    standardError: null,
  });
});

test('the lab uses all the draws that are asked for', () => {
  const text = 'x[6] ~ Normal(0, 1); s = sd(x); estimate P(s > 1)';
  const { moments, questions } = estimates(request(text, { draws: 3e6 }));
  expect([moments[0].draws, questions[0].estimate.draws]).toEqual([3e6, 3e6]);
  expect(lab(request(text, { draws: 3e5 })).facts.at(-1)).toMatch('from 300,000 draws');
});

test('each question has its running value and its picture, and a refusal leaves the others standing', () => {
  const methods = ['plain', 'sobol', 'control z', 'importance z ~ Normal(1, 1)', 'importance', 'control 1/z'];
  const text = `z ~ Normal(0, 1); ${methods.map((method) => `estimate E(exp(z)) using ${method}`).join('; ')}`;
  const { questions } = estimates(request(text, { draws: 1e5 }));
  expect(questions.map(({ picture }) => picture?.kind)).toEqual([
    undefined,
    'points',
    'control',
    'proposal',
    'proposal',
    undefined,
  ]);
  expect(questions[5].problem).toMatch('a control needs its true mean');
  const { running, estimate } = questions[0];
  expect([running[0].draws, running.at(-1).value]).toEqual([100, estimate.value]);
  for (const [z, weight] of questions[3].picture.weights) expectNear(weight, Math.exp(0.5 - z));
});

test('a race has every method, or the reason why it does not apply', () => {
  const { entrants, precision } = race(request('u ~ Uniform(0, 1); estimate E(exp(u)) using control u'), () => {});
  expect(entrants.map(({ label }) => label)).toEqual([
    'Plain',
    'Antithetic',
    'Control variate: u',
    'Stratified',
    'Sobol',
    'Importance: found',
  ]);
  expectNear(precision, 0.001 * (Math.E - 1), 1e-4);
  for (const { errors, seconds } of entrants) expect([errors.length > 0, seconds > 0]).toEqual([true, true]);
  const compound = race(request('n ~ Poisson(2); x[n] ~ Normal(1, 1); s = sum(x)'), () => {});
  expect(compound.entrants.filter(({ estimate }) => estimate).map(({ method }) => method)).toEqual(['plain']);
  expect(compound.entrants[4].problem).toMatch('x has a drawn length');
});

test('an answer stands for each line, and none past the last', () => {
  const text = 'z ~ Normal(0, 1)\nestimate P(z > 1)\nestimate P(z > 7)\nestimate E(1/z) using control 1/z';
  const [plain, bound, refused, none] = [0, 1, 2, 3].map((line) => answer({ ...request(text), line }, {}));
  expect(plain.text).toMatch(/^≈ 0\.15\d+ ± 0\.0003\d; exact 0\.158655$/);
  expect([bound.text, bound.problems[0].severity]).toEqual(['under 4e-6; exact 1.27981e-12', 'warning']);
  expect([refused.text, text.slice(refused.problems[0].span.start), none]).toEqual(['no answer', '1/z', undefined]);
});

test('tuning finds the shift of least variance', () => {
  // e^(m²) P(Z > 4 + m) is least at m = 4.12, and has risen by a third at 0.6 from there.
  const text = 'param m = 1 in [0, 8]; z ~ Normal(0, 1); estimate P(z > 4) using importance z ~ Normal(m, 1)';
  expect(lab(request(text, { draws: 100 })).tunable).toEqual(['m']);
  expectWithin(tune({ text }, 'm').value, 4.12, 0.4);
  expect(tune({ text: text.replace('z > 4', 'z > 2').replace(/in \[.*?\]/, 'in [0, 1]') }, 'm').warning).toMatch(
    'an end of [0, 1]',
  );
  expect(() => tune({ text: text.replace('z > 4', 'z > m') }, 'm')).toThrow('nothing to tune');
});

test.each([
  ['x ~ Pareto(1.5)', 'power', 2.5],
  ['x ~ Exponential(rate = 3)', 'exponential', 3],
])('the tail of %s is fitted', (text, kind, wanted) => {
  const [tail, ...others] = estimates(request(text)).tails;
  expect([tail.side, tail.kind, others]).toEqual(['right', kind, []]);
  expectWithin(tail.value, wanted, (SIGMAS * tail.margin) / 1.96);
});

test('a pair counts each cell of a table', () => {
  const { names, counts } = pair(request('i, j ~ weights [[1, 2], [3, 0]]'));
  expect(names).toEqual(['i', 'j']);
  expectCounts([counts[0], counts[2], counts[6], counts[8]], [1 / 6, 3 / 6, 2 / 6, 0]);
});

test('a sweep gives the law at each value, and says where there is none', () => {
  const { laws } = sweep(request('param r = 1 in [0, 4]; x ~ Exponential(rate = r)'));
  expect(laws[0].problem).toMatch('must be positive');
  for (const { value, outline } of laws.slice(1)) expectNear(outline.curve[0][1], value, 1e-6);
});

test.each([
  [
    'u ~ Uniform(0, 1); y = -log(1 - u); expect y ~ Exponential(rate = 1)',
    ['The model as written', 'Ziggurat of the claimed law'],
  ],
  ['i, j ~ weights [[1, 2], [3, 0]]', ['Marginal, then conditional', 'Flattening']],
])('the benchmark of "%s"', (text, labels) =>
  expect(bench({ text, seed: 1 }).rows.map(({ label }) => label)).toEqual(labels),
);
