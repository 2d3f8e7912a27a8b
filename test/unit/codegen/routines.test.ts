import { test } from 'vitest';
import { PlainValues } from '../../../src/core/codegen/plain';
import { call, variable } from '../../../src/core/functions/tree';
import { expectNear } from '../../support/assertions';

// From mpmath, at 30 digits.
test.each([
  ['lgamma', 0.001, 6.907178885383853],
  ['lgamma', 9.5, 11.689333420797269],
  ['lgamma', 1000000.0, 12815504.569147611],
  ['lgamma', -2.5, -0.056243716497674054],
  ['gamma', -0.5, -3.544907701811032],
  ['gamma', 12.5, 136843365.46556586],
  ['erf', 1e-9, 1.1283791670955127e-9],
  ['erf', 0.49, 0.511668261188523],
  ['erf', -0.6, -0.6038560908479259],
  ['erfc', -1, 1.8427007929497148],
  ['erfc', 0.1, 0.887537083981715],
  ['erfc', 4, 1.541725790028002e-8],
  ['erfc', 20, 5.395865611607901e-176],
  ['logErfc', 100, -10005.177585122665],
  ['log1pmx', 1e-5, -4.9999666669166655e-11],
  ['log1pmx', -0.24, -0.03443684570176029],
  ['stirlerr', 0.5, 0.15342640972002736],
  ['stirlerr', 10, 0.00833056343336287],
])('the routine %s is right at %d', (name, x, wanted) => {
  const plain = new PlainValues(1, new Map([['x', Float64Array.of(x)]]));
  expectNear(plain.of(call(name, variable('x')))[0], wanted, 2e-13);
});
