// The verdict on a step of the user's own chain, as the panel and the saved report word it.
import { formatNumber, formatPercent, listInWords, plural } from '../../base/format';
import type { CheckReport, StepFigures } from '.';

/** Where the states go half as far as fresh draws would, longer moves could gain no more than that factor of 2. */
const FAR = 0.5;

export function stepInWords(
  { verdict, variable, joint, alpha, count }: CheckReport,
  { moved, still, distance }: StepFigures,
): string {
  const law = joint ? `the joint law of ${listInWords(joint.variables)}` : `the law of ${variable}`;
  if (verdict !== 'untested')
    return `the step ${verdict === 'pass' ? 'keeps' : 'does not keep'} ${law} (false-alarm rate ${alpha})`;
  if (moved === 0) return 'the step never moves';
  if (still.length > 0) return `the step never moves ${listInWords(still, 'or')}`;
  return distance < FAR
    ? 'the states moved too little to judge'
    : `${plural(count, 'chain')} are too few to judge the step`;
}

export function movesInWords({ count, joint }: CheckReport, step: StepFigures): string {
  const { steps, moved, still, slowest, distance } = step;
  const state = joint ? `[${joint.variables.join(', ')}]` : slowest;
  const run = `${plural(count, 'chain')} started from exact draws of ${state}, and took ${plural(steps, 'step')} each`;
  if (moved === 0) return run;
  const which = joint ? `${slowest}, which moved least,` : slowest;
  const far = `From start to end, ${which} went ${formatNumber(distance, 2)} times as far in rank as a fresh draw would`;
  return `${run}; ${formatPercent(moved)} of the steps moved${still.length > 0 ? '' : `. ${far}`}`;
}

/** The tests cannot tell these apart, so none is named as the cause. */
export const usualCauses = ({ joint }: CheckReport): string =>
  `possible causes are a missing Hastings ratio or Jacobian, a proposal that is drawn again until it is accepted or in bounds, ${joint ? 'a conditional law that uses an old value, ' : ''}and a target that is not the model's`;
