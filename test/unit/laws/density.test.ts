import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { momentsOf } from '../../../src/core/laws/common/moments';
import { erfc } from '../../../src/core/numerics/special';
import { expectNear } from '../../support/assertions';
import { lawOf } from '../../support/draws';

const density = (text) => lawOf(`x ~ density ${text}`);

/** Each bump has mass 1 in z = (x - place)/width, and a CDF in closed form. */
const BUMPS = {
  'exp(-z^2/2)/sqrt(2*pi)': (z) => erfc(-z / Math.SQRT2) / 2,
  '1/(pi*(1 + z^2))': (z) => 0.5 + Math.atan(z) / Math.PI,
  'exp(-abs(z))/2': (z) => (z < 0 ? Math.exp(z) / 2 : 1 - Math.exp(-z) / 2),
  'sech(z)^2/2': (z) => (1 + Math.tanh(z)) / 2,
  'max(0, 1 - abs(z))': (z) => (z < 0 ? Math.max(0, 1 + z) ** 2 / 2 : 1 - Math.max(0, 1 - z) ** 2 / 2),
  '(abs(z) < 1)/2': (z) => Math.min(1, Math.max(0, (z + 1) / 2)),
};

const magnitude = (least, most) => fc.integer({ min: 100 * least, max: 100 * most }).map((i) => 10 ** (i / 100));

const anyBump = fc
  .record({
    shape: fc.constantFrom(...Object.keys(BUMPS)),
    side: fc.constantFrom(1, -1),
    distance: magnitude(-4, 6),
    ratio: magnitude(-6, 2),
    weight: magnitude(-8, 0),
  })
  .map(({ shape, side, distance, ratio, weight }) => ({
    shape,
    place: side * distance,
    width: distance * ratio,
    weight,
  }));

