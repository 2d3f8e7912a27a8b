import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Evaluator } from '../../../src/core/formula/evaluate';
import { withFactorialsCancelled } from '../../../src/core/formula/stirling';
import { evaluatorOf } from '../../support/formulas';

test('cancelling the factorials changes no value, and no sign', () => {
  const line = fc
    .tuple(fc.constantFrom(0.5, 1, 2, 3), fc.integer({ min: -5, max: 9 }))
    .map(([a, b]) => `(${a}*x + ${b})`);
  const extra = fc.constantFrom(
    '1',
    '0.9^x',
    '(40 - x)',
    '(-1)^x',
    'sin(x)',
    'exp(-sqrt(x))',
    '(x > 3)',
    'min(x, 7)^-2',
  );
  const formula = fc
    .tuple(line, fc.integer({ min: 1, max: 6 }), extra, fc.nat(3))
    .map(([z, c, other, form]) =>
      [
        `${other} * gamma(${z})/gamma(${z} + ${c})`,
        `choose(2*${z}, ${z}) * ${other}/4^${z}`,
        `${z}^(${z} - ${c}) * exp(-${z}) * ${other}/${z}!`,
        `exp(lgamma(${z} + ${c}) - lgamma(${z}) - x/${c})/${other.includes('>') ? 1 : other}`,
      ].at(form),
    );
  const property = fc.property(formula, fc.integer({ min: 400, max: 900 }), (text, k) => {
    const typed = evaluatorOf(text);
    const rewritten = withFactorialsCancelled(typed.expression, 'x', Infinity);
    expect(rewritten).not.toBe(typed.expression);
    const [before, after] = [typed, new Evaluator(rewritten, ['x'])].map((f) => f.at(k).wide());
    expect(Math.sign(after.value)).toBe(Math.sign(before.value));
    expect(Math.abs(after.log - before.log)).toBeLessThan(1e-9);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
