import { describe, expect, test } from 'vitest';
import { signatureAt, wordsAt } from '../../src/core/editing/assist';
import { diagnose } from '../../src/core/editing/diagnose';
import { modelFromCode } from '../../src/core/editing/fromCode';
import { mathImage } from '../../src/core/editing/mathImage';
import { summarize } from '../../src/core/editing/summary';
import { familyWord } from '../../src/core/editing/vocabulary';
import { editsFor } from '../../src/core/editing/writeBack';
import { FAMILIES } from '../../src/core/families';
import snippets from '../../media/snippets.json';
import { lawOf, planOf } from '../support/draws';

const edited = (text, edits) =>
  edits
    .toSorted((a, b) => b.span.start - a.span.start)
    .reduce((result, { span, text: part }) => result.slice(0, span.start) + part + result.slice(span.end), text);
const marked = (text) => diagnose({ text }).map(({ severity, span }) => [severity, text.slice(span.start, span.end)]);

describe('squiggles', () => {
  test('each broken statement gets one, and those that use it get none', () => {
    expect(marked('a ~ density expp(-a)\nb ~ Normal(a, 1)\nc = b $ 2 + q\nd = c +* 1')).toEqual([
      ['error', 'expp'],
      ['error', '$'],
      ['error', '*'],
    ]);
  });

  test('the analysis of every variable is included', () => {
    const text =
      'a ~ density sin(a) on [0, 6]\nb = a^2\nc ~ density c^-0.999 on (0, 1)\ns ~ Normal(0, 1)\nz ~ Normal(0, s)';
    expect(marked(text)).toEqual([
      ['error', 'density sin(a) on [0, 6]'],
      ['warning', 'c ~ density c^-0.999 on (0, 1)'],
      ['error', 's'],
    ]);
  });

  test('a wrong claim is a warning, and a file that has only been begun has none', () => {
    expect(marked('x ~ Normal(0, 1)\nexpect x ~ Normal(0, 2)')).toEqual([['warning', 'expect x ~ Normal(0, 2)']]);
    expect(marked('# nothing yet\nparam a = 1')).toEqual([]);
  });

  test.each([
    ['x ~ density expp(-x^2)', 'x ~ density exp(-x^2)'],
    ['x ~ Nromal(0, 1)', 'x ~ Normal(0, 1)'],
    ['x ~ Normal(0, varaince = 2)', 'x ~ Normal(0, variance = 2)'],
    ['x ~ Gamma(2, 3)', 'x ~ Gamma(2, rate = 3)'],
    ['x ~ exp(-x^2)', 'x ~ density exp(-x^2)'],
    ['x ~ density 1/2x on [1, 2]', 'x ~ density (1/2)*x on [1, 2]'],
    ['x ~ density exp(-0,5*x^2)', 'x ~ density exp(-0.5*x^2)'],
    ['# title\nx ~ density exp(-rate*x^2)', '# title\nparam rate = 1 in [0.1, 5]\nx ~ density exp(-rate*x^2)'],
    ['x ~ density exp(-x) using inversion', 'x ~ density exp(-x) on [0, inf) using inversion'],
    ['x ~ density sqrt(1 - x^2)', 'x ~ density sqrt(1 - x^2) on [0, 1]'],
    ['x ~ Normal() using zigurat', 'x ~ Normal() using ziggurat'],
    [
      'x ~ Beta(2, 2) using rejection from Uniform() bound 1',
      'x ~ Beta(2, 2) using rejection from Uniform() bound 1.5',
    ],
  ])('the first quick fix mends %j', (text, wanted) => {
    expect(edited(text, [diagnose({ text })[0].fixes[0]])).toBe(wanted);
    expect(diagnose({ text: wanted })).toEqual([]);
  });
});

