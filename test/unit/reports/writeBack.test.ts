import { expect, test } from 'vitest';
import { editsFor } from '../../../src/core/reports/writeBack';
import { planOf } from '../../support/draws';

const edited = (text, edits) =>
  edits
    .toSorted((a, b) => b.span.start - a.span.start)
    .reduce((result, { span, text: part }) => result.slice(0, span.start) + part + result.slice(span.end), text);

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
