import { describe, expect, test } from 'vitest';
import { diagnose } from '../../../src/core/editing/diagnose';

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
