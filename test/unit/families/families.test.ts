import { describe, expect, test } from 'vitest';
import { FAMILIES } from '../../../src/core/families';
import families from '../../fixtures/families.json';
import { expectCdf, expectFit } from '../../support/assertions';
import { drawsOf, lawOf, planOf } from '../../support/draws';

test.each(FAMILIES.filter(({ textbook }) => textbook))('the formula shown for $name is the one in use', (family) => {
  const values = family.parameters.map(({ rule }) => (rule === 'probability' || rule === 'chance' ? 0.3 : 4));
  const params = family.parameters.map(({ name }, i) => `param ${name} = ${values[i]}\n`).join('');
  const typed = `${family.discrete ? 'pmf' : 'density'} ${family.textbook} on [${family.support}]`;
  const [shown, named] = [typed, `${family.name}(${values})`].map((law) => lawOf(`${params}x ~ ${law}`));
  expect(shown.logMass).toBeCloseTo(0, 9);
  for (const x of [0, 1, 3]) expect(shown.cdf(x)).toBeCloseTo(named.cdf(x), 9);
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
