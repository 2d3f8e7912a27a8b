import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDiagnostic, Refusal } from '../../../src/core/base/diagnostics';
import { parseModel } from '../../../src/core/language/parse';
import { momentsOf } from '../../../src/core/laws/common/moments';
import { expectNear } from '../../support/assertions';
import { lawOf, planOf } from '../../support/draws';
import { evaluate } from '../../support/formulas';

test.each([
  ['-x^2', -9],
  ['2^3^2', 512],
  ['x^-2', 1 / 9],
  ['2x(1 - x)', -12],
  ['3e^(-x)', 3 * Math.exp(-3)],
  ['2e-1x', 0.6],
  ['x!/2', 3],
  ['1 < x < 4 ? 5 : 6', 5],
  ['not x > 4 and x != 2', 1],
  ['|x - 5| + 2|x|', 8],
  ['sin^2(x) + cos(x)²', 1],
  ['np.power(x, 2) + Math.PI - π + std::log(1) + x.^2 ./ 9 + x**0', 11],
  ['√(x + 1) · x⁻¹ − ½', 1 / 6],
  ['exp.(-x.^2 .+ 9) + np.square(x) + powf(2.0f, x)', 18],
  ['1 if x > 4 else 2', 2],
  ['2πx', 6 * Math.PI],
  ['LN(Exp(x))\u00A0×\u20092', 6],
  ['max(1, x, 2) + choose(5, 2) + floor(log10(1000)) + mod(7, x)', 17],
  ['Phi(0) + beta(2, x) + gamma(0.5)^2/pi', 1.5 + 1 / 12],
  ['x^1000 * exp(-1000*log(x))', 1],
  [Array.from({ length: 5001 }, () => 'x').join(' - '), 3 - 15000],
])('%s', (text, value) => expectNear(evaluate(text, 3), value, 1e-12));

function refusalOf(text) {
  try {
    lawOf(text);
  } catch (error) {
    if (error instanceof Refusal) return formatDiagnostic(error, text, 'm');
    throw error;
  }
  return 'accepted';
}

test.each([
  ['x ~ density exp(-x^2 on [0, inf)', 'm:1:16: expected ")" to close this "("'],
  ['\uFEFF# note\r\nx ~ density x² * expp(-x)', 'm:2:18: unknown function "expp" (did you mean "exp"?)'],
  ['param alpha = 1; x ~ density exp(-alhpa*x)', 'did you mean "alpha"?'],
  ['param a = 1; x ~ density exp(-ax)', 'did you mean "a*x"?'],
  ['x ~ density exp(-1/2x)', '(-1/2)*x or -1/(2*x)'],
  ['param s = 1; x ~ density exp(-x^2/2 s^2)', 'ambiguous'],
  ['x ~ density e^-2x on [0, 1]', 'ambiguous'],
  ['x ~ density exp(-0,5*x)', 'write 0.5'],
  ['x ~ density constructor(x)', 'unknown function "constructor"'],
  ['x ~ exp(-x)', 'needs the word "density"'],
  ['x ~ Nromal(0, 1)', 'did you mean "Normal"?'],
  ['x ~ Gamma(2, 3)', 'rate = 3 or scale = 3'],
  ['x ~ Normal(0, variance = -1)', 'the variance of Normal must be positive and finite, but it is -1'],
  ['x ~ Beta(1, 2) on [3, 4]', 'outside the support'],
  ['x ~ density 1 on [3, 1]', 'the interval is empty'],
  ['param a = 1; param a = 2', 'm:1:20: "a" is already defined'],
  ['y = x^2\nx ~ Normal(0, 1)', 'm:1:5: "x" is used before it is defined'],
  ['# nothing', 'draws nothing'],
  [`x ~ density ${'('.repeat(300)}x${')'.repeat(300)}`, 'limit of 200 levels'],
  [`x ~ density ${'1+'.repeat(2.2e6)}1`, 'limit of 4 MB'],
])('refusal %#', (text, message) => expect(refusalOf(text)).toContain(message));

test('the caret stands under the place', () => {
  expect(refusalOf('x ~ density 2*rate').split('\n').slice(1)).toEqual([
    '  x ~ density 2*rate',
    '                ^^^^',
  ]);
});

test("a model's names hide built-in ones, and a param can be set from outside", () => {
  const text = 'param beta = 2 in [1, 5]\nparam μ = beta/2\nx ~ density exp(-beta*(x - µ))\n  on [μ, ∞)';
  expectNear(momentsOf(planOf(text).law()).mean, 1.5);
  expectNear(momentsOf(planOf(text, { params: { beta: 4 } }).law()).mean, 2.25);
  expect(() => planOf(text, { params: { bta: 4 } })).toThrow('no param "bta" (did you mean "beta"?)');
});

test('any run of tokens gives a model or a refusal with a place', () => {
  const token = fc.constantFrom(
    ...'x y ~ = density pmf weights Normal ( ) [ ] , + - ^ / ! | ? : 1 0,5 e on using from param in at ; \n ² √ # exp'.split(
      ' ',
    ),
  );
  fc.assert(
    fc.property(fc.constantFrom('', 'x ~ density '), fc.array(token, { maxLength: 14 }), (start, tokens) => {
      try {
        parseModel(start + tokens.join(' '));
      } catch (error) {
        expect(error).toBeInstanceOf(Refusal);
        expect(error.span.start).toBeGreaterThanOrEqual(0);
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});
