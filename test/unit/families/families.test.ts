import { describe, expect, test } from 'vitest';
import { FAMILIES } from '../../../src/core/families';
import { formsOf } from '../../../src/core/families/family';
import { momentsOf } from '../../../src/core/laws/common/moments';
import families from '../../fixtures/families.json';
import { expectCdf, expectFit, expectNear } from '../../support/assertions';
import { drawsOf, lawOf, planOf } from '../../support/draws';

test.each(FAMILIES.filter(({ textbook }) => textbook))('the formula shown for $name is the one in use', (family) => {
  const values = family.parameters.map(({ rule }, i) =>
    rule === 'probability' || rule === 'chance' ? 0.3 : 2 + 2 * i,
  );
  const params = family.parameters.map(({ name }, i) => `param ${name} = ${values[i]}\n`).join('');
  const typed = `${family.discrete ? 'pmf' : 'density'} ${family.textbook} on [${family.support}]`;
  const [shown, named] = [typed, `${family.name}(${family.parameters.map(({ name }) => `${name} = ${name}`)})`].map(
    (law) => lawOf(`${params}x ~ ${law}`),
  );
  expect(shown.logMass).toBeCloseTo(0, 9);
  for (const x of [0, 1, 3, 5]) expect(shown.cdf(x)).toBeCloseTo(named.cdf(x), 9);
});

describe.each(families.filter(({ model }) => !model.includes(' on ')))(
  '$name with a drawn parameter',
  ({ model, cdf }) => {
    // The parameter is drawn, but always has the value of the reference.
    const plan = planOf(`zero ~ weights [1]\n${model.replace(/\)$/, ' + zero)')}`);
    test('is drawn rightly', () => expectFit(drawsOf(plan.build({}).sampler, 100_000), cdf));
    test('has the reference CDF', () => expectCdf(plan.law(), cdf, 1e-8));
  },
);

test.each([
  ['x ~ Triangular(0, 3, 1)', 'Triangular needs a <= mode <= b, but has a = 0, mode = 3 and b = 1'],
  ['m ~ Uniform(0, 2); x ~ Triangular(0, m, 1)', /needs a <= mode <= b, but has a = 0, mode = 1\.\d+ and b = 1/],
  ['x ~ Triangular(1, 1, 1)', 'the interval is empty'],
])('"%s" is refused', (text, message) => expect(() => drawsOf(planOf(text).build({}).sampler, 100)).toThrow(message));

/** The names that say what a parameter is, each with that quantity of the law. */
const MEANINGS = [
  [['mean'], (law) => momentsOf(law).mean],
  [['variance'], (law) => momentsOf(law).variance],
  [['sd', 'std'], (law) => Math.sqrt(momentsOf(law).variance)],
  [['median'], (law) => law.quantile(0.5)],
  [['mode', 'peak'], (law) => law.shape().modes[0]],
  [['min', 'low', 'left', 'xm', 'xmin'], (law) => law.convexSupport()[0]],
  [['max', 'high', 'right'], (law) => law.convexSupport()[1]],
];

test.each(FAMILIES)('each name of a parameter of $name means what it says', ({ name, parameters }) => {
  const values = parameters.map(
    ({ rule }, i) =>
      ({ probability: 0.25, chance: 0.25, stability: 1.5, skew: 0 })[rule] ??
      (name === 'Hypergeometric' ? 9 - 2 * i : 3 + 2 * i),
  );
  const lawWith = (index, word, value = values[index]) =>
    lawOf(
      `x ~ ${name}(${parameters.map((each, i) => (i === index ? `${word} = ${value}` : `${each.name} = ${values[i]}`))})`,
    );
  parameters.forEach((parameter, i) => {
    const usual = lawWith(i, parameter.name);
    for (const word of [...formsOf(parameter), ...(parameter.synonyms ?? [])]) {
      const law = lawWith(i, word);
      const meaning = MEANINGS.find(([words]) => words.includes(word))?.[1];
      if (meaning) expectNear(meaning(law), values[i], 1e-7);
      // A rate is one over a scale, and any other name is the same parameter.
      const isReciprocal = word !== parameter.name && [word, parameter.name].sort().join() === 'rate,scale';
      const same = isReciprocal ? lawWith(i, parameter.name, 1 / values[i]) : meaning ? law : usual;
      expectNear(law.quantile(0.7), same.quantile(0.7));
    }
  });
});

test('a median that is converted may use a drawn scale', () => {
  const plan = planOf('s ~ Uniform(1, 2); x ~ Gumbel(median = 10, scale = s)');
  expectNear(plan.law().cdf(10), 0.5);
  expectFit(drawsOf(plan.build({}).sampler, 20_000), [[10, 0.5]]);
});
