import { expect, test } from 'vitest';
import { diagnose } from '../../../src/core/editing/diagnose';
import { modelFromCode } from '../../../src/core/editing/fromCode';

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
