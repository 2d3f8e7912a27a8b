import { expect, test } from 'vitest';
import { readCorners } from '../../../../src/core/datafiles/samples/corners';
import { toCsv } from '../../../../src/core/datafiles/sheet';
import { checkTable } from '../../../../src/core/reports/check/table';
import { cornerSheet } from '../../../../src/core/reports/cornerSheet';
import { table } from '../../../../src/core/reports/table';
import { planOf } from '../../../support/draws';
import { BELL, cornersOf, DECAY } from '../../../support/samplers';

const BELL_MODEL = 'x ~ density exp(-x^2/2)';
const judged = (model, text) => checkTable(planOf(model), readCorners({ chunks: () => [Buffer.from(text)] }));
const rows = (xs, height) => xs.map((x) => `${x},${height(x)}`).join('\n');

const { x, area } = cornersOf(BELL, 128);
const rising = x.toReversed();

test("the outside table is Marsaglia and Tsang's", () => {
  expect(x[0]).toBeCloseTo(3.442619855899, 10);
  expect(area).toBeCloseTo(9.91256303526217e-3, 12);
});

test.each([
  ['from the tail in', x.join('\n'), undefined],
  ['from the peak out, to five decimals', rising.map((each) => each.toFixed(5)).join(' '), undefined],
  ['without the peak', rising.slice(1).join('\r\n'), undefined],
  ['with the rectangle for the bottom layer', [area / BELL.f(x[0]), ...x].join('\n'), undefined],
  ['on the left side', x.map((each) => -each).join('\n'), undefined],
  ['with heights', rows(rising, BELL.f), 'typed'],
  ['with a header and an index', `k,y_k,x_k\n${rising.map((at, k) => [k, BELL.f(at), at]).join('\n')}`, 'typed'],
  ['normalised', rows(x, (at) => BELL.f(at) / Math.sqrt(2 * Math.PI)), 'normalised'],
  [
    'in C',
    `static const float x[128] = { // corners\n${x.map((each) => `${each.toFixed(7)}f`).join(',\n')}\n};`,
    undefined,
  ],
  ['as a loop prints it', x.map((at, i) => `x[${i}] = ${at}, y[${i}] = ${BELL.f(at)}`).join('\n'), 'typed'],
  ['in Python', `ys = np.array([${x.map(BELL.f)}])\nxs = [${x}]`, 'typed'],
])('a right table passes, %s', (_, text, heights) =>
  expect(judged(BELL_MODEL, text)).toMatchObject({ verdict: 'pass', layers: 128, heights }),
);

test('the first corner that differs is told, with the areas that follow from it', () => {
  const moved = rising.with(40, 1.001 * rising[40]);
  const { verdict, firstDifference, rows: found, sentences } = judged(BELL_MODEL, moved.join('\n'));
  expect([verdict, firstDifference.k, firstDifference.x]).toEqual(['fail', 41, moved[40]]);
  expect(firstDifference.trueX).toBeCloseTo(rising[40], 8);
  expect(found[39].area).toBeCloseTo(moved[40] * (BELL.f(moved[39]) - BELL.f(moved[40])), 12);
  expect(found[127].area).toBeCloseTo(area, 12);
  expect(sentences[1]).toMatch('x_41');
  expect(
    judged(
      BELL_MODEL,
      rows(rising, (at) => BELL.f(at) + (at === rising[5] ? 0.001 : 0)),
    ).sentences[1],
  ).toMatch('y_6');
});

test('a corner that is missing is found', () =>
  expect(judged(BELL_MODEL, rising.toSpliced(50, 1).join('\n')).sentences.join()).toMatch(
    /under x_50, as if the next corner were missing/,
  ));

/** Layers of one area under 4 exp(-x), from the top down. */
function layersOf(each, count) {
  const corners = [0];
  while (corners.length < count) {
    let [low, high] = [corners.at(-1), 100];
    for (let i = 0; i < 60; i++) {
      const at = (low + high) / 2;
      [low, high] = 4 * at * (DECAY.f(corners.at(-1)) - DECAY.f(at)) > each ? [low, at] : [at, high];
    }
    corners.push(low);
  }
  return corners.join('\n');
}

test.each([
  [cornersOf(DECAY, 8).area, /one normalised and one not/],
  [4 / 8, /the whole area over 8/],
  [0.55, /too small to come out even/],
])('layers of the wrong area %d are told why', (each, reason) =>
  expect(judged('x ~ density 4*exp(-x) on [0, inf)', layersOf(each, 8)).sentences.join()).toMatch(reason),
);

test("a right table of another size than the model's fails", () => {
  expect(judged(`${BELL_MODEL} using ziggurat layers 256`, x.join('\n')).verdict).toBe('pass');
  expect(judged(`${BELL_MODEL} using ziggurat layers 64`, x.join('\n')).sentences[1]).toBe(
    'the model asks for 64 layers',
  );
});

test.each([
  'Normal(0, 1)',
  'Gamma(3, rate = 1)',
  'Beta(0.5, 0.5)',
  'Uniform(0, 1)',
  'density 1 + (x > 1) on [0, 2]',
  'density 2 + sin(9*x) on [0, 5]',
])('our own table of %s passes', (law) => {
  const text = `x ~ ${law}`;
  expect(judged(text, toCsv(cornerSheet(table({ text, layers: 32 }))))).toMatchObject({ verdict: 'pass', layers: 32 });
});

test.each([
  ['k ~ Poisson(2)', '1\n2', /needs a density/],
  ['x ~ Exponential(rate = 1)', '-3.5\n-2.5\n-1.5', /no corner lies in the support/],
  [BELL_MODEL, '0\n1.5\nNaN\n2.5', /entry 3 of the corners is missing/],
  [BELL_MODEL, '1.5', /two corners or more/],
])('a table is refused with its cause: %s, %j', (model, text, cause) =>
  expect(() => judged(model, text)).toThrow(cause),
);
