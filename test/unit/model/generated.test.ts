// Models that nobody picked. Each is worked out in several ways, which are held against one another.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unlessTooLong } from '../../../src/core/base/budget';
import { Refusal, unlessRefused } from '../../../src/core/base/diagnostics';
import { momentsOf } from '../../../src/core/laws/common/moments';
import { OutOfReach, withinReach } from '../../../src/core/laws/common/outOfReach';
import { conditionedRoute } from '../../../src/core/model/truth/conditions';
import { derivationInWords } from '../../../src/core/model/truth/derivation';
import { lawByEnumeration } from '../../../src/core/model/truth/enumeration';
import { Inlining } from '../../../src/core/model/truth/inlining';
import { Routes } from '../../../src/core/model/truth/routes';
import { planRoute } from '../../../src/core/model/truth/rules';
import { describe } from '../../../src/core/reports/describe';
import { exportCode } from '../../../src/core/reports/exportCode';
import { Program } from '../../../src/core/sampling/program';
import { expectCounts, expectFit, expectWithin } from '../../support/assertions';
import { drawsOf, planOf } from '../../support/draws';
import { exportedDraws, importExported, TARGETS } from '../../support/exported';
import { anyFiniteModel, anyModel, generated } from '../../support/models';

const LONG = 120_000 * Number(process.env.FUZZ ?? 1);
/** A model that takes more work is passed over, except in a long run. */
const MOST_WORK = process.env.FUZZ ? Infinity : 3e5;

/** Undefined if the model is at fault, or its condition is rare. */
function labDraws(text, count, seed = 1) {
  return unlessRefused(() => {
    const plan = planOf(text);
    return plan.drawing([plan.program.subject], {}).chance > 0.02
      ? drawsOf(plan.quickest().sampler, count, seed)
      : undefined;
  });
}

/** Just past some of the draws, so that an atom is counted however it was rounded. */
function placesAmong(draws) {
  const sorted = draws.toSorted();
  const places = [0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99].map((p) => sorted[Math.floor(p * sorted.length)]);
  return [...new Set(places.map((x) => x + 1e-9 * Math.max(1, Math.abs(x))))];
}

/** Ten times as many draws of the lab stand for the law. That leaves a false alarm under once in 100,000 models. */
function expectLike(draws, reference) {
  const places = placesAmong(reference.subarray(0, 1000));
  const cellOf = (x) => places.filter((place) => x > place).length;
  const [counts, shares] = [draws, reference].map((values) =>
    values.reduce((cells, x) => (cells[cellOf(x)]++, cells), new Array(places.length + 1).fill(0)),
  );
  expect(draws.every(Number.isFinite)).toBe(true);
  expectCounts(
    counts,
    shares.map((count) => (count + 1) / (reference.length + shares.length)),
  );
}

test('the true law passes its audit, fits other draws, and has their mean', { timeout: LONG }, () =>
  fc.assert(
    fc.property(anyModel, (text) => {
      const draws = labDraws(text, 50_000);
      fc.pre(draws !== undefined);
      const truth = unlessTooLong(MOST_WORK, () => unlessRefused(() => Program.of({ text }).truth()));
      if (truth instanceof OutOfReach) expect(truth.obstacle.kind).not.toBe('audit');
      fc.pre(truth !== undefined && !(truth instanceof OutOfReach) && !(truth.law.error > 1e-4));
      const { law } = truth;
      expectFit(
        draws,
        placesAmong(labDraws(text, 1000, 2)).map((x) => [x, law.cdf(x)]),
      );
      const { mean, variance } = momentsOf(law);
      // By Chebyshev's inequality, a right mean fails this less than once in 400 models. For a normal average it never does.
      if (typeof mean === 'number' && typeof variance === 'number')
        expectWithin(
          draws.reduce((a, b) => a + b) / draws.length,
          mean,
          20 * Math.sqrt(variance / draws.length) + 1e-9 * (1 + Math.abs(mean)),
        );
    }),
    generated(40),
  ),
);

