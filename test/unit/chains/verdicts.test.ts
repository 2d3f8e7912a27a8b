// What is said of a run of chains, in the lab and wherever their states go.
import { describe, expect, test } from 'vitest';
import { bench } from '../../../src/core/reports/bench';
import { exportCode } from '../../../src/core/reports/exportCode';
import { sample } from '../../../src/core/reports/sample';
import { verdictInWords } from '../../../src/core/reports/words';
import { createSampler } from '../../../src/library';
import { expectNear, expectWithin } from '../../support/assertions';
import { runOf, statesOf } from '../../support/chains';
import { planOf } from '../../support/draws';
import { answerOf, expectHolds } from '../../support/estimates';

const MODES = 'x ~ 0.5*Normal(-10, 1) + 0.5*Normal(10, 1)';
const FUNNEL = 'x, v ~ logdensity -v^2/18 - v/2 - x^2*exp(-v)/2';
const TWELVE = Array.from({ length: 12 }, (_, i) => `x${i}`);
const LARGE = `${TWELVE} ~ logdensity -(${TWELVE.map((name) => `${name}^2`).join(' + ')})/2`;

// Each is held to a p-value of a millionth.
test.each([
  'x ~ Normal(0, 1) using metropolis step 0.5',
  'k ~ Binomial(10, 0.3) using slice',
  'x ~ Normal(0, 1) using hamiltonian step 0.8 leaps 3',
  'x ~ Normal(0, 1) using metropolis; y = x > 1',
  'a ~ Uniform(0, 1); x ~ Exponential(rate = 1) using slice; y = a + x',
])('a sound chain fits: %s', (text) => {
  const { chiSquare, chain, histogram } = runOf(text);
  expect(chiSquare.p).toBeGreaterThan(1e-6);
  expect(chiSquare.degreesOfFreedom).toBeGreaterThan(0);
  expectWithin(chain.rHat, 1, 0.01);
  // The band allows for the dependence.
  for (const { count, mean, sd } of histogram.bins.filter((bin) => bin.mean > 500)) expectWithin(count, mean, 7 * sd);
});

test.each([
  [
    `${MODES} using metropolis step 0.5 start 10`,
    'fail',
    /never visited the mode at -10, which holds 50%. R-hat is content/,
  ],
  [
    `${MODES} using metropolis step 0.5`,
    'fail',
    /each chain is stuck: chain 1 never visited the mode at 10, which holds 50%/,
  ],
  ['x ~ 0.98*Normal(0, 1) + 0.02*Normal(30, 1) using slice start 0', 'fail', /the mode at 30, which holds 2%/],
  [
    'k ~ 0.7*Poisson(3) + 0.3*Poisson(200.5) using metropolis step 1 start 3',
    'fail',
    /the mode at 200, which holds 30%/,
  ],
  ['x ~ Normal(0, 1) using hamiltonian step 1 leaps 3', /fail|untested/, /each chain is stuck|the chains disagree/],
  ['x ~ Normal(0, 1) using metropolis from Normal(0, 0.3) start 0', /fail|untested/, /R-hat/],
  [
    'x ~ Normal(0, 1) using metropolis step 0.001',
    'untested',
    /R-hat [\d.]+, \d effective draws\) are untested: a test needs 400/,
  ],
  ['x ~ Normal(0, 1) using metropolis step 1e9 start 1', 'untested', /no move was accepted/],
  [
    `${LARGE} using slice`,
    'untested',
    /R-hat 1.000, [\d,]+ effective draws\) are untested: the true law is out of reach/,
  ],
])('%s', (text, verdict, words) => {
  const report = runOf(text);
  expect(report.verdict).toMatch(verdict);
  expect(verdictInWords(report)).toMatch(words);
});

test("trajectories that diverge in a funnel's neck are counted, and the chains that avoid it fail", () => {
  const { verdict, chain, outcomes, warnings, traces } = runOf(
    `${FUNNEL} using hamiltonian step 0.7 leaps 10`,
    400_000,
  );
  expect(verdict).toBe('fail');
  expect(outcomes.diverged).toBe(chain.divergences);
  expect(warnings).toEqual([expect.stringMatching(/of 400,000 trajectories diverged/)]);
  expect(traces.divergences.filter(({ state }) => state[1] < 0).length).toBeGreaterThan(traces.divergences.length / 2);
});

