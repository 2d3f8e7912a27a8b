// All seeded. A sound step fails once in a million seeds through `judged`, and once in a thousand through `viewOf`.
import { expect, test } from 'vitest';
import { startsOf, stateOf } from '../../../../src/core/reports/check/starts';
import { judgeStep } from '../../../../src/core/reports/check/step';
import { movesInWords, stepInWords } from '../../../../src/core/reports/check/stepWords';
import { checkView } from '../../../../src/core/reports/check/view';
import { DEFAULT_CONTROLS } from '../../../../src/protocol';
import { seededUniforms } from '../../../support/checks';
import { planOf } from '../../../support/draws';
import { gamma, normal, poisson } from '../../../support/samplers';
import {
  gibbsSweep,
  HALF_SWEEP,
  independence,
  multiplicative,
  NORMAL,
  randomWalk,
  rotation,
  runOf,
  SLICE,
  WHOLE_NUMBERS,
} from '../../../support/steps';

function judged(chain, count, steps) {
  const plan = planOf(chain.model);
  const names = stateOf(plan.program, chain.parts ?? 0);
  const { report } = judgeStep(plan, names, runOf(chain, seededUniforms(), count, steps), 1e-6);
  return { ...report, words: stepInWords(report, report.step), lead: report.lead?.message };
}

const HIERARCHY = {
  model: 'r ~ Gamma(2, rate = 1); k ~ Poisson(r); twice = 2 * k',
  parts: 2,
  start: (u) => ((r) => [r, poisson(u, r)])(gamma(u, 2)),
  step: (u, [, k]) => ((r) => [r, poisson(u, r)])(gamma(u, 2 + k) / 2),
};

test.each([
  ['a random walk', randomWalk(2.4), 3],
  ['a slice sampler', SLICE, 1],
  ['a multiplicative proposal with its ratio', multiplicative(0.5, true), 5],
  ['an independence sampler', independence(true), 2],
  ['a Gibbs sweep, which is not reversible,', gibbsSweep(), 2],
  ['a Gibbs sweep over a hierarchy', HIERARCHY, 2],
  ['a walk on whole numbers', WHOLE_NUMBERS, 5],
  ['a tiny step, taken often,', randomWalk(0.05), 200],
])('%s passes', (_, chain, steps) =>
  expect(judged(chain, 20_000, steps)).toMatchObject({
    verdict: 'pass',
    words: expect.stringMatching(/^the step keeps/),
    untested: expect.arrayContaining([expect.stringMatching('whether the chain mixes')]),
  }),
);

test.each([
  ['no Hastings ratio', multiplicative(0.5, false), 1, 'the mass of x drifts toward smaller values'],
  ['no Hastings ratio and short moves', multiplicative(0.02, false), 100, 'the mass of x drifts toward smaller values'],
  ['no density of its proposal', independence(false), 10, 'the mass of x drifts from the tails toward the middle'],
  ['old values in a sweep', gibbsSweep(true), 1, 'the rank correlation of x and y falls'],
])('a step with %s fails', (_, chain, steps, lead) =>
  expect(judged(chain, 50_000, steps)).toMatchObject({ verdict: 'fail', lead }),
);

test('the pairs show a drift that the ends alone do not', () => {
  const { findings } = judged(multiplicative(0.02, false), 50_000, 40);
  expect(findings.map(({ test }) => test)).toEqual(['x: drift in place']);
});

test('a value outside the support leads', () => {
  const chain = { ...multiplicative(1, true), step: (u, x) => x + normal(u) };
  expect(judged(chain, 1000, 1).lead).toMatch(/^among the ends, \d+ values outside the support/);
});

test.each([
  ['never moves', { ...NORMAL, step: (_, x) => x }, 'the step never moves', 'every time'],
  ['leaves out a variable', HALF_SWEEP, 'the step never moves y', 'only x changed'],
  ['is too short', randomWalk(1e-4), 'the states moved too little to judge', 'none would have shown'],
  ['is too short, and flawed,', multiplicative(1e-3, false), 'the states moved too little to judge', 'no drift'],
  ['moves every state the same way', rotation(1e-5), 'the states moved too little to judge', 'no drift'],
])('a step that %s neither passes nor fails', (_, chain, words, lead) =>
  expect(judged(chain, 5000, 2)).toMatchObject({ verdict: 'untested', words, lead: expect.stringMatching(lead) }),
);

