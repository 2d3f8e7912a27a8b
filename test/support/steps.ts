// Steps of Markov chains as a student would write them, sound and flawed. They share no code with the product.
// Each takes a function that gives uniforms on (0, 1), and a state, and returns the next state.
import { cauchy, exponential, gamma, normal, poisson, times } from './samplers';

/** `logWeight` is the log density, less that of proposing the point. */
const accepting = (propose, logWeight) => (u, x) => {
  const y = propose(u, x);
  return Math.log(u()) < logWeight(y) - logWeight(x) ? y : x;
};

const bell = (x) => (-x * x) / 2;
export const NORMAL = { model: 'x ~ Normal(0, 1)', start: normal };
const GAMMA = { model: 'x ~ Gamma(3, rate = 1)', start: (u) => gamma(u, 3) };
const PAIR = {
  model: 'x, y ~ MultivariateNormal([0, 0], [[1, 0.9], [0.9, 1]])',
  start: (u) => ((x) => [x, given(u, x)])(normal(u)),
};
const given = (u, other) => 0.9 * other + Math.sqrt(0.19) * normal(u);

export const randomWalk = (sd) => ({ ...NORMAL, step: accepting((u, x) => x + sd * normal(u), bell) });

/** The Hastings ratio of this proposal is y/x. */
export const multiplicative = (sd, hasRatio) => ({
  ...GAMMA,
  step: accepting(
    (u, x) => x * Math.exp(sd * normal(u)),
    (x) => (hasRatio ? 3 : 2) * Math.log(x) - x,
  ),
});

export const independence = (hasRatio) => ({
  ...NORMAL,
  step: accepting(
    (u) => 3 * cauchy(u),
    (x) => bell(x) + (hasRatio ? Math.log(9 + x * x) : 0),
  ),
});

export const SLICE = { ...NORMAL, step: (u, x) => (2 * u() - 1) * Math.sqrt(x * x + 2 * exponential(u)) };

/** A sweep in a fixed order is not reversible. With `isAtOnce`, it wrongly updates both from the old state. */
export const gibbsSweep = (isAtOnce?) => ({
  ...PAIR,
  step(u, [old, y]) {
    const x = given(u, y);
    return [x, given(u, isAtOnce ? old : x)];
  },
});

export const HALF_SWEEP = { ...PAIR, step: (u, [, y]) => [given(u, y), y] };

export const WHOLE_NUMBERS = {
  model: 'k ~ Poisson(4)',
  start: (u) => poisson(u, 4),
  step: (u, k) => (u() < 0.5 ? (u() < k / 4 ? k - 1 : k) : u() < 4 / (k + 1) ? k + 1 : k),
};

/** Many short moves up are balanced by a rare long one down, which defeats a normal approximation. */
export const rotation = (angle) => ({
  model: 'x ~ Uniform(0, 1)',
  start: (u) => u(),
  step: (u, x) => (x + angle * u()) % 1,
});

/** What a driver would write. The starts are the sampler's own, unless their columns are given. */
export function runOf({ start, step }, u, count, steps, columns?) {
  const first = columns
    ? times(count, (_, i) => columns.map((each) => each[i]))
    : times(count, () => [start(u)].flat());
  const changes = first[0].map(() => 0);
  let moves = 0;
  const last = first.map((state) => {
    for (let k = 0; k < steps; k++) {
      const next = state.length > 1 ? step(u, state) : [step(u, state[0])];
      next.forEach((x, j) => (changes[j] += Number(x !== state[j])));
      moves += Number(next.some((x, j) => x !== state[j]));
      state = next;
    }
    return state;
  });
  const [starts, ends] = [first, last].map((rows) => changes.map((_, j) => rows.map((row) => row[j])));
  return { starts, ends, steps, moved: moves / count / steps, partsMoved: changes.map((each) => each / count / steps) };
}