test('a trajectory that only leaves the support has not diverged, and does not shrink the tuned step', () => {
  const { chain } = runOf('x ~ Uniform(0, 1) using hamiltonian', 10_000);
  expect(chain).toMatchObject({ divergences: 0, leaps: 3 });
});

test.each([1, 3, 17, 50, 4097])('%d states are all counted', (draws) => {
  const { histogram, outcomes, verdict } = runOf('x ~ Normal(0, 1) using metropolis step 0.3', draws);
  expect([histogram.draws, outcomes.accepted + outcomes.rejected, verdict]).toEqual([draws, draws, 'untested']);
});

test('a variable that does not mix is named, though the subject does', () =>
  expect(
    runOf(
      `${LARGE} using metropolis step 0.0001, ${TWELVE.slice(1)
        .map(() => 0.7)
        .join(', ')}`,
    ).warnings,
  ).toEqual([expect.stringMatching(/the chains disagree on x0,/)]));

describe('states are never passed off as independent', () => {
  const text = 'x ~ Normal(0, 1) using slice; w ~ Uniform(0, 1); y = x + w';

  test('by a file, which holds the first chain', () => {
    const [warnings, chunks] = [[], []];
    const neverShared = () => expect.unreachable();
    sample(
      { text, draws: 9000, seed: 1, format: 'f64' },
      (bytes) => chunks.push(Buffer.from(bytes)),
      (more) => warnings.push(...more),
      undefined,
      undefined,
      neverShared,
    );
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('not independent')]);
    expect(new Float64Array(new Uint8Array(Buffer.concat(chunks)).buffer)).toEqual(statesOf(text, 9000));
  });

  test('by the library', () => {
    expect(createSampler(text).warnings).toEqual([expect.stringContaining('not independent')]);
    expect(createSampler('x ~ Normal(0, 1)', { method: 'slice' }).warnings).toHaveLength(1);
    expect(createSampler(text, { variable: 'w' }).warnings).toEqual([]);
  });

  test('by exported code', () => {
    expect(() => exportCode({ text, language: 'c' })).toThrow(/not independent: leave out this "using"/);
    expect(exportCode({ text, variable: 'w', language: 'c' }).source).toContain('sample');
  });

  test('by the judge of a claim', () =>
    expect(
      runOf('x ~ Normal(0, 1) using metropolis step 0.001; y = 2*x; expect y ~ Normal(0, 2)', 1000).claims[0].holds,
    ).toBe(true));
});

