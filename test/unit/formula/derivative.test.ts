import fc from 'fast-check';
import { expect, test } from 'vitest';
import { derivativeOf } from '../../../src/core/formula/derivative';
import { Evaluator } from '../../../src/core/formula/evaluate';
import { reduce } from '../../../src/core/formula/reduce';
import { expectNear, expectWithin } from '../../support/assertions';
import { anyFormula, evaluatorOf, formulaOf } from '../../support/formulas';

const slopeOf = (text, x) => new Evaluator(derivativeOf(reduce(formulaOf(text)), 'x'), ['x']).at(x).value();

test('the derivative of a random formula is its difference quotient, wherever two steps agree on that', () => {
  let compared = 0;
  const agrees = (text, x) => {
    const f = evaluatorOf(text);
    const [coarse, fine] = [1e-4, 1e-5].map((h) => (f.at(x + h).value() - f.at(x - h).value()) / (2 * h));
    const isModerate = Math.abs(fine) > 1e-3 * Math.max(1, Math.abs(f.at(x).value()));
    if (!(isModerate && Math.abs(coarse - fine) < 1e-6 * Math.abs(fine))) return;
    compared++;
    expectWithin(slopeOf(text, x), fine, 1e-5 * Math.abs(fine), `the slope of ${text}`);
  };
  const places = fc.integer({ min: -300, max: 300 }).map((n) => n / 100 + 0.00317);
  fc.assert(fc.property(anyFormula, places, agrees), { seed: 1, numRuns: 1000 });
  expect(compared).toBeGreaterThan(200);
});

test.each([
  ['integral(exp(-t^2) for t in [0, x])', 0.7, Math.exp(-0.49)],
  ['integral(exp(-x*t) for t in [0, inf])', 2.5, -0.16],
  ['integral(t for t in [x, x^2])', 1.5, 2 * 1.5 ** 3 - 1.5],
  ['sum(x^k/k for k in 1..inf)', 0.75, 4],
  ['sum(x^k for k in 0..floor(x))', 2.5, 6],
  ['x/(1 + x)', 1e20, 1e-40],
])('the derivative of %s', (text, x, wanted) => expectNear(slopeOf(text, x), wanted));
