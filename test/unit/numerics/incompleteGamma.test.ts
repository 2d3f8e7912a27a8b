import { test } from 'vitest';
import { gammaTails } from '../../../src/core/numerics/incompleteGamma';
import references from '../../fixtures/incomplete-gamma.json';
import { expectNear } from '../../support/assertions';

test.each(references)('both tails of shape $shape at $x keep their digits', ({ shape, x, tails }) => {
  gammaTails(x, shape).forEach((p, side) => expectNear(p, tails[side], 1e-10));
});
