// Judges draws that the user's own code made.
import type { Progress } from '../base/callbacks';
import { Refusal } from '../base/diagnostics';
import { formatCount, formatInterval, formatNumber, formatPercent, plural } from '../base/format';
import type { Samples } from '../datafiles/samples/reading';
import type { Plan } from '../sampling/plan';
import { mistakeBehind } from '../statistics/battery/mistakes';
import { MEAN, REPEATS, SERIAL, VARIANCE } from '../statistics/battery/otherTests';
import { precisionOf } from '../statistics/battery/precision';
import { ANDERSON, COARSE_BINS, FAR_TAILS, FINE_BINS, KOLMOGOROV } from '../statistics/battery/shapeTests';
import type { TestInput } from '../statistics/battery/test';
import { quickCdf, uniformsOf } from '../statistics/battery/uniforms';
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
/** The smallest size at which the false-alarm rate has been measured. */
const FEWEST = 30;

function nonNumbers(values: Float64Array): Finding[] {
  const kinds: [string, (x: number) => boolean][] = [['NaN (not a number) or missing', Number.isNaN], ['infinite', (x) => Math.abs(x) === Infinity]]; // prettier-ignore
  return kinds.flatMap(([kind, is]) => {
    const count = values.filter(is).length;
    const message = `${plural(count, 'value')} ${count > 1 ? 'are' : 'is'} ${kind}, first at position ${formatCount(values.findIndex(is) + 1)}`;
    return count ? [{ test: 'numbers', p: 0, message }] : [];
  });
}

/** What the Kolmogorov test would catch 19 times in 20, and the largest tail whose absence the tail test lets pass. */
function blindSpotOf(n: number, level: number): string {
  const gap = (Math.sqrt(Math.log(2 / level)) + Math.sqrt(Math.log(20))) / Math.sqrt(2 * n);
  const tail = -Math.expm1(-Math.log((4 * Math.log2(n)) / level) / n);
  return `a flaw could still hide if it moves the CDF by under ${formatNumber(gap, 2)}, or touches only the outermost ${formatPercent(tail, 2)} of a tail`;
}

export function check(
  plan: Plan,
  { values, notes }: Samples,
  alpha = FALSE_ALARM_RATE,
  progress?: Progress,
): { report: CheckReport; input?: TestInput } {
  if (!(alpha > 0 && alpha < 1)) throw new Refusal(`the false-alarm rate must be between 0 and 1, not ${alpha}`);
  if (values.length < FEWEST)
    throw new Refusal(
      `${values.length ? `there ${values.length > 1 ? 'are' : 'is'} only ${plural(values.length, 'value')}` : 'there are no values'}, and a check needs ${FEWEST}`,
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
  if (finite.length < FEWEST) return { report: { ...base, verdict: 'fail', p: 0, tests: [] } };

  const sorted = finite.slice().sort();
  const precision = precisionOf(finite);
  const {
    values: uniforms,
    impossible,
    expectedTies,
  } = uniformsOf(finite, law, quickCdf(law, sorted), precision, progress);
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
    uniforms,
    ranked: uniforms.slice().sort(),
    expectedTies,
  };
  // Bonferroni: the chance that any test fails is at most the sum of their levels.
  const level = alpha / TESTS.length;
  const results = TESTS.flatMap(({ name, run }) => {
    progress?.(1);
    const result = uniforms.length >= FEWEST ? run(input) : undefined;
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
    blindSpot: findings.length ? undefined : blindSpotOf(sorted.length, level),
    tests: results.map(({ name, p }) => ({ name, p })),
    notes: isRounded ? [...notes, `judged at the precision of the values: ${precision.label}`] : notes,
  };
  return { report, input };
}
