// Judges one step of the user's own Markov chain. Chains that start from exact draws must end in exact draws, however slowly
// they mix, and are independent of one another.
import type { Progress } from '../../base/callbacks';
import { Refusal } from '../../base/diagnostics';
import { formatNumber, listInWords, plural } from '../../base/format';
import { LIMITS } from '../../base/limits';
import { BLOCK } from '../../kernel/layout';
import type { Plan } from '../../sampling/plan';
import { drawsOf, judgementOf, TESTS } from '../../statistics/battery/battery';
import type { Explanation } from '../../statistics/battery/test';
import { FALSE_ALARM_RATE } from '../../statistics/chiSquare';
import { driftOf } from '../../statistics/drift';
import { scalarOf } from '../../statistics/joint/columns';
import { summaryOf } from '../../statistics/monteCarlo';
import { lawOf, precisionNotes, untestedVariables, type Checked, type CheckReport } from '.';
import { judgeRows } from './rows';
import { exactDraws, SEEDS, stateOf } from './starts';

/** What a driver writes. The starts and the ends have a column for each part of the state. */
export interface StepRun {
  starts: ArrayLike<number>[];
  ends: ArrayLike<number>[];
  /** Taken by each chain. */
  steps: number;
  /** The share of all steps that changed the state, and the share that changed each part. */
  moved: number;
  partsMoved: number[];
}

/**
 * A pass must rule out an error of this size in the CDF of the chain's own law. Without its Hastings ratio, a multiplicative
 * proposal turns Gamma(a) into Gamma(a − 1), which is further off than this up to a = 16.
 */
const WIDEST_GAP = 0.1;

const RUN_AGAIN = 'the model has changed since the step was started from its draws, so the step must be run again';

const amongEnds = <Found extends Explanation>(found: Found): Found => ({
  ...found,
  message: `among the ends, ${found.message}`,
});

/** The names of the state's parts, and its starts, if those are still the model's. */
function startsBehind({ program }: Plan, run: StepRun, progress?: Progress) {
  const names = stateOf(program, run.starts.length > 1 ? run.starts.length : 0);
  if (names.length !== run.starts.length) throw new Refusal(RUN_AGAIN);
  const starts = exactDraws(program, names, { seed: SEEDS.starts, count: run.starts[0].length }, progress);
  if (starts.some((values, j) => values.some((x, i) => x !== run.starts[j][i]))) throw new Refusal(RUN_AGAIN);
  return { names, starts };
}

/** Why a step that no test fails has still not passed. */
function doubtOf(still: string[], moving: string[], slowest: string, gap: number): string | undefined {
  if (moving.length === 0)
    return 'it gave back the state that it was given every time, which keeps any law and samples none. It may reject every proposal, or return the old state in place of the new';
  if (still.length > 0)
    return `only ${listInWords(moving)} changed. If the step is one part of a sweep, check the whole sweep`;
  if (gap <= WIDEST_GAP) return undefined;
  const hidden =
    gap < 1
      ? `the chain's own law of ${slowest} could be off by ${formatNumber(gap, 2)} in its CDF without one showing`
      : `none would have shown, whatever law of ${slowest} the chain has`;
  return `no drift was seen, but ${hidden}. A larger samplerLab.timeLimit allows more steps, and samplerLab.functionDraws more chains`;
}

/** The starts may be any exact draws. Half of the false-alarm rate goes to the ends alone, and half to their drift. */
export function judgeStep(plan: Plan, names: string[], run: StepRun, alpha: number, progress?: Progress): Checked {
  const { program } = plan;
  const { steps, moved, partsMoved } = run;
  const columns = names.map((name, j) => ({
    ...drawsOf(name, Float64Array.from(run.ends[j])),
    scalar: scalarOf(program, name),
    law: lawOf(plan, name, false),
  }));
  const references = exactDraws(program, names, { seed: SEEDS.reference, count: 2 * BLOCK }, progress);
  const { results, reaches } = driftOf(
    columns.map(({ name, values }, j) => ({
      name,
      starts: Float64Array.from(run.starts[j]),
      ends: values,
      reference: references[j].sort(),
    })),
    alpha / 2,
  );
  const drift = judgementOf(results, alpha / 2);
  // Ends that are our own draws say nothing of the step.
  const judged = moved > 0 ? judgeRows(program, columns, alpha / 2, TESTS, progress) : undefined;
  const findings = [...drift.findings, ...(judged?.findings.map(amongEnds) ?? [])];
  const impossible = findings.find(({ test }) => test === 'support');
  const lead = impossible ?? drift.lead ?? (judged?.lead && amongEnds(judged.lead));

  const gap = Math.max(...reaches.map((reach) => reach.gap));
  const slowest = reaches.findIndex((reach) => reach.gap === gap);
  const still = names.filter((_, j) => partsMoved[j] === 0);
  const moving = names.filter((name) => !still.includes(name));
  const doubt = doubtOf(still, moving, names[slowest], gap);
  const verdict = lead ? 'fail' : doubt ? 'untested' : 'pass';
  const shown = columns.find(({ name }) => name === program.subject) ?? columns[columns.length - 1];
  const report: CheckReport = {
    variable: shown.name,
    joint: names.length > 1 ? { variables: names, ownDraws: judged?.joint?.ownDraws } : undefined,
    step: { steps, moved, still, slowest: names[slowest], distance: reaches[slowest].distance },
    verdict,
    alpha,
    p: Math.min(1, 2 * drift.p, 2 * (judged?.p ?? 1)),
    count: shown.values.length,
    mean: summaryOf(shown.values).mean,
    findings,
    lead: lead ?? (doubt ? { message: doubt } : undefined),
    blindSpot:
      verdict === 'pass'
        ? `a flaw could still hide if it shifts the chain's own law by under ${formatNumber(gap, 2)} in its CDF, or touches only a small part of it`
        : undefined,
    untested: [
      ...(verdict === 'pass' ? ['whether the chain mixes, since a step can keep a law and never cross it'] : []),
      ...untestedVariables(plan, columns),
      ...(judged?.joint?.untested ?? []),
    ],
    tests: judged ? [...drift.tests, ...judged.tests] : [],
    notes: precisionNotes(columns),
  };
  return { report, judged, causes: [] };
}

export function checkStep(plan: Plan, run: StepRun, progress?: Progress): Checked {
  const { length } = run.starts[0];
  if (length < LIMITS.fewestChecked)
    throw new Refusal(
      `the step is so slow that there was time for only ${plural(length, 'start')}, and a check needs ${LIMITS.fewestChecked}: raise samplerLab.timeLimit`,
    );
  const { names, starts } = startsBehind(plan, run, progress);
  return judgeStep(plan, names, { ...run, starts }, FALSE_ALARM_RATE, progress);
}
