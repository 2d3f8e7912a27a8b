import { expect, test } from 'vitest';
import { charge, hastened, interruptibly } from '../../../src/core/base/budget';
import { describe } from '../../../src/core/reports/describe';
import { auditDraws, disagreement } from '../../../src/core/sampling/audit';
import { Program } from '../../../src/core/sampling/program';
import { expectWithin } from '../../support/assertions';
import { drawsOf, lawOf, planOf } from '../../support/draws';

const sortedDraws = (text) => drawsOf(planOf(text).quickest().sampler, 32_768).sort();

test.each([
  ['a lost dip', 'x ~ Normal(0, 1); y = (x - 1)^2', 'x ~ Normal(0, 1); y = max((x - 1)^2, 1)'],
  ['a shift', 'x ~ Normal(0, 1)', 'x ~ Normal(0.1, 1)'],
  ['a short support', 'x ~ Uniform(0, 1)', 'x ~ Uniform(0, 0.999)'],
  ['a missing tail', 'x ~ 0.999*Normal(0, 1) + 0.001*Normal(9, 1)', 'x ~ Normal(0, 1)'],
  ['a tail that is not there', 'x ~ Normal(0, 1)', 'x ~ 0.998*Normal(0, 1) + 0.002*Normal(9, 1)'],
  ['a side too many', 'k ~ DiscreteUniform(1, 6)', 'k ~ DiscreteUniform(0, 6)'],
  ['an atom that is a little too heavy', 'k ~ Bernoulli(0.055)', 'k ~ Bernoulli(0.07)'],
])('the audit finds %s, and passes the right law', (_, right, wrong) => {
  expect(disagreement(lawOf(wrong), sortedDraws(right))).toMatchObject({ kind: 'audit' });
  expect(disagreement(lawOf(right), sortedDraws(right))).toBeUndefined();
});

test('a law that its draws contradict is neither shown nor drawn from', () => {
  const program = Program.of({ text: 'x ~ density exp(-x^4); y = x + 1; z = x + 2 using inversion', variable: 'y' });
  // The rules are handed a wrong law for x, while the drawing keeps the right one.
  program.variableOf('x').lawGiven = () => lawOf('x ~ Normal(0, 1)');
  expect(program.truth().obstacle.kind).toBe('audit');
  expect(() => program.variableOf('z').lawGiven([])).toThrow("disagrees with the model's own draws");
});

test('the audit follows no method of the user’s own', () => {
  const text = 'x ~ Uniform(0, 1) using rejection from Uniform(0, 2); y = x^2';
  const [own, plain] = [text, text.replace(/ using[^;]*/, '')].map((each) =>
    auditDraws(Program.of({ text: each }), 'y', []),
  );
  expect([own[0] > 0, plain.at(-1) < 1]).toEqual([true, true]);
  expectWithin(describe({ text, cdf: [0.25] }).cdf[0], 0.5, 1e-12);
});

test('a law that cannot be drawn is given with a warning', () =>
  expect(describe({ text: 'x ~ Normal(0, 1); given x > 7' }).warnings).toEqual([
    expect.stringContaining('could not be checked against draws'),
  ]));

test.each([
  ['k ~ Binomial(100, 0.5); z = abs(k/100 - 0.5) > 0.05', true],
  ['k ~ Poisson(3); z = 0.1*k; given z <= 0.3', true],
  ['k ~ Poisson(100); z = floor(0.29*k)', true],
  ['k ~ Poisson(3); z = 0.1*k - 0.3 > 0', true],
  ['k ~ Binomial(100, 0.5); z = abs(k - 50) > 5', false],
  ['k ~ Poisson(3); z = 0.1*k; given z <= 0.35', false],
])('"%s" is warned of a tie that rounding decides: %s', (text, isWarned) =>
  expect(describe({ text }).warnings).toEqual(isWarned ? [expect.stringContaining('rounding decides')] : []),
);

test.each([
  'b ~ Uniform(-1, 1); k ~ Poisson(3); given k/b*b < 1',
  'a ~ Exponential(rate = 0.3); given Phi(a) >= 1',
  'a ~ Exponential(mean = 3); b = a - max(a - 0.7, 0) - 0.7; c = b < 0',
])('where rounding decides the draws of "%s", the refusal says so', (text) =>
  expect(Program.of({ text }).truth().obstacle.kind).toBe('tie'),
);

const SLOW = 'a ~ Uniform(1, 3); b ~ Gamma(a, rate = 1); y = min(a*b, b + 1)';

test('a cancel stops the work on a true law, and leaves nothing half done', () => {
  const program = Program.of({ text: SLOW });
  let looks = 0;
  const cancel = () => {
    if (++looks === 20) throw new Error('cancelled');
  };
  expect(() => interruptibly(cancel, () => program.truth())).toThrow('cancelled');
  expect(looks).toBe(20);
  expect(program.truth().law.cdf(2)).toBe(lawOf(SLOW).cdf(2));
});

test('work that is late is declined', () => {
  const plan = planOf(SLOW);
  plan.quickest();
  expect(() =>
    hastened(
      () => true,
      () => plan.law(),
      () => undefined,
    ),
  ).toThrow('out of reach');
});

test('late work that has no budget of its own is ended too', () => {
  const endless = () => {
    for (;;) charge(1);
  };
  expect(
    hastened(
      () => true,
      endless,
      () => 'declined',
    ),
  ).toBe('declined');
});
