import { expect, test } from 'vitest';
import { LIBRARY_FUNCTIONS } from '../../../src/core/language/libraries';
import references from '../../fixtures/libraries.json';
import { expectWithin } from '../../support/assertions';
import { planOf } from '../../support/draws';

const valueOf = (call) => planOf(`param v = ${call}; x ~ Normal()`).program.params[0].value;

test("calls of SciPy's and R's functions have the values that those libraries give", () => {
  for (const { call, value } of references) expectWithin(valueOf(call), value, 1e-7 * Math.abs(value) + 1e-300, call);
  const untested = LIBRARY_FUNCTIONS.filter(
    ({ name, library, gives, isLogarithm }) =>
      library !== 'MATLAB' &&
      gives !== 'sf' &&
      !isLogarithm &&
      !references.some(({ call }) => call.includes(`${name}(`)),
  );
  expect(untested.map(({ name }) => name)).toEqual([]);
});

// By the definitions in MATLAB's documentation.
test.each([
  ['exppdf(1, 2)', Math.exp(-0.5) / 2],
  ['gampdf(1, 2, 4)', Math.exp(-0.25) / 16],
  ['wblcdf(5, 10, 2)', 1 - Math.exp(-0.25)],
  ['gevcdf(3, 0.5, 2, 1)', Math.exp(-(1.5 ** -2))],
  ['gpcdf(3, 0.5, 2, 1)', 1 - 1.5 ** -2],
  ['expinv(0.75, 2)', 2 * Math.log(4)],
  ['wblinv(0.75, 10, 2)', 10 * Math.sqrt(Math.log(4))],
  ['geoinv(0.2, 0.3)', 0],
  ['geopdf(0, 0.3)', 0.3],
  ['hygepdf(1, 10, 3, 2)', 21 / 45],
  ['unidcdf(2, 5)', 0.4],
])('%s is %d', (call, value) => expectWithin(valueOf(call), value, 1e-13, call));