describe('an estimate', () => {
  const model = 'x ~ Normal(0, 1) using metropolis step 0.5';

  test.each([
    ['E(x)', 0],
    ['Var(x)', 1],
    ['P(x > 1)', 0.15865525393145707],
    ['E(x | x > 0)', Math.sqrt(2 / Math.PI)],
    ['quantile(x, 0.9)', 1.2815515655446004],
  ])('of %s holds its true value', (question, truth) =>
    expectHolds(answerOf(`${model}; estimate ${question}`, 400_000, { truthWork: undefined }), truth),
  );

  test('has the error that the autocorrelation time implies', () => {
    const { standardError, effectiveDraws } = answerOf(`${model}; estimate E(x)`, 400_000);
    // From 32 batches, it is off by 60% once in a million runs.
    expectNear(standardError, Math.sqrt(22.7 / 400_000), 0.65);
    expectNear(effectiveDraws, standardError ** -2, 0.1);
  });

  test.each([
    ['x ~ Normal(0, 1) using metropolis step 0.005; estimate E(x)', /worth under 400 independent draws/],
    [`${MODES} using metropolis step 1; estimate E(x)`, /worth under 400 independent draws/],
    [`${MODES} using metropolis step 1 start 10; estimate P(x < 0)`, /bounds nothing/],
    [`${model}; estimate P(x > 3.7)`, /too few times|bounds nothing/],
  ])('has no error bar in %s', (text, warning) =>
    expect(answerOf(text, 100_000)).toMatchObject({ interval: null, warnings: [expect.stringMatching(warning)] }),
  );

  test.each([
    [`${FUNNEL} using hamiltonian step 0.7 leaps 10; estimate E(v)`, /no error bar, since .* trajectories diverged/],
    [
      'a, b, c ~ logdensity -(a - b)^2/2 - c^2/2 using gibbs; estimate E(c)',
      /no error bar, since the chains disagree on a and b/,
    ],
    // y is uniform, but where it is small, most of the mass of x lies within 1e-16 of 1.
    ['x, y ~ density y*(1 - x)^(y - 1) on [0, 1], [0, 1] using gibbs; estimate P(y < 0.02)', /x lies nearer to 1/],
    // The marginal of y is 1/y.
    ['x, y ~ density x^(y - 1) on [0, 1], [0, 1] using gibbs; estimate E(y)', /x lies nearer to 0/],
  ])('has none where the chains themselves show a fault: %s', (text, warning) =>
    expect(answerOf(text, 200_000)).toMatchObject({ interval: null, warnings: [expect.stringMatching(warning)] }),
  );

  test.each([
    [`${MODES} using metropolis step 1 start 10; estimate E(x)`, /no error bar|missed a part/],
    [`${MODES} using metropolis step 1 start 10; estimate median(x)`, /true law has 7[45].*missed a part/],
    [
      `k ~ 0.8*Poisson(3) + 0.2*Poisson(100) using metropolis step 1 start 3; estimate quantile(k, 0.7)`,
      /true law has 65.2%/,
    ],
    [
      'x, y ~ density exp(-(x^2 + y^2)/2) + exp(-((x - 30)^2 + (y - 30)^2)/2) using gibbs; estimate E(x)',
      /no error bar|missed a part/,
    ],
  ])('from a stuck chain is held against the true law: %s', (text, warning) =>
    expect(answerOf(text, 100_000, { truthWork: undefined })).toMatchObject({
      interval: null,
      warnings: [expect.stringMatching(warning)],
    }),
  );

  test('of a quantile on an atom keeps its interval if the chain is sound', () =>
    expect(
      answerOf('k ~ Poisson(3) using metropolis step 1; estimate quantile(k, 0.7)', 100_000, { truthWork: undefined }),
    ).toMatchObject({ interval: [4, 4], exact: 4, warnings: [] }));

  test('says so if no exact value can check it', () =>
    expect(answerOf(`${LARGE} using slice; estimate E(x0)`, 20_000, { truthWork: undefined })).toMatchObject({
      interval: expect.any(Array),
      warnings: [expect.stringMatching(/only if they have found every mode/)],
    }));

  test('by a method that needs independent draws is refused', () =>
    expect(() => answerOf(`${model}; estimate E(x) using antithetic`, 1000)).toThrow(
      /needs independent draws, but x comes from a Markov chain/,
    ));
});

test('Benchmark sets exact methods beside the chains, and gives no rate to one that is stuck', () => {
  const { rows } = bench({ text: `${MODES} using metropolis step 1 start 10`, seed: 1 });
  const rates = Object.fromEntries(rows.map(({ method, effectivePerSecond }) => [method, effectivePerSecond]));
  expect(Object.keys(rates)).toEqual(['ziggurat', 'inversion', 'metropolis', 'slice', 'hamiltonian']);
  expect(rates.metropolis).toBeUndefined();
  expectNear(rates.ziggurat, 1e9 / rows[0].nsPerDraw);
});