describe('completion', () => {
  const labels = (before) => wordsAt(before).map(({ label }) => label);

  test.each([
    ['x ~ Normal()\npa', ['param', 'expect'], 'exp'],
    ['x ~ ', ['density', 'Gamma'], 'exp'],
    ['param a = 1\nu ~ Uniform()\nx ~ density 2*e', ['a', 'u', 'x', 'exp'], 'on'],
    ['x ~ density exp(-x) o', ['on', 'using'], 'bound'],
    ['x ~ density 1 on [0, 1] ', ['using'], 'on'],
    ['x ~ Gamma(2, ', ['rate', 'scale'], 'x'],
    ['x ~ Normal() using ', ['ziggurat', 'rejection'], 'exp'],
    ['x ~ Normal() using rejection from ', ['Cauchy'], 'ziggurat'],
    ['x ~ Normal()\nexpect ', ['x'], 'exp'],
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

test.each([
  ['x ~ Normal() # note', { layers: 8 }, 'x ~ Normal() using ziggurat layers 8 # note'],
  ['x ~ Normal() using ziggurat layers 4', { method: 'inversion', layers: 8 }, 'x ~ Normal() using inversion'],
  ['x ~ Normal() using ziggurat layers 2^2', { layers: 8 }, 'x ~ Normal() using ziggurat layers 8'],
  [
    'x ~ Normal() using ziggurat tail from Cauchy()',
    { layers: 8 },
    'x ~ Normal() using ziggurat layers 8 tail from Cauchy()',
  ],
  ['x ~ Normal() using rejection from Cauchy()', { method: 'rejection' }, 'x ~ Normal() using rejection from Cauchy()'],
  ['x ~ Normal(); y = x^2', { method: 'bisection' }, 'x ~ Normal() using bisection; y = x^2'],
])('%j with %j is written back', (text, choice, wanted) => {
  expect(edited(text, editsFor(planOf(text), choice))).toBe(wanted);
});

test('only the sliders that were moved are written back', () => {
  const text = 'param a = (1 + 1) in [-5, 5]; param b = pi; x ~ Normal(a, b)';
  expect(edited(text, editsFor(planOf(text, { params: { a: -1.5 } }), {}))).toBe(text.replace('(1 + 1)', '-1.5'));
});

test.each([
  ['python', 'np.exp(-a * x**2)', '', 'a = 2; x ~ density exp(-a * x^2) on (-inf, inf)'],
  [
    'python',
    'lambda t: t**(self.k - 1) * math.exp(-t)  # gamma',
    'self.k = 3.5\n',
    'k = 3.5; t ~ density t^(k - 1) * exp(-t) on [0, inf)',
  ],
  [
    'python',
    'def f(r, gamma):\n    return (r *\n  np.exp(-gamma * r))',
    '',
    'gamma = 2; r ~ density (r * exp(-gamma * r)) on [0, inf)',
  ],
  ['python', '-0.5 * (x - mu)**2 / p["s"]', '', 'mu = 0; s = 2; x ~ logdensity -0.5 * (x - mu)^2 / s on (-inf, inf)'],
  ['javascript', 'const f = (u) => Math.sqrt(1 - u * u);', '', 'u ~ density sqrt(1 - u * u) on [0, 1]'],
  [
    'c',
    'y[i] = pow(x[i], -p->alpha); /* tail */',
    'double alpha = 3.0;',
    'alpha = 3; x ~ density pow(x, -alpha) on [1, inf)',
  ],
  [
    'r',
    'function(x) exp(-abs(x) / my.scale)',
    'my.scale <- 4\n',
    'my_scale = 4; x ~ density exp(-abs(x) / my_scale) on (-inf, inf)',
  ],
  ['julia', 'f(z) = exp.(-λ .* z .^ 4)', '', 'λ = 2; z ~ density exp(-λ * z ^ 4) on (-inf, inf)'],
  ['matlab', '@(x) 1./(1 + (x./tail).^2) % Cauchy', '', 'tail_ = 2; x ~ density 1/(1 + (x/tail_)^2) on (-inf, inf)'],
])('%s: %j becomes a model', (language, text, before, wanted) => {
  const model = modelFromCode({ text, before, language });
  expect(model.replace(/param (.*) in .*\n/g, '$1; ').trim()).toBe(wanted);
});

test('a selection that is no formula becomes a model with an error', () => {
  const text = modelFromCode({ text: '__import__("os").system("touch x")', before: '', language: 'python' });
  expect(diagnose({ text })[0].severity).toBe('error');
});

test.each(FAMILIES.filter(({ textbook }) => textbook))('the formula shown for $name is the one in use', (family) => {
  const values = family.parameters.map(({ rule }) => (rule === 'probability' || rule === 'chance' ? 0.3 : 4));
  const params = family.parameters.map(({ name }, i) => `param ${name} = ${values[i]}\n`).join('');
  const typed = `${family.discrete ? 'pmf' : 'density'} ${family.textbook} on [${family.support}]`;
  const [shown, named] = [typed, `${family.name}(${values})`].map((law) => lawOf(`${params}x ~ ${law}`));
  expect(shown.logMass).toBeCloseTo(0, 9);
  for (const x of [0, 1, 3]) expect(shown.cdf(x)).toBeCloseTo(named.cdf(x), 9);
});
