import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FunctionTable } from '../../../src/core/calculus/functionTable';
import * as W from '../../../src/core/numerics/wide';
import { expectNear, expectWithin } from '../../support/assertions';

const { abs, exp, log, max, sin, sqrt } = Math;
const rounded = (wide) => ({ wide, logError: wide.log + log(Number.EPSILON) });
const tableOf = (f, logBound?) => new FunctionTable({ at: (x) => rounded(W.wide(f(x))), logBound });
const places = fc.integer({ min: -20e6, max: 20e6 }).map((n) => n / 1e6);

test.each([
  ['a bell', (x) => exp((-x * x) / 2)],
  ['a power tail', (x) => 1 / (1 + x * x)],
  ['a wave', (x) => sin(3 * x) / (1 + x * x)],
  ['a corner', (x) => abs(x - 0.3) + 1],
  ['a jump', (x) => (x < 2.5 ? 1 : 3)],
  ['a root', (x) => sqrt(abs(x))],
  ['a bounded support', (x) => max(0, 2 - x * x)],
])('the table of %s is within the error that it states', (_, f) => {
  const table = tableOf(f);
  const holds = (x) => {
    const { wide, logError } = table.at(x);
    expectWithin(wide.value, f(x), exp(logError) + 1e-13 * abs(f(x)));
    expect(exp(logError)).toBeLessThan(1e-10 * max(1, abs(f(x))));
  };
  fc.assert(fc.property(places, holds), { seed: 1, numRuns: 300 });
});

test('a tail keeps its digits far under the least double', () => {
  const table = new FunctionTable({ at: (x) => rounded(W.fromLog(1, -x * x)) });
  for (const x of [30.5, 1234.5, 1e7 + 0.5]) expectNear(table.at(x).wide.log, -x * x, 1e-11);
});

test('the values do not depend on the order of the calls', () => {
  const f = (x) => abs(sin(x)) + 0.1;
  const agree = (xs) => {
    const [forward, backward] = [tableOf(f), tableOf(f)];
    const reversed = xs.toReversed().map((x) => backward.at(x));
    expect(xs.map((x) => forward.at(x))).toEqual(reversed.reverse());
  };
  fc.assert(fc.property(fc.array(places, { minLength: 2 }), agree), { seed: 1, numRuns: 10 });
});

test('a smooth function is computed at far fewer places than it is asked for', () => {
  let calls = 0;
  const table = tableOf((x) => (calls++, 1 / (1 + x * x)));
  for (let i = 0; i < 10_000; i++) table.at(i / 1000 + 1e-4);
  expect(calls).toBeLessThan(200);
});

test('a peak between the nodes is found by the bounds', () => {
  const found = (centre, width) => {
    const f = (x) => 1 + 1000 * exp(-(((x - centre) / width) ** 2));
    const table = tableOf(f, (from, to) => log(f(Math.min(to, max(from, centre)))));
    expectNear(table.at(centre + width / 10).wide.value, f(centre + width / 10), 1e-7);
  };
  fc.assert(fc.property(places, fc.constantFrom(0.1, 1e-3, 1e-6), found), { seed: 1, numRuns: 50 });
});

test('the error of the values is passed on', () => {
  const table = new FunctionTable({ at: (x) => ({ wide: W.wide(2 + 1e-6 * sin(1e9 * x)), logError: log(1e-6) }) });
  const { wide, logError } = table.at(0.37);
  expectWithin(wide.value, 2, exp(logError));
  expect(exp(logError)).toBeLessThan(1e-4);
});

test('where the function has no value, nor has the table', () => {
  const table = tableOf((x) => sqrt(x - 2.2));
  expect(table.at(2.1999).wide.value).toBeNaN();
  expect(table.at(NaN).wide.value).toBeNaN();
  expectNear(table.at(2.2001).wide.value, sqrt(2.2001 - 2.2));
});
