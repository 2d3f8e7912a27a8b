// The moves that Step shows are those of the run, and their sentences hold their own numbers.
import { expect, test } from 'vitest';
import { lab, preview } from '../../../src/core/reports/lab';
import { DEFAULT_CONTROLS } from '../../../src/protocol';
import { expectNear, expectWithin } from '../../support/assertions';

const requestOf = (text, draws = 4000, more = {}) => ({ text, controls: { ...DEFAULT_CONTROLS, draws, ...more } });
const labOf = (...args) => lab(requestOf(...args));
const RIDGE = 'x, y ~ MultivariateNormal([0, 0], [[1, 0.8], [0.8, 1]])';
const numberAfter = (words, { sentence }) =>
  Number(new RegExp(`${words} (-?[\\d.]+(e-?\\d+)?)`).exec(sentence)[1].replace(/\.$/, ''));

test.each([
  'x ~ Gamma(3, rate = 1) using metropolis step 3',
  'x ~ Normal(0, 1) using metropolis from Cauchy(0, 2)',
  'x ~ Normal(0, 1) using slice',
  'k ~ Poisson(4) using slice',
  'x ~ Normal(0, 1) using gibbs',
  'x ~ Normal(0, 1) using hamiltonian step 1.5 leaps 4',
  ...['metropolis', 'slice', 'gibbs', 'hamiltonian'].map((method) => `${RIDGE} using ${method}`),
])('the moves of %s lead through the first states of its first chain', (text) => {
  const { chainPicture, run } = labOf(text);
  const { moves, names } = chainPicture;
  const each = /slice|gibbs/.test(text) ? names.length : 1;
  const ends = moves.filter((_, i) => (i + 1) % each === 0).map(({ to }) => to[names.length - 1]);
  expect(ends.length).toBeGreaterThanOrEqual(30);
  expect(ends).toEqual(run.traces.opening[0].slice(0, ends.length).map(([, value]) => value));
  moves.slice(1).forEach(({ from }, i) => expect(from).toEqual(moves[i].to));
  for (const { sentence } of moves) expect(sentence).not.toMatch(/NaN|undefined|inf/);
});

test('a Metropolis move is accepted just when its uniform is under its ratio, with the Hastings ratio in it', () => {
  const { moves } = labOf('x ~ Normal(0, 1) using metropolis from Normal(0, 2)').chainPicture;
  const tested = moves.filter(({ sentence }) => sentence.includes('The uniform'));
  expect(new Set(tested.map(({ outcome }) => outcome)).size).toBe(2);
  for (const move of tested) {
    const [[from], [candidate]] = move.path;
    const ratio = Math.exp((3 / 8) * (from ** 2 - candidate ** 2));
    expectNear(numberAfter('it is', move), ratio, 0.006);
    expect(numberAfter('The uniform,', move) < ratio).toBe(move.outcome === 'accepted');
  }
});

test("a slice's interval ends outside it, and shrinks onto the points that fell outside", () => {
  const { moves } = labOf('x ~ Normal(0, 1) using slice step 5').chainPicture;
  expect(moves.some(({ rejected }) => rejected.length > 1)).toBe(true);
  const pdf = (x) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
  for (const { intervals, rejected, to } of moves) {
    for (const [x, level] of [...intervals[0], ...rejected]) expect(pdf(x)).toBeLessThan(level);
    expect(pdf(to[0])).toBeGreaterThan(intervals[0][0][1]);
    rejected.forEach((point, i) => expect(intervals[i + 1]).toContainEqual(point));
  }
});

test('Gibbs names the conditional law, and a trajectory has a point for each leap', () => {
  const [move] = labOf(`${RIDGE} using gibbs`).chainPicture.moves;
  expectWithin(
    numberAfter('Normal\\(', { sentence: move.sentence.replace('Normal(', 'Normal( ') }),
    0.8 * move.from[1],
    1e-3,
  );
  expect(move.sentence).toContain(', 0.6). An exact draw');
  const { moves, contours } = labOf(`${RIDGE} using hamiltonian step 0.1 leaps 7`).chainPicture;
  expect(moves.map(({ path }) => path.length)).toEqual(moves.map(() => 8));
  const levels = new Set(contours.flat().map(([x, y]) => Math.round((x * x - 1.6 * x * y + y * y) / 0.36 / 0.25)));
  expect(levels.size).toBeLessThanOrEqual(10);
});

test('a chain can be chosen for a model that names none, and its preview gives no verdict', () => {
  const request = requestOf('x ~ Normal(0, 1)', 100_000, { method: 'slice' });
  expect(preview(request).run).toMatchObject({ isPending: true, verdict: 'untested', method: 'slice' });
  expect(lab(request)).toMatchObject({
    run: { draws: 100_000, chain: { kind: 'slice' } },
    edits: [{ text: ' using slice' }],
  });
  expect(labOf('x ~ Normal(0, 1)').run.chain).toBeUndefined();
});