test('a step that mixes at once, but has few chains, is not blamed for short moves', () =>
  expect(judged(SLICE, 300, 1)).toMatchObject({
    verdict: 'untested',
    words: '300 chains are too few to judge the step',
  }));

test('a fresh draw goes as far as a fresh draw, also among atoms', () => {
  const report = judged(
    { model: 'k ~ Poisson(0.2)', start: (u) => poisson(u, 0.2), step: (u) => poisson(u, 0.2) },
    50_000,
    1,
  );
  expect(movesInWords(report, report.step)).toMatch(
    /50,000 chains .* of k, and took 1 step each; 30.*k went (1|0\.99) times/,
  );
});

test.each([
  ['x ~ Normal(0, 1); y = exp(x)', 0, ['y']],
  [HALF_SWEEP.model, 0, ['x', 'y']],
  ['v[3] ~ Dirichlet([1, 2, 3])', 0, ['v[0]', 'v[1]', 'v[2]']],
  ['v[2] ~ Normal(0, 1)', 0, ['v[0]', 'v[1]']],
  [HIERARCHY.model, 2, ['r', 'k']],
  ['a ~ Beta(1, 1); b ~ Beta(1, 1); k ~ Binomial(5, a * b); given k == 2', 2, ['a', 'b']],
])('the state of %j, with %i parts taken, is %j', (model, parts, names) =>
  expect(startsOf(planOf(model).program, 40, parts)).toEqual({
    names,
    starts: names.map(() => expect.objectContaining({ length: 40 })),
  }),
);

test.each([
  [NORMAL.model, 2, 'the state is one number, x'],
  [HALF_SWEEP.model, 3, 'current[2], but the state is only x and y'],
  ['p ~ Beta(2, 2); k ~ Binomial(10, p); given k == 7', 0, 'every draw of k is 7'],
  ['v[21] ~ Normal(0, 1)', 0, '21 parts'],
  ['x ~ Normal(0, 1); given x > 40', 0, 'cannot be drawn exactly'],
])('%j gives no starts for %i parts', (model, parts, message) =>
  expect(() => startsOf(planOf(model).program, 40, parts)).toThrow(message),
);

test('the starts follow no "using"', () =>
  expect(startsOf(planOf('x ~ Normal(0, 1) using ziggurat layers 4').program, 40, 0)).toEqual(
    startsOf(planOf(NORMAL.model).program, 40, 0),
  ));

/** Runs a step from the starts of one model, and shows it under another. */
function viewOf(chain, { text = chain.model, sliders = [], count = 10_000 } = {}) {
  const { starts } = startsOf(planOf(chain.model).program, 20_000, 0);
  const bytes = Buffer.from(JSON.stringify(runOf(chain, seededUniforms(), count, 3, starts)));
  const file = { chunks: () => [bytes.subarray(0, 99), bytes.subarray(99)] };
  return checkView({ text, controls: { ...DEFAULT_CONTROLS, sliders }, file, source: { isStep: true } }, () => {});
}

const SHIFTED = { ...SLICE, model: 'param m = 0 in [-1, 1]\nx ~ Normal(m, 1)' };

test('the view has the ends against the law, and no costs', () => {
  const view = viewOf(SHIFTED, { text: `# A comment changes no law.\n${SHIFTED.model}` });
  expect(view).toMatchObject({ report: { verdict: 'pass', count: 10_000 }, pictures: [{ variable: 'x' }] });
  expect(view.costs).toBeUndefined();
});

test.each([
  { text: 'x ~ Normal(0, 1.001)' },
  { text: HALF_SWEEP.model },
  { sliders: [{ name: 'm', value: 0.5, written: 0 }] },
])('a step is not judged after the change %j', (change) =>
  expect(viewOf(SHIFTED, change)).toEqual({ problem: expect.stringMatching('must be run again') }),
);

test('too few starts are put down to the time limit', () =>
  expect(viewOf(SLICE, { count: 12 }).problem).toMatch(/only 12 starts.*timeLimit/));

test('a law that is out of reach is stood in for by our own draws', () => {
  const model = 'v[3] ~ Normal(0, 1); x = max(v) * sum(v) + min(v)';
  const fresh = (u, v = [normal(u), normal(u), normal(u)]) => Math.max(...v) * (v[0] + v[1] + v[2]) + Math.min(...v);
  expect(planOf(model).truth().law).toBeUndefined();
  expect(viewOf({ model, step: (u) => fresh(u) }).report.verdict).toBe('pass');
  expect(viewOf({ model, step: (u) => fresh(u) + 0.3 }).report.verdict).toBe('fail');
});