test('mixtures of bumps of any place, width and weight are right to 1e-9', () => {
  fc.assert(
    fc.property(fc.array(anyBump, { minLength: 1, maxLength: 6 }), (bumps) => {
      const terms = bumps.map(
        ({ shape, place, width, weight }) =>
          `${weight / width}*(${shape.replaceAll('z', `((x - ${place})/${width})`)})`,
      );
      const law = density(terms.join(' + '));
      const total = bumps.reduce((sum, { weight }) => sum + weight, 0);
      const cdf = (x) =>
        bumps.reduce((sum, { shape, place, width, weight }) => sum + weight * BUMPS[shape]((x - place) / width), 0) /
        total;
      expect(Math.abs(law.logMass - Math.log(total))).toBeLessThan(1e-9);
      for (const { place, width } of bumps) {
        for (const z of [-3, -0.4, 0.7, 5])
          expect(Math.abs(law.cdf(place + z * width) - cdf(place + z * width))).toBeLessThan(1e-9);
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([
  ['sin(x)^4/x^4', (2 * Math.PI) / 3],
  ['exp(-1)/floor(x)! on [0, inf)', 1],
  ['-log(1 - x) on (0, 1)', 1],
  ['sqrt(tan(x)) on (0, pi/2)', Math.PI / Math.SQRT2],
  ['1/sqrt(abs(x^2 - 2)) on [0, 3]', Math.PI / 2 + Math.acosh(3 / Math.SQRT2)],
  ['1 - tanh(x)^2', 2],
  ['x^1.5 on [0, 1]', 0.4],
  ['x^1.5 * exp(-x) on [0, inf)', 0.75 * Math.sqrt(Math.PI)],
  ['Phi(x + 0.001) - Phi(x - 0.001)', 0.002],
  ['(sin(x) - x*cos(x))^2/x^6 on (0, inf)', Math.PI / 15],
  ['x/(sqrt(1 + x) - 1) on (0, 3)', 23 / 3],
  ['(sqrt(1 + x^2) - x)^2 on [0, inf)', 2 / 3],
  ['x/(exp(x) - exp(-x)) on (0, inf)', Math.PI ** 2 / 8],
  ['exp(-x/1e300) on [0, inf)', 1e300],
  ['exp(x^2/4)*exp(-x^2/2)', 2 * Math.sqrt(Math.PI)],
  ['cosh(x)*exp(-1.01*abs(x))', 100 + 1 / 2.01],
  ['x - floor(x) on [0, 100]', 50],
  ['1/(x^2 - 6x + 9 + 1e-4)', 100 * Math.PI],
  ['sin(x)^2 + cos(x)^2 on [0, 10]', 10],
  ['x^2 - 2x + 1 on [0, 3]', 3],
  ['sqrt(2 - x^2) on [-sqrt(2), sqrt(2)]', Math.PI],
  ['(x > 0) * sqrt(x) * exp(-x)', Math.sqrt(Math.PI) / 2],
  ['exp(-abs(x)^0.1)', 2 * 3628800],
  ['1/(1 + exp(1e6*(x - 1))) on [0, inf)', 1],
  ['exp(-x) + exp(-(x - 1e8)^2/1e6) on [0, inf)', 1 + 1000 * Math.sqrt(Math.PI)],
  ['exp(-x) + 1e-5*exp(-((x - 0.4)/0.003)^2) on [0, inf)', 1 + 3e-8 * Math.sqrt(Math.PI)],
])('the integral of %s is its closed form', (text, mass) => {
  const law = density(text);
  expectNear(Math.exp(law.logMass), mass);
  expect(law.warnings).toEqual([]);
});

test('far tails keep their relative accuracy', () => {
  const normal = density('exp(-x^2/2)');
  expectNear(normal.cdf(-30), 4.906713927148187e-198);
  expectNear(normal.survival(10), 7.619853024160527e-24);
  expectNear(normal.quantile(1e-100), -21.27345356096532);
  expectNear(density('x^3 on [0, 2]').cdf(2e-10), 1e-40, 1e-7);
});

test('a quantile at 0 is 0 and no rounding error, but one beside it or at a gap stays', () => {
  for (const text of ['exp(-x^2/2)', '1/(1 + x^2)', 'exp(-x^4)', 'exp(-abs(x))/sqrt(abs(x))'])
    expect(density(text).quantile(0.5)).toBe(0);
  expect(density('1 on [-1, 3]').quantile(0.25)).toBe(0);
  expect(density('exp(-(x - 1e-12)^2/2)').quantile(0.5) / 1e-12).toBeCloseTo(1, 2);
  expect(Math.abs(density('max(0, sign(abs(x) - 1)) on [-2, 2]').quantile(0.5))).toBeCloseTo(1, 9);
});

test('a moment that does not exist is null, and one that barely does is right', () => {
  expect(momentsOf(density('1/(1 + x^2)'))).toEqual({ mean: null, variance: null });
  expect(momentsOf(density('x^-3 on [1, inf)')).variance).toBeNull();
  expectNear(momentsOf(density('x^-3.05 on [1, inf)')).variance, 2.05 / 0.05 - (2.05 / 1.05) ** 2, 1e-8);
  expectNear(momentsOf(density('exp(-1/(1 - x^2)) on (-1, 1)')).variance, 0.158113636264, 1e-8);
});

test('modes, poles, jumps and tails are named', () => {
  const law = density('x < 1 ? 1/sqrt(x) : x < 2 ? 0 : exp(-3*abs(x - 5)) on (0, inf)');
  expect(law.shape()).toMatchObject({ modes: [5], poles: [0], jumps: [1, 2] });
  expect(law.tails()).toEqual([{ kind: 'bounded' }, { kind: 'exponential', order: 1, rate: 3 }]);
  expect(density('(1 + 4*x^2)^(-5/8)').tails()[0]).toEqual({ kind: 'power', exponent: 1.25 });
  expect(density('1 on [0, 1]').shape().modes).toEqual([]);
});

describe('what cannot be a density is refused with the cause and the place', () => {
  test.each([
    ['sin(x) + 0.9999 on [0, 20]', /negative at x = 11/],
    ['1 - 2*exp(-((x - 0.7391)/1e-7)^2) on [0, 1]', /negative at x = 0.739/],
    ['exp(-x^2)*(30 - x)', /negative at x = 100/],
    ['sqrt(x)*exp(-x)', /undefined .* at x = -1/],
    ['1/(x - 1)^2 on [0, 2]', /not integrable at x = 1: .* power -2/],
    ['tan(x) on (0, pi/2)', /not integrable at x = 1.57/],
    ['exp(1/x) on (0, 1)', /not integrable at x = 0/],
    ['1/(x*log(x)) on [2, inf)', /not integrable: as x → inf/],
    ['1 + sin(x)', /does not fall to zero/],
    ['1/(floor(x) - 1) on [1, 4]', /infinite around x = 1/],
    ['max(0, -x) on [0, inf)', /zero all over \[0, inf\)/],
  ])('%s', (text, message) => expect(() => density(text)).toThrow(message));
});

test.each([
  ['(sin(x)/x)^2', /could not settle x in/],
  ['x^-0.999 * exp(-x) on (0, inf)', /0.49 of its mass .* round to 0/],
  ['x^-1.001 on [1, inf)', /beyond x = 9e307/],
  ['(x - 1)^-0.9 on (1, 2)', /neighbouring doubles near x = 1/],
  ['exp(-(x - 1e20)^2)', /doubles cannot hold/],
])('%s comes with a warning', (text, message) => expect(density(text).warnings.join()).toMatch(message));
