// How often a cause is named: for flaws that are in no record, and for those that are.
import { check } from '../../src/core/reports/check';
import {
  BELL,
  beta,
  cauchy,
  DECAY,
  exponential,
  gamma,
  normal,
  poisson,
  samplesOf,
  times,
  total,
  until,
  walk,
  withSign,
  ziggurat,
} from '../../test/support/samplers';
import { aligned } from '../../src/cli/text';
import { planOf, printCounts, uniform as u } from './calibration.mjs';

const NORMAL = 'x ~ Normal(0, 1)';
const EXPONENTIAL = 'x ~ Exponential(rate = 1)';
const REJECTION = 'x ~ density exp(-x^2/2) using rejection from density 1/(1 + x^2)';
const BETA = 'x ~ density x*(1 - x)^3 on [0, 1]';

const between = (low, high) => low * (high / low) ** u();
const fromCauchy = (chance) => () =>
  until(
    () => cauchy(u),
    (x) => u() < chance(x),
  );
const ratio = (x) => BELL.f(x) * (1 + x * x);
const sometimes = (share, flawed, sound) => () => (u() < share ? flawed() : sound());

/** Each takes a size from 0.01 to 1. So many of the samples are flawed just enough to fail, which is where a false cause fits best. */
const FLAWS = [
  [
    'a stray bump',
    NORMAL,
    (size) =>
      ((at) =>
        sometimes(
          size / 5,
          () => at + u(),
          () => normal(u),
        ))(4 * u() - 2.5),
  ],
  ['heavy tails', NORMAL, (size) => () => normal(u) / Math.sqrt((gamma(u, 1.5 / size) * size) / 1.5)],
  [
    'a sum of few uniforms',
    NORMAL,
    (size) =>
      (
        (k) => () =>
          (total(times(k, u)) - k / 2) * Math.sqrt(12 / k)
      )(Math.round(2 / Math.sqrt(size))),
  ],
  ['skew', NORMAL, (size) => () => ((z) => z + (size / 4) * (z * z - 1))(normal(u))],
  ['a biased sign', NORMAL, (size) => () => Math.abs(normal(u)) * (u() < 0.5 + size / 4 ? 1 : -1)],
  [
    'a cut tail',
    NORMAL,
    (size) => () =>
      until(
        () => normal(u),
        (x) => x < 1.5 - Math.log(size) / 2,
      ),
  ],
  ['a clamped tail', EXPONENTIAL, (size) => () => Math.min(exponential(u), 3 - Math.log(size))],
  ['a wrong power', EXPONENTIAL, (size) => () => exponential(u) ** (1 + size / 3)],
  ['a wrong shape', 'x ~ Gamma(3, rate = 1)', (size) => () => gamma(u, 3 + size)],
  ['a wrong shape of a beta', BETA, (size) => () => beta(u, 2 + size, 4)],
  [
    'a gap',
    BETA,
    (size) => () =>
      until(
        () => beta(u, 2, 4),
        (x) => x < 0.3 || x > 0.3 + size / 10,
      ),
  ],
  [
    'a ziggurat with one layer picked too often',
    `${EXPONENTIAL} using ziggurat layers 8`,
    (size) => sometimes(size / 4, () => 0.9 * u(), ziggurat(DECAY, 8)(u)),
  ],
  [
    'a ziggurat whose tail is too light',
    `${EXPONENTIAL} using ziggurat layers 4`,
    (size) => ziggurat({ ...DECAY, tail: (_, x) => x + exponential(u) / (1 + size) }, 4)(u),
  ],
  [
    'a ziggurat that skips some wedge tests',
    EXPONENTIAL,
    (size) => sometimes(0.2 + size / 2, ziggurat(DECAY, 16, 'wedge-always')(u), ziggurat(DECAY, 16)(u)),
  ],
  ['rejection with a power of the ratio', REJECTION, (size) => fromCauchy((x) => (ratio(x) / 1.22) ** (1 + size))],
  [
    'rejection from another proposal',
    REJECTION,
    (size) => () =>
      until(
        () => (1 + size) * cauchy(u),
        (x) => u() < ratio(x) / 1.22,
      ),
  ],
  [
    'a count with too many zeros',
    'k ~ Poisson(3)',
    (size) =>
      sometimes(
        size / 5,
        () => 0,
        () => poisson(u, 3),
      ),
  ],
  [
    'values that come in pairs',
    NORMAL,
    (size) => {
      let spare;
      return (_, i) => (i % 2 ? Math.sqrt(size) * spare + Math.sqrt(1 - size) * normal(u) : (spare = normal(u)));
    },
  ],
];

