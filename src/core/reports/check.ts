// Judges draws that the user's own code made.
import type { Progress } from '../base/callbacks';
import { Refusal } from '../base/diagnostics';
import { formatCount, formatInterval, formatNumber, formatPercent, plural } from '../base/format';
import { FEWEST_DRAWS, type Samples } from '../datafiles/samples/reading';
import type { Plan } from '../sampling/plan';
import { cellsFor } from '../statistics/battery/cells';
import { mistakeBehind } from '../statistics/battery/mistakes';
import { MEAN, REPEATS, SERIAL, VARIANCE } from '../statistics/battery/otherTests';
import { precisionOf } from '../statistics/battery/precision';
import { ANDERSON, COARSE_BINS, FAR_TAILS, FINE_BINS, KOLMOGOROV } from '../statistics/battery/shapeTests';
import type { TestInput } from '../statistics/battery/test';
import { quickCdf, uniformsOf, type Uniforms } from '../statistics/battery/uniforms';
import { FALSE_ALARM_RATE } from '../statistics/chiSquare';
import { summaryOf } from '../statistics/monteCarlo';

export interface Finding {
  test: string;
  p: number;
  message: string;
  stretch?: [number, number];
}

export interface CheckReport {
  variable: string;
  verdict: 'pass' | 'fail';
  /** The most often that a sound sampler fails the whole battery. */
  alpha: number;
  /** The least alpha at which these draws would fail. */
  p: number;
  count: number;
  mean: number;
  /** Worst first. */
  findings: Finding[];
  slip?: string;
  /** Of a pass: how large a flaw could still hide. */
  blindSpot?: string;
  tests: { name: string; p: number }[];
  notes: string[];
}

const TESTS = [FAR_TAILS, KOLMOGOROV, ANDERSON, COARSE_BINS, FINE_BINS, MEAN, VARIANCE, REPEATS, SERIAL];

function nonNumbers(values: Float64Array): Finding[] {
  const kinds: [string, (x: number) => boolean][] = [['NaN (not a number) or missing', Number.isNaN], ['infinite', (x) => Math.abs(x) === Infinity]]; // prettier-ignore
  return kinds.flatMap(([kind, is]) => {
    const count = values.filter(is).length;
    const message = `${plural(count, 'value')} ${count > 1 ? 'are' : 'is'} ${kind}, first at position ${formatCount(values.findIndex(is) + 1)}`;
    return count ? [{ test: 'numbers', p: 0, message }] : [];
  });
}

/** Rounding no longer resolves a law if two of its draws share a cell this often: it is then like five values or fewer. */
const MOST_COLLISIONS = 0.2;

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

export function check(
  plan: Plan,
  { values, notes }: Samples,
  alpha = FALSE_ALARM_RATE,
  progress?: Progress,
): { report: CheckReport; input?: TestInput } {
  if (!(alpha > 0 && alpha < 1)) throw new Refusal(`the false-alarm rate must be between 0 and 1, not ${alpha}`);
  if (values.length < FEWEST_DRAWS)
    throw new Refusal(
      `${values.length ? `there ${values.length > 1 ? 'are' : 'is'} only ${plural(values.length, 'value')}` : 'there are no values'}, and a check needs ${FEWEST_DRAWS}`,
    );
  const { program } = plan;
  const law = plan.truth().law ?? plan.law();
  const isClean = values.every(Number.isFinite);
  const finite = isClean ? values : values.filter(Number.isFinite);
  const findings = isClean ? [] : nonNumbers(values);
  const base = {
    variable: program.subject,
    alpha,
    count: values.length,
    mean: summaryOf(finite).mean,
    findings,
    notes,
  };
  if (finite.length < FEWEST_DRAWS) return { report: { ...base, verdict: 'fail', p: 0, tests: [] } };

  const sorted = finite.slice().sort();
  const precision = precisionOf(finite);
  const cells = cellsFor(law, precision);
  const {
    values: uniforms,
    impossible,
    expectedTies,
    hidden,
  } = uniformsOf(finite, law, quickCdf(law, sorted), cells, precision.format.resolution, progress);
  if (impossible.count) {
    const { count, from, to } = impossible;
    const place = from === to ? `at ${formatNumber(from)}` : `in ${formatInterval(from, to)}`;
    findings.push({
      test: 'support',
      p: 0,
      message: `${plural(count, 'value')} outside the support, where the law has no mass: ${place}`,
      stretch: [from, to],
    });
  }
  const input: TestInput = {
    law,
    name: program.subject,
    sorted,
    precision,
    cells,
    uniforms,
    ranked: uniforms.slice().sort(),
    expectedTies,
  };
  // Bonferroni: the chance that any test fails is at most the sum of their levels.
  const level = alpha / TESTS.length;
  findings.push(...tooCoarse(input, hidden, level));
  const results = TESTS.flatMap(({ name, run }) => {
    progress?.(1);
    const result = uniforms.length >= FEWEST_DRAWS ? run(input) : undefined;
    return result ? [{ name, ...result }] : [];
  });
  for (const { name, p, explain } of results.filter((result) => result.p < level).sort((a, b) => a.p - b.p)) {
    const finding = { test: name, p, ...explain() };
    if (!findings.some(({ message }) => message === finding.message)) findings.push(finding);
  }
  const family = plan.isDirect && plan.focus?.distribution.kind === 'family' ? plan.focus.distribution : undefined;
  const isRounded = precision.label && !(law.lattice && precision.label === 'whole numbers');
  const report: CheckReport = {
    ...base,
    verdict: findings.length ? 'fail' : 'pass',
    p: Math.min(1, ...[...results, ...findings].map(({ p }) => p * TESTS.length)),
    slip: findings.length ? mistakeBehind(input, family, program.bindings) : undefined,
    blindSpot: findings.length ? undefined : blindSpotOf(sorted.length, level, hidden.largest),
    tests: results.map(({ name, p }) => ({ name, p })),
    notes: isRounded ? [...notes, `judged at the precision of the values: ${precision.label}`] : notes,
  };
  return { report, input };
}