test('a law that is not warned of has its probabilities to six decimals', { timeout: LONG }, () =>
  fc.assert(
    fc.property(anyModel, (text) => {
      const plain = unlessTooLong(MOST_WORK, () => unlessRefused(() => describe({ text })));
      fc.pre(plain?.warnings.length === 0);
      const cdf = [-1, 0, 0.5, 1, 2.3, ...plain.atoms.slice(0, 3).map(({ at }) => at)];
      expect(Math.max(...describe({ text, cdf }).errors.cdf)).toBeLessThan(1e-6);
    }),
    { ...generated(30), seed: generated(0).seed + 2 },
  ),
);

test('the rules and the enumeration give one law', { timeout: LONG }, () =>
  fc.assert(
    fc.property(anyFiniteModel, (text) => {
      const program = Program.of({ text });
      const names = [program.subject, ...program.definitions.conditions];
      const listed = unlessRefused(() => lawByEnumeration(program, names[0], names.slice(1), 0));
      fc.pre(listed !== undefined);
      const routes = new Routes(program.subject, planRoute);
      const law = withinReach(() => {
        const inlining = new Inlining(program, routes, names);
        const [subject, ...events] = names.map((name) => inlining.expressionOf(name));
        return conditionedRoute(routes, subject, events).at(routes.typical);
      });
      fc.pre(!(law instanceof OutOfReach));
      for (const { at } of listed.law.atoms()) {
        const x = at + 1e-9 * Math.max(1, Math.abs(at));
        expectWithin(law.cdf(x), listed.law.cdf(x), 1e-12);
      }
    }),
    generated(200),
  ),
);

test('no message shows the serial number of a hidden variable', { timeout: LONG }, () =>
  fc.assert(
    fc.property(anyModel, (text) => {
      try {
        const truth = unlessTooLong(1e5, () => Program.of({ text }).truth());
        expect(truth?.message ?? (truth && derivationInWords(truth.derivation)) ?? '').not.toMatch(/#\d/);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        expect(error.message).not.toMatch(/#\d/);
      }
    }),
    { ...generated(30), seed: generated(0).seed + 1 },
  ),
);

const canBeExported = (text) =>
  unlessTooLong(MOST_WORK, () => unlessRefused(() => exportCode({ text, language: 'javascript' })))?.warnings.length ===
  0;

test('exported JavaScript draws what the lab does', { timeout: LONG }, () =>
  fc.assert(
    fc.asyncProperty(anyModel, async (text) => {
      const reference = labDraws(text, 50_000);
      fc.pre(reference !== undefined && canBeExported(text));
      const [sample, uniforms] = [await importExported({ text }), planOf('u ~ Uniform(0, 1)').quickest().sampler];
      let [block, used, seed] = [new Float64Array(), 0, 1];
      const uniform = () => {
        if (used === block.length) [block, used] = [drawsOf(uniforms, 16_384, ++seed), 0];
        return block[used++];
      };
      expectLike(
        Float64Array.from({ length: 5000 }, () => sample(uniform)),
        reference,
      );
    }),
    generated(20),
  ),
);

// A toolchain is slow to start, so these models go through it together, and are not shrunk.
const MIXTURES = [
  'a ~ Uniform(1, 2); b ~ 0.4*Normal(a, 1) + 0.6*Normal(5, 1)',
  'a[3] ~ Uniform(1, 2); b ~ 0.5*Poisson(a) + 0.5*Normal(5, 1); c = sum(b)',
  's ~ weights [1, 1] at [0, 1]; b ~ s*Exponential(rate = s) + (1 - s)*Normal(0, 1)',
];
const models = fc.sample(anyModel, generated(8));

test.each(TARGETS.filter(({ command, language }) => command && !language.endsWith('script')))(
  'exported $label draws what the lab does',
  { timeout: LONG },
  (target) => {
    const texts = [...MIXTURES, ...models.filter((text) => labDraws(text, 50_000) && canBeExported(text))];
    exportedDraws(
      target,
      texts.map((text) => ({ text })),
      5000,
    ).forEach((draws, i) => {
      expect(() => expectLike(draws, labDraws(texts[i], 50_000)), texts[i]).not.toThrow();
    });
  },
);
