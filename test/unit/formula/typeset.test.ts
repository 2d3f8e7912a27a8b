import { expect, test } from 'vitest';
import { typeset } from '../../../src/core/formula/typeset';
import { formulaOf } from '../../support/formulas';

test('typesetting keeps the brackets that matter and drops the rest', () => {
  const flat = (node) => node.text ?? node.children.map(flat).join('');
  expect(flat(typeset(formulaOf('(x - (x - 1)) - (-x)^2 + (2*3)')))).toBe('x−(x−1)−(−x)2+2⋅3');
});
