import { describe, expect, test } from 'vitest';
import { FAMILIES } from '../../../src/core/families';
import families from '../../fixtures/families.json';
import { expectCdf, expectFit } from '../../support/assertions';
import { drawsOf, lawOf, planOf } from '../../support/draws';

test.each(FAMILIES.filter(({ textbook }) => textbook))('the formula shown for $name is the one in use', (family) => {
  const values = family.parameters.map(({ rule }, i) =>
    rule === 'probability' || rule === 'chance' ? 0.3 : 2 + 2 * i,
  );
  const params = family.parameters.map(({ name }, i) => `param ${name} = ${values[i]}\n`).join('');
  const typed = `${family.discrete ? 'pmf' : 'density'} ${family.textbook} on [${family.support}]`;
  const [shown, named] = [typed, `${family.name}(${values})`].map((law) => lawOf(`${params}x ~ ${law}`));
  expect(shown.logMass).toBeCloseTo(0, 9);
  for (const x of [0, 1, 3, 5]) expect(shown.cdf(x)).toBeCloseTo(named.cdf(x), 9);
});

describe.each(families.filter(({ model }) => !model.includes(' on ')))(
  '$name with a drawn parameter',
  ({ model, cdf }) => {
    // The parameter is drawn, but always has the value of the reference.
    const plan = planOf(`zero ~ weights [1]\n${model.replace(/\)$/, ' + zero)')}`);
    test('is drawn rightly', () => expectFit(drawsOf(plan.build({}).sampler, 100_000), cdf));
    test('has the reference CDF', () => expectCdf(plan.law(), cdf));
  },
);

test.each([
  ['x ~ Triangular(0, 3, 1)', 'Triangular needs a <= mode <= b, but has a = 0, mode = 3 and b = 1'],
  ['m ~ Uniform(0, 2); x ~ Triangular(0, m, 1)', /needs a <= mode <= b, but has a = 0, mode = 1\.\d+ and b = 1/],
  ['x ~ Triangular(1, 1, 1)', 'the interval is empty'],
])('"%s" is refused', (text, message) => expect(() => drawsOf(planOf(text).build({}).sampler, 100)).toThrow(message));