const RUNS = 150;
const SIZES = [1000, 200_000];

/** For each sample that fails, the kinds of the causes that are named. */
function judged(plan, make) {
  const checks = times(RUNS, () => {
    const { report, causes } = check(plan, samplesOf(make(), Math.round(between(...SIZES))));
    return report.verdict === 'fail' ? [report.slipKind === 'chain' ? ['chain'] : causes.map(({ kind }) => kind)] : [];
  });
  return checks.flat();
}

function falseCauses() {
  const rows = FLAWS.map(([name, text, make]) => {
    const failed = judged(planOf(text), () => make(between(0.01, 1)));
    return [name, failed.length, failed.filter((kinds) => kinds.length > 0).length];
  });
  printCounts(['flaw in no record', 'samples that fail', 'given a cause'], rows);
}

const layered = (kind) => [kind, NORMAL, () => withSign(ziggurat(BELL, 2 ** Math.floor(2 + 4 * u()), kind))(u)];
const MISTAKES = [
  ...['no-tail', 'base-swapped', 'same-layer', 'wedge-height', 'wedge-always', 'wedge-never'].map(layered),
  ['bound-too-small', REJECTION, () => ((bound) => fromCauchy((x) => ratio(x) / bound))(0.6 + 0.5 * u())],
  ['proposal-ignored', REJECTION, () => fromCauchy(BELL.f)],
  [
    'shifted',
    NORMAL,
    () =>
      (
        (by) => () =>
          normal(u) + by
      )(between(0.02, 2)),
  ],
  [
    'scaled',
    EXPONENTIAL,
    () =>
      (
        (by) => () =>
          exponential(u) * by
      )(1 + between(0.02, 2)),
  ],
  ['chain', NORMAL, () => walk(between(0.5, 5), (x) => (-x * x) / 2)(u)],
];

function trueCauses() {
  const rows = MISTAKES.map(([kind, text, make]) => {
    const failed = judged(planOf(text), make);
    const named = failed.filter((kinds) => kinds.length > 0);
    const right = named.filter((kinds) => kinds.includes(kind)).length;
    return [kind, failed.length, right, named.length - right];
  });
  printCounts(['mistake', 'samples that fail', 'named', 'only another named'], rows);
}

/** The median of five checks of a million values, which are already in memory. */
function time() {
  const timed = (text, draw) => {
    const samples = samplesOf(draw, 1e6);
    const runs = times(5, () => {
      const start = performance.now();
      const { verdict, slipKind } = check(planOf(text), samples).report;
      return { ms: performance.now() - start, outcome: slipKind ?? verdict };
    });
    return runs.sort((a, b) => a.ms - b.ms)[2];
  };
  const rows = [
    [NORMAL, withSign(ziggurat(BELL, 32))(u), withSign(ziggurat(BELL, 32, 'wedge-always'))(u)],
    [REJECTION, fromCauchy((x) => ratio(x) / 1.22), fromCauchy((x) => ratio(x) / 1.05)],
    [EXPONENTIAL, () => exponential(u), () => 1.1 * exponential(u)],
    [NORMAL, () => normal(u), walk(1, (x) => (-x * x) / 2)(u)],
  ].map(([text, ...draws]) => {
    const [sound, flawed] = draws.map((draw) => timed(text, draw));
    return [
      `${flawed.outcome} beside ${sound.outcome}`,
      flawed.ms.toFixed(0),
      sound.ms.toFixed(0),
      (flawed.ms / sound.ms).toFixed(2),
    ];
  });
  console.log(aligned([['a million values', 'ms with a cause', 'ms if sound', 'ratio'], ...rows], 1));
}

time();
falseCauses();
trueCauses();
