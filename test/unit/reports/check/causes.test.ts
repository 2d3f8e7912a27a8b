import { expect, test } from 'vitest';
import { checked } from '../../../support/checks';
import {
  BELL,
  cauchy,
  cornersOf,
  DECAY,
  exponential,
  gamma,
  normal,
  poisson,
  times,
  total,
  until,
  withSign,
  ziggurat,
} from '../../../support/samplers';

const NORMAL = 'x ~ Normal(0, 1)';
const EXPONENTIAL = 'x ~ density exp(-x) on [0, inf)';
const REJECTION = 'x ~ density exp(-x^2/2) using rejection from density 1/(1 + x^2)';
const KINDS = ['no-tail', 'base-swapped', 'same-layer', 'wedge-height', 'wedge-always', 'wedge-never'];

const rejection = (propose, chance) => (u) => () =>
  until(
    () => propose(u),
    (x) => u() < chance(x),
  );

// A true cause is missed where the draws happen to fit it badly. With so many draws, that is under once in 1,000 seeds.
test.each([...KINDS, 'flat tail'])('a ziggurat with the mistake %s is named, with its layers', (kind) => {
  const slipKind = kind === 'flat tail' ? 'no-tail' : kind;
  const named = checked(`${EXPONENTIAL} using ziggurat layers 6`, ziggurat(DECAY, 6, kind), 100_000).report;
  const guessed = checked(NORMAL, withSign(ziggurat(BELL, 4, kind)), 200_000).report;
  expect(named).toMatchObject({ slipKind, slip: expect.stringMatching(/ziggurat of 6 layers\)$/) });
  expect(guessed).toMatchObject({ slipKind, slip: expect.stringMatching(/^[^(]*\(.*of 4 layers on each side[^(]*$/) });
});

test('a mistake is named in rounded draws too', () => {
  const rounded = (u) =>
    (
      (draw) => () =>
        Number(draw().toFixed(1))
    )(ziggurat(DECAY, 8, 'wedge-always')(u));
  expect(checked(EXPONENTIAL, rounded, 200_000).report.slipKind).toBe('wedge-always');
});

test('a tail that is rejected is blamed on the bottom layer only if the model names the ziggurat', () => {
  const [edge] = cornersOf(DECAY, 8).x;
  const cut = (u) => () =>
    until(
      () => exponential(u),
      (x) => x < edge,
    );
  expect(checked(`${EXPONENTIAL} using ziggurat`, cut, 50_000).report.slipKind).toBe('no-tail');
  expect(checked(EXPONENTIAL, cut, 50_000).report).toMatchObject({
    slip: undefined,
    lead: { message: expect.stringMatching(/^(no draw|only .*) beyond/) },
  });
});

test('the law of a mistake is exact', () => {
  // With every wedge kept, each layer and the bottom are drawn with the chance 1/6, and a layer evenly.
  const { x, area } = cornersOf(DECAY, 6);
  const below = (at) =>
    (total(x.slice(0, -1).map((width) => Math.min(1, at / width))) + (at * DECAY.f(x[0])) / area) / 6;
  const [{ law }] = checked(
    `${EXPONENTIAL} using ziggurat layers 6`,
    ziggurat(DECAY, 6, 'wedge-always'),
    50_000,
  ).causes;
  for (const at of [0.1, 0.9, 1.7, 2.5]) expect(law.cdf(at)).toBeCloseTo(below(at), 9);
});

// The fitted bound has a standard error of about 1%.
test.each([
  // The least is 2/√e.
  [REJECTION, cauchy, (x) => BELL.f(x) * (1 + x * x), 0.9, '1.21'],
  ['k ~ pmf 1/(k + 1) on [0, 9]', (u) => Math.floor(10 * u()), (k) => 1 / (k + 1), 0.4, '1.00'],
  // The peak of x(1 - x)³ is 27/256.
  ['x ~ density x*(1 - x)^3 on [0, 1]', (u) => u(), (x) => x * (1 - x) ** 3, 0.08, '0.105'],
  [
    'k ~ pmf 1/(k + 1)^2 on [0, 9] using rejection from DiscreteUniform(0, 9)',
    (u) => Math.floor(10 * u()),
    (k) => 10 / (k + 1) ** 2,
    5,
    '10.0',
  ],
])('a bound that is too small is named with its size: %s', (model, propose, ratio, bound, least) => {
  const { slipKind, slip } = checked(
    model,
    rejection(propose, (x) => ratio(x) / bound),
    100_000,
  ).report;
  const [, theirs, ours] = /^your M is about ([\d.]+), and the least is ([\d.]+)/.exec(slip);
  expect([slipKind, ours]).toEqual(['bound-too-small', least]);
  expect(Math.abs(theirs / bound - 1)).toBeLessThan(0.05);
});

test.each([1, 0.6])('a test that leaves out the proposal is named, with M = %d', (bound) =>
  expect(
    checked(
      REJECTION,
      rejection(cauchy, (x) => BELL.f(x) / bound),
      50_000,
    ).report.slipKind,
  ).toBe('proposal-ignored'),
);

test.each([
  ['x ~ Uniform(0, 1)', (u) => () => 2 * u() - 1, 'scaled-and-shifted', /scaled by 2 and then shifted by -1$/],
  ['x ~ Exponential(rate = 1)', (u) => () => exponential(u) + 0.25, 'shifted', /by 0.25$/],
  ['x ~ Exponential(rate = 1)', (u) => () => Math.log(u()), 'sign-wrong', /^they fit −x/],
  ['k ~ Poisson(3)', (u) => () => poisson(u, 3) + 1, 'shifted', /by 1$/],
  ['x ~ Gamma(2, scale = 5)', (u) => () => 2 * gamma(u, 5), 'parameters-swapped', /^they fit the law with its two/],
])('a general mistake in "%s" is named, and no more general one beside it', (model, make, slipKind, slip) => {
  const { report, causes } = checked(model, make, 20_000);
  expect([report.slipKind, report.slip, causes.length]).toEqual([slipKind, expect.stringMatching(slip), 1]);
});

test('of two mistakes with one law, that which needs no fitted number comes first', () => {
  const model = 'x ~ density x^2*exp(-x) on [0, inf) using rejection from Exponential(rate = 0.4)';
  const make = rejection(
    (u) => exponential(u) / 0.4,
    (x) => x * x * Math.exp(-x),
  );
  expect(checked(model, make, 20_000).causes.map(({ kind }) => kind)).toEqual(['proposal-ignored', 'scaled']);
});

test('two mistakes that fit alike are both named', () =>
  expect(checked('x ~ Normal(100, 1)', (u) => () => 100.5 + normal(u), 2000).report.slip).toMatch(
    /cannot tell these apart: (?=.*shifted by 0.5)(?=.*scaled by 1.00[45])/,
  ));

test.each([
  [
    'a wedge test that is missing half of the time',
    EXPONENTIAL,
    (u) =>
      (
        (draws) => () =>
          draws[Number(u() < 0.5)]()
      )([ziggurat(DECAY, 16)(u), ziggurat(DECAY, 16, 'wedge-always')(u)]),
  ],
  ['a mistake at a count of layers that is not tried', EXPONENTIAL, ziggurat(DECAY, 12, 'wedge-never')],
  ['a sum of four uniforms', NORMAL, (u) => () => (total(times(4, u)) - 2) * Math.sqrt(3)],
  ['a wrong shape', 'x ~ Gamma(3, rate = 1)', (u) => () => gamma(u, 3.05)],
  ['a stray bump', NORMAL, (u) => () => (u() < 0.01 ? 1 + u() : normal(u))],
  [
    'a shift, in draws that are not independent',
    NORMAL,
    (u) =>
      (
        (last) => (_, i) =>
          1 + (i % 2 ? -last : (last = normal(u)))
      )(0),
  ],
])('%s gets no cause, but one sentence', (_, model, make) => {
  const { verdict, slip, lead } = checked(model, make, 200_000).report;
  expect([verdict, slip, lead.message]).toEqual([
    'fail',
    undefined,
    expect.stringMatching(/draws? .*where [\d,]+ were/),
  ]);
});

test('a model that names another method has no ziggurat to blame', () =>
  expect(checked(`${EXPONENTIAL} using inversion`, ziggurat(DECAY, 8, 'wedge-always'), 50_000).report).toMatchObject({
    verdict: 'fail',
    slip: undefined,
  }));
