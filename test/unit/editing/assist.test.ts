import { describe, expect, test } from 'vitest';
import snippets from '../../../media/snippets.json';
import { signatureAt, wordsAt } from '../../../src/core/editing/assist';
import { diagnose } from '../../../src/core/editing/diagnose';
import { mathImage } from '../../../src/core/editing/mathImage';
import { summarize } from '../../../src/core/editing/summary';
import { familyWord } from '../../../src/core/editing/vocabulary';
import { FAMILIES } from '../../../src/core/families';

describe('completion', () => {
  const labels = (before) => wordsAt(before).map(({ label }) => label);

  test.each([
    ['x ~ data "a.csv" column 2 ', ['decimal', 'thousands', 'skip', 'smooth'], 'comma'],
    ['x ~ data "a.csv" decimal comma skip ', ['missing', 'totals'], 'smooth'],
    ['param skip = 1\nx ~ density skip ', ['exp'], 'missing'],
    ['x ~ Normal()\npa', ['param', 'expect'], 'exp'],
    ['x ~ ', ['density', 'Gamma'], 'exp'],
    ['param a = 1\nu ~ Uniform()\nx ~ density 2*e', ['a', 'u', 'x', 'exp'], 'on'],
    ['x ~ density exp(-x) o', ['on', 'using'], 'bound'],
    ['x ~ density 1 on [0, 1] ', ['using'], 'on'],
    ['x ~ Gamma(2, ', ['rate', 'scale'], 'x'],
    ['x ~ Normal() using ', ['ziggurat', 'rejection'], 'exp'],
    ['x ~ Normal() using rejection from ', ['Cauchy'], 'ziggurat'],
    ['x ~ Normal()\nexpect ', ['x'], 'exp'],
    ['x ~ Normal()\nestimate ', ['P', 'E', 'quantile'], 'exp'],
    ['x ~ Normal()\nestimate quantile(', ['x'], 'Gamma'],
    ['x ~ Normal()\nestimate E(x) using ', ['sobol', 'importance'], 'ziggurat'],
    ['x ~ Normal()\ny = quantile(', ['Gamma'], 'x'],
    ['x ~ Normal()\ncorrelate ', ['x'], 'exp'],
    ['x ~ Normal() # e', [], 'exp'],
    ['x ~ density 1.5', [], 'exp'],
  ])('after %j', (before, wanted, unwanted) => {
    expect(labels(before)).toEqual(expect.arrayContaining(wanted));
    expect(labels(before)).not.toContain(unwanted);
  });

  const expanded = (snippet) => {
    const values = {};
    return snippet.replace(/\$\{(\d):([^}]*)\}|\$(\d)/g, (_, stop, value, copy) =>
      copy ? values[copy] : (values[stop] = value.replace(/\$(\d)/g, (_, other) => values[other])),
    );
  };

  test('every family and snippet, as it is inserted, is a sound model', () => {
    const families = FAMILIES.map((family) => `x ~ ${familyWord(family).insert}`);
    for (const text of [...families, ...Object.values(snippets).map(({ body }) => body.join('\n'))].map(expanded))
      expect(diagnose({ text }), text).toEqual([]);
  });

  test.each([
    ['x ~ Normal(', 'Normal(mean, sd | variance)', 0],
    ['x ~ Normal(sd = (1 + ', 'Normal(mean, sd | variance)', 1],
    ['x ~ Beta(1, beta(min(1, 2), ', 'beta(a, b)', 1],
    ['x ~ Normal(0, 1) ', undefined, undefined],
  ])('the signature after %j', (before, label, active) => {
    const found = signatureAt(before);
    expect([found?.signature.label, found?.active]).toEqual([label, active]);
  });
});

test('a hover has the constant and the moments, whatever is wrong further down', () => {
  const text = 'param a = 2\nx ~ density exp(-a*x) on [0, inf)\nc ~ Cauchy()\ny = (';
  expect(['x', 'c', 'a', 'exp'].map((name) => summarize({ text, name })?.facts.join(', '))).toEqual([
    'constant c = 2, mean 0.5, variance 0.25',
    'constant c = 1, no mean, no variance',
    'param a = 2',
    undefined,
  ]);
  expect(mathImage({ tag: 'mo', text: '<' }, 'red')).toContain('<mo>&#60;</mo>');
});
