// Generated laws with jumps, valleys and gaps, against shares that are computed here. Each of the 500 or so fits fails a
// sound sampler with probability 1e-6.
import fc from 'fast-check';
import { test } from 'vitest';
import { expectCdf, expectFit } from '../../support/assertions';
import { drawsOf, planOf } from '../../support/draws';

const RUNS = { seed: 1, numRuns: 40 * Number(process.env.FUZZ ?? 1) };
const sum = (values) => values.reduce((a, b) => a + b, 0);
const runningSums = (start, steps) => [start, ...steps.map((_, i) => start + sum(steps.slice(0, i + 1)))];

/** The CDF at the middle and the end of each straight piece [from, to, left height, right height]. */
function cdfOf(pieces) {
  const halves = pieces
    .filter(([from, to]) => from < to)
    .flatMap(([from, to, left, right]) => [
      [(from + to) / 2, ((to - from) * (3 * left + right)) / 8],
      [to, ((to - from) * (left + 3 * right)) / 8],
    ]);
  const below = runningSums(
    0,
    halves.map(([, mass]) => mass),
  );
  fc.pre(below.at(-1) > 0);
  return halves.map(([x], i) => [x, below[i + 1] / below.at(-1)]);
}

function expectLaw(text, cdf, choices) {
  const plan = planOf(text);
  expectCdf(plan.law(), cdf);
  expectFit(drawsOf(plan.quickest().sampler, 20_000), cdf);
  for (const choice of choices) expectFit(drawsOf(planOf(`${text} using ${choice}`).build({}).sampler, 20_000), cdf);
}

const height = fc.integer({ min: 0, max: 5 });
const start = fc.constantFrom(0, -2, -0.7, 1000);
const methods = fc.integer({ min: 2, max: 200 }).map((layers) => [`ziggurat layers ${layers}`, 'inversion']);
const stepsOf = (...widths) => fc.array(fc.tuple(height, fc.constantFrom(...widths)), { minLength: 2, maxLength: 8 });
const columnsOf = (steps, from) => ({
  heights: steps.map(([each]) => each),
  places: runningSums(
    from,
    steps.map(([, width]) => width),
  ),
});

test('a histogram with a valley', () =>
  expectLaw(
    'x ~ histogram [2, 1, 3] edges [0, 1, 2, 3]',
    [
      [1, 1 / 3],
      [2, 1 / 2],
    ],
    ['ziggurat', 'inversion'],
  ));

test('histograms', () =>
  fc.assert(
    fc.property(stepsOf(1, 1, 0.3, 2), start, methods, (steps, from, choices) => {
      const { heights, places } = columnsOf(steps, from);
      const cdf = cdfOf(steps.map(([count, width], i) => [places[i], places[i + 1], count / width, count / width]));
      expectLaw(`x ~ histogram [${heights.join(', ')}] edges [${places.join(', ')}]`, cdf, choices);
    }),
    RUNS,
  ));

test('points, of which two at one place make a jump', () =>
  fc.assert(
    fc.property(stepsOf(0, 0, 1, 0.3), height, start, methods, (steps, last, from, choices) => {
      const { heights, places } = columnsOf(steps, from);
      heights.push(last);
      const cdf = cdfOf(steps.map((_, i) => [places[i], places[i + 1], heights[i], heights[i + 1]]));
      expectLaw(`x ~ points [${heights.join(', ')}] at [${places.join(', ')}]`, cdf, choices);
    }),
    RUNS,
  ));

test('typed steps, whose ends may belong to either side, to both or to neither', () => {
  const signs = fc.tuple(fc.constantFrom('>', '>='), fc.constantFrom('<', '<='));
  fc.assert(
    fc.property(stepsOf(1, 0.3, 2), start, signs, methods, (steps, from, [over, under], choices) => {
      const { heights, places } = columnsOf(steps, from);
      const cdf = cdfOf(heights.map((each, i) => [places[i], places[i + 1], each, each]));
      const terms = heights.map((each, i) => `${each}*(x ${over} ${places[i]} and x ${under} ${places[i + 1]})`);
      expectLaw(`x ~ density ${terms.join(' + ')} on [${from}, ${places.at(-1)}]`, cdf, choices);
    }),
    RUNS,
  );
});

test('weights', () =>
  fc.assert(
    fc.property(fc.array(fc.constantFrom(0, 1, 1, 3, 0.1, 1e-9, 50), { minLength: 2, maxLength: 30 }), (weights) => {
      fc.pre(sum(weights) > 0);
      const cdf = weights.map((_, k) => [k, sum(weights.slice(0, k + 1)) / sum(weights)]);
      expectLaw(`k ~ weights [${weights.join(', ')}]`, cdf, ['alias']);
    }),
    RUNS,
  ));