test.each([
  ['x ~ Exponential() using metropolis start -1', '-1', 'the start, x = -1, lies outside the support, [0, inf)'],
  ['x ~ density (abs(x) > 1)*exp(-x^2) using slice start 0.5', '0.5', 'the density is zero or infinite there'],
  ['x, y ~ density exp(-x - y) on (0, inf), (0, inf) using gibbs start (1, -2)', '1, -2', 'outside the support of y'],
  ['k ~ Poisson(4) using metropolis start 2.5', '2.5', 'only whole numbers'],
  ['x, y ~ density exp(-x^2 - y^2) using gibbs start 1, 2, 3', '1, 2, 3', 'one for each of the 2 variables'],
  ['x ~ Normal(0, 1) using metropolis step -2', '-2', 'the step must be positive and finite'],
  ['x ~ Normal(0, 1) using metropolis step 0,5', '0,5', 'decimal comma'],
  ['k ~ Poisson(4) using metropolis step 0.5', '0.5', 'the step must be whole'],
  ['x ~ Normal(0, 1) using hamiltonian leaps 2.5', '2.5', 'the number of leaps must be a whole number'],
  ['x ~ Normal(0, 1) using metropolis from Exponential()', 'Exponential()', 'never draws x in (-inf, 0]'],
  ['k ~ Poisson(4) using metropolis from Geometric(0.2)', 'Geometric(0.2)', 'never draws k = 0,'],
  ['k ~ Poisson(4) using metropolis from Normal(4, 2)', 'Normal(4, 2)', 'the target has a pmf'],
  ['k ~ Poisson(4) using hamiltonian', 'using hamiltonian', 'a gradient, which a discrete law does not have'],
  ['k ~ weights [1, 2] at [0.5, 2] using slice', 'using slice', 'not whole numbers'],
  [
    'x ~ 0.5*Normal(0, 1) + 0.5*Poisson(2) using slice',
    '0.5*Normal(0, 1) + 0.5*Poisson(2)',
    'both atoms and a density',
  ],
  ['x ~ Normal(0, 1) using gibbs step 1', 'step', '"using gibbs" takes "start", and not "step"'],
  ['x ~ Normal(0, 1) using metropolis step 1 from Cauchy(0, 1)', 'from', 'give one of them'],
  ['x ~ Normal(0, 1) using slice; given x > 0', 'given x > 0', 'x comes from a Markov chain'],
  ['m ~ Normal(0, 1); x ~ Normal(m, 1) using slice', 'using slice', 'needs a fixed law'],
  ['x[3] ~ Normal(0, 1) using slice', 'using slice', 'cannot draw a vector'],
  ['x, y, z ~ Dirichlet([1, 2, 3]) using gibbs', 'using gibbs', 'write the joint formula'],
  ['x, y, z ~ density x*exp(-x^2 - y^2 - z^2) using slice', 'using slice', 'the joint formula is negative at'],
  [`${Array.from({ length: 21 }, (_, i) => `x${i}`)} ~ density 1 using slice`, 'density 1', 'limit of 20 variables'],
])('%s is refused', (text, place, cause) => {
  let refusal;
  try {
    planOf(text).quickest();
  } catch (error) {
    refusal = error;
  }
  expect(refusal?.message).toContain(cause);
  expect(text.slice(refusal.span.start, refusal.span.end)).toBe(place);
});

test.each([
  ['a, b, c ~ logdensity -a^2/2 - b^2/2 using metropolis', ['as c → -inf', 'as c → inf']],
  ['m, s ~ logdensity -m^2/2 - s - log(s) on (-inf, inf), (0, inf) using slice', ['infinite mass as s → 0']],
  [
    'p, x ~ density (1 - p)^(-0.9)*exp(-x^2) on (0, 1), (-inf, inf) using slice',
    ['p lies nearer to 1 than doubles can tell'],
  ],
  ['p, x ~ density (p*(1 - p))^(-0.5)/(1 + (x/1e9)^2) on (0, 1), (-inf, inf) using slice', []],
])('the ends of %s', (text, warnings) =>
  expect(createSampler(text).warnings.slice(0, -1)).toEqual(warnings.map((words) => expect.stringContaining(words))),
);

test('a run warns of states that crowd at an end', () =>
  expect(runOf('x, y ~ density x^(y - 1) on [0, 1], [0, 1] using gibbs', 20_000).warnings).toContainEqual(
    expect.stringContaining('x lies nearer to 0 than doubles can tell'),
  ));

test('a chain that collapses onto an end is stopped', () =>
  // With a prior of 1/t for their sd, two effects give infinite mass to t = 0.
  expect(() =>
    statesOf(
      'u, v, t ~ logdensity -(u^2 + v^2)/2 - (u - v)^2/(2*t^2) - 3*log(t) - t on (-inf, inf), (-inf, inf), (0, inf) using slice',
      100_000,
    ),
  ).toThrow(/collapsed onto t = 0/));

test('the words of a clause are still free as names', () => {
  const { chain } = runOf(
    'param step = 2; param start = 1; leaps ~ Normal(start, step) using metropolis step step start start',
    100,
  );
  expect(chain.steps).toEqual([2]);
});
