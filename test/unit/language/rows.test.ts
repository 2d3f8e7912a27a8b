// Sums and products over several lists at once.
import { expect, test } from 'vitest';
import { createSampler } from '../../../src/library';
import { expectWithin } from '../../support/assertions';

const FILES = { 'line.csv': 't,y\n1,2\n2,3\n2,3\n4,9\n', 'gaps.csv': 't,y\n1,\n2,3\n,3\n4,9\n5,1\n' };
const lawOf = (text) => createSampler(text, { readFile: (name) => FILES[name] }).law;
const slope = (rows, before = '') => `${before}b ~ logdensity -sum((y - b*t)^2 for ${rows})/2`;

// With Σty = 50 and Σt² = 25, the slope is Normal(2, 0.2), and Φ(1) of it lies under 2.2.
test.each([
  slope('t, y in zip([1, 2, 2, 4], [2, 3, 3, 9])'),
  slope('(t, y) in [(1, 2), (2, 3), (2, 3), (4, 9)]'),
  slope('t, y in [[1, 2], [2, 3], [2, 3], [4, 9]]'),
  slope('t, y in rows', 'rows = [[1, 2], [2, 3], [2, 3], [4, 9]]\n'),
  slope('t, y in zip(ts, [2, 3, 3, c])', 'param c = 9; ts = [1, 2, 2, 4]; '),
  slope('t, y in zip("line.csv", "line.csv")'),
  slope('y, t in zip("line.csv" column 2, [1, 2, 2, 4])'),
  'b ~ density product(exp(-(y - b*t)^2/2) for t, y in zip([1, 2, 2, 4], [2, 3, 3, 9]))',
])('%s', (text) => expectWithin(lawOf(text).cdf(2.2), 0.8413447460685429, 1e-9));

test.each([
  ['t, y in zip([1, 2, 3], [1, 2])', 'the lists must be equally long, but they have 3 and 2 values'],
  ['t, y in zip([1, 2, 3])', 't and y need 2 lists, and not 1'],
  ['t, y in [[1, 2], [3]]', 't and y need 2 values, and not 1'],
  ['t, y in 1..5', 'a list of rows'],
  ['t, y in zip("gaps.csv" skip missing, "gaps.csv" skip missing)', 'lack values in different rows'],
])('"for %s" is refused', (rows, cause) => expect(() => lawOf(slope(rows))).toThrow(cause));
