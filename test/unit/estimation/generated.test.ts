// Estimates on models that nobody picked, held against the draws that `sample` writes, and against one another.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Refusal, unlessRefused } from '../../../src/core/base/diagnostics';
import { estimate } from '../../../src/core/reports/estimate';
import { Program } from '../../../src/core/sampling/program';
import { expectWithin } from '../../support/assertions';
import { drawsOf, planOf } from '../../support/draws';
import { answerOf } from '../../support/estimates';
import { anyModel, generated } from '../../support/models';

const LONG = 120_000 * Number(process.env.FUZZ ?? 1);

/** Undefined if the model is at fault, or its condition is rare. */
function sampled(text, count, seed) {
  return unlessRefused(() => {
    const plan = planOf(text);
    const { subject } = plan.program;
    return plan.drawing([subject], {}).chance > 0.05
      ? { subject, draws: drawsOf(plan.quickest().sampler, count, seed) }
      : undefined;
  });
}

test('a summary is that of the very draws that are sampled', { timeout: LONG }, () =>
  fc.assert(
    fc.property(anyModel, fc.integer({ min: 200, max: 30_000 }), (text, count) => {
      const { draws } = sampled(text, count, 3) ?? {};
      fc.pre(draws?.every((x) => Math.abs(x) < 1e70));
      const { estimates, shortestInterval } = estimate(Program.of({ text }), { draws: count, seed: 3, truthWork: 0 });
      const mean = draws.reduce((a, b) => a + b) / count;
      const sd = Math.sqrt(draws.reduce((total, x) => total + (x - mean) ** 2, 0) / (count - 1));
      expectWithin(estimates[0].value, mean, 1e-11 * (sd + Math.abs(mean)));
      expectWithin(estimates[1].value, sd, 1e-7 * (sd + Math.abs(mean)));
      if (estimates[0].standardError) expectWithin(estimates[0].standardError, sd / Math.sqrt(count), 1e-7 * sd);
      // A quantile is placed within its bin, which holds a few ranks at most.
      const sorted = draws.toSorted();
      const near = (p, side) =>
        sorted[Math.max(0, Math.min(count - 1, Math.ceil(p * count) - 1 + side * Math.ceil(count / 2000)))];
      [0.025, 0.25, 0.5, 0.75, 0.975].forEach((p, i) => {
        expect(estimates[2 + i].value).toBeGreaterThanOrEqual(near(p, -1));
        expect(estimates[2 + i].value).toBeLessThanOrEqual(near(p, 1));
      });
      const [from, to] = shortestInterval;
      expect(draws.filter((x) => x >= from && x <= to).length).toBeGreaterThan(0.947 * count);
      expect(to - from).toBeLessThanOrEqual(near(0.978, 1) - near(0.022, -1));
    }),
    generated(40),
  ),
);

const method = fc.constantFrom('antithetic', 'stratified', 'sobol', 'importance');

test('each method agrees with plain draws, or says why it cannot apply', { timeout: LONG }, () =>
  fc.assert(
    fc.property(
      anyModel,
      method,
      fc.constantFrom('E(atan(#))', 'P(# > 0.4)', 'Var(atan(#))'),
      (text, name, question) => {
        const { subject } = sampled(text, 20_000, 1) ?? {};
        fc.pre(subject !== undefined);
        const line = `${text}; estimate ${question.replace('#', subject)}`;
        const plain = unlessRefused(() => answerOf(line, 20_000, { seed: 2 }));
        fc.pre(Boolean(plain?.interval));
        let own;
        try {
          own = answerOf(`${line} using ${name}`, 4096);
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          expect(error.message).not.toMatch(/#\d/);
          fc.pre(false);
        }
        fc.pre(own.interval !== null);
        // Three reaches of both intervals are six standard errors or more: a false alarm in a million.
        const [first, second] = [plain, own].map(({ value, interval }) =>
          Math.max(value - interval[0], interval[1] - value),
        );
        expectWithin(own.value, plain.value, 3.2 * Math.hypot(first, second));
      },
    ),
    generated(60),
  ),
);
