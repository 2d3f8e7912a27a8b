import { expect } from 'vitest';
import { eachBlock } from '../../src/core/methods/blocks';
import { Plan } from '../../src/core/model/plan';
import { Program } from '../../src/core/model/program';
import { countBelow } from '../../src/core/numerics/doubles';
import { chiSquare } from '../../src/core/statistics/chiSquare';

export const planOf = (text, request = {}) => new Plan(Program.of({ text, ...request }));
export const lawOf = (text) => planOf(text).law();

export function drawsOf(sampler, count, seed = 1) {
  const values = new Float64Array(count);
  eachBlock(seed, count, (key, length) => values.set(sampler.draw(key, length), key.block * 4096));
  return values;
}

/** Each call below fails a sound sampler with this probability, so a thousand of them do under once in 1,000 seeds. */
export const FALSE_ALARM = 1e-6;

export function expectCounts(counts, probabilities) {
  expect(
    chiSquare(
      counts,
      probabilities.map((p) => Math.max(p, 1e-15)),
    ).p,
  ).toBeGreaterThan(FALSE_ALARM);
}

/** Holds draws against reference pairs [x, F(x)]. */
export function expectFit(values, cdf) {
  const edges = cdf.map(([x]) => x);
  const counts = new Array(edges.length + 1).fill(0);
  for (const x of values) counts[countBelow(edges, x)]++;
  expect(values.every(Number.isFinite)).toBe(true);
  const below = [0, ...cdf.map(([, p]) => p), 1];
  expectCounts(
    counts,
    counts.map((_, i) => below[i + 1] - below[i]),
  );
}

export function expectCdf(law, cdf, tolerance = 1e-9) {
  for (const [x, p] of cdf) expect(Math.abs(law.cdf(x) - p), `F(${x})`).toBeLessThan(tolerance);
}

export const expectNear = (value, wanted, tolerance = 1e-9) =>
  expect(Math.abs(value - wanted), `${value} against ${wanted}`).toBeLessThanOrEqual(
    tolerance * (Math.abs(wanted) || 1),
  );

/** A generator that gives these uniforms, and no more. */
export function scripted(...uniforms) {
  return {
    left: uniforms,
    uniform() {
      if (uniforms.length === 0) throw new Error('the script has run out');
      return uniforms.shift();
    },
  };
}
