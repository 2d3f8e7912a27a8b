// The tests that the draws of one variable must pass together.
import type { Progress } from '../../base/callbacks';
import { formatInterval, formatNumber, formatPercent, plural } from '../../base/format';
import { LIMITS } from '../../base/limits';
import { massBetween, type Law } from '../../laws/common/law';
import { cellsFor } from './cells';
import { MEAN, VARIANCE } from './momentTests';
import { precisionOf } from './precision';
import { REPEATS } from './repeatsTest';
import { SERIAL } from './serialTest';
import { ANDERSON, COARSE_BINS, FAR_TAILS, FINE_BINS, KOLMOGOROV } from './shapeTests';
import type { Draws, Explanation, Finding, Result, Test, TestInput } from './test';
import { uniformsOf, type Uniforms } from './uniforms';

export const TESTS = [FAR_TAILS, KOLMOGOROV, ANDERSON, COARSE_BINS, FINE_BINS, MEAN, VARIANCE, REPEATS, SERIAL];

/** A stretch that holds more of the law than this tells less than the tail outside it does. */
const WIDEST_TOLD = 0.85;

export interface Judgement {
  /** The least false-alarm rate at which the draws would fail. */
  p: number;
  /** Worst first. There are none if the draws pass. */
  findings: Finding[];
  /** One sentence on where they are off. */
  lead?: Explanation;
  tests: { name: string; p: number }[];
}

export interface Judged extends Judgement {
  input: TestInput;
  /** How large a flaw could pass. */
  blindSpot: string;
}

export const drawsOf = (name: string, values: Float64Array): Draws => ({
  name,
  values,
  sorted: values.slice().sort(),
  precision: precisionOf(values),
});

/** Rounding no longer resolves a law if two of its draws share a cell this often: it is then like five values or fewer. */
export const MOST_COLLISIONS = 0.2;

/** `hidden` is as `uniformsOf` gives it. The law's largest atom needs no resolving, so the rest is taken as the whole. */
function tooCoarse({ law, precision, sorted }: TestInput, hidden: Uniforms['hidden'], level: number): Finding[] {
  const rest = 1 - law.atoms().reduce((most, { mass }) => Math.max(most, mass), 0);
  // A sound sampler may happen to draw nothing but atoms, and those look rounded.
  const isChance = Math.exp(-sorted.length * hidden.total) > level;
  if (!precision.label || isChance || !(hidden.squares > MOST_COLLISIONS * rest ** 2)) return [];
  const share = `${formatPercent(hidden.largest, 2)} of its mass rounds to ${formatNumber(hidden.at)} alone`;
  return [
    {
      test: 'precision',
      p: 0,
      message: `the values are too coarse to be draws of this law: at their precision (${precision.label}), ${share}`,
    },
  ];
}

/**
 * What the Kolmogorov test would catch 19 times in 20, the largest tail whose absence the tail test lets pass, and what
 * rounding hides. A move within one cell changes the CDF by at most that cell's mass, so the two gaps add.
 */
function blindSpotOf(n: number, level: number, hidden: number): string {
  const gap = (Math.sqrt(Math.log(2 / level)) + Math.sqrt(Math.log(20))) / Math.sqrt(2 * n);
  const tail = -Math.expm1(-Math.log((4 * Math.log2(n)) / level) / n);
  const rounding =
    hidden > tail
      ? `, or stays among numbers that round to one value, which hold up to ${formatPercent(hidden, 2)} of the mass`
      : '';
  return `a flaw could still hide if it moves the CDF by under ${formatNumber(gap + hidden, 2)}, or touches only the outermost ${formatPercent(tail, 2)} of a tail${rounding}`;
}

function outsideSupport({ count, from, to }: Uniforms['impossible']): Finding[] {
  if (count === 0) return [];
  const place = from === to ? `at ${formatNumber(from)}` : `in ${formatInterval(from, to)}`;
  const message = `${plural(count, 'value')} outside the support, where the law has no mass: ${place}`;
  return [{ test: 'support', p: 0, message, stretch: [from, to] }];
}

/** By Bonferroni's bound, each of `count` tests is held to that share of `alpha`. Those that did not apply count too. */
export function judgementOf(results: (Result & { name: string })[], alpha: number, count = results.length): Judgement {
  const findings: Finding[] = [];
  for (const { name, p, explain } of results.filter(({ p }) => p * count < alpha).sort((a, b) => a.p - b.p)) {
    const finding = { test: name, p, ...explain() };
    if (!findings.some(({ message }) => message === finding.message)) findings.push(finding);
  }
  return {
    p: Math.min(1, ...results.map(({ p }) => p * count)),
    findings,
    lead: findings.find(({ stretch }) => stretch) ?? findings[0],
    tests: results.map(({ name, p }) => ({ name, p })),
  };
}

export function judge(draws: Draws, law: Law, alpha: number, tests: Test[], progress?: Progress): Judged {
  const cells = cellsFor(law, draws.precision);
  const { values: uniforms, impossible, expectedTies, hidden } = uniformsOf(draws, law, cells, progress);
  const input: TestInput = { ...draws, law, cells, uniforms, ranked: uniforms.slice().sort(), expectedTies };
  const level = alpha / Math.max(1, tests.length);
  const coarse = tooCoarse(input, hidden, level);
  const certain = [...outsideSupport(impossible), ...coarse];
  const results = tests.flatMap(({ name, run }) => {
    progress?.(1);
    const result = uniforms.length >= LIMITS.fewestChecked ? run(input) : undefined;
    return result ? [{ name, ...result }] : [];
  });
  const tested = judgementOf(results, alpha, tests.length);
  // Kolmogorov's test tells where most probability is misplaced.
  const [misplaced, tail] = [KOLMOGOROV, FAR_TAILS].map((test) =>
    results.find(({ name, p }) => name === test.name && p < level)?.explain(),
  );
  const isWide = misplaced?.stretch && massBetween(law, ...misplaced.stretch) > WIDEST_TOLD;
  return {
    p: certain.length > 0 ? 0 : tested.p,
    findings: [...certain, ...tested.findings],
    lead: coarse[0] ?? (isWide ? tail : undefined) ?? misplaced ?? certain[0] ?? tested.lead,
    tests: tested.tests,
    input,
    blindSpot: blindSpotOf(draws.values.length, level, hidden.largest),
  };
}
