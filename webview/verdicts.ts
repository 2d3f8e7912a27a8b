// A verdict is one short line, with its reasons a click away.
import type { Judgement } from '../src/core/reports/claims';
import type { RunReport } from '../src/core/reports/run';
import { verdictInBrief, verdictInWords } from '../src/core/reports/words';
import { disclosure, h, type Child } from './dom';
import { capitalised } from './notices';

const SIGNS = { pass: '✓', fail: '✗', untested: '–' };
type Verdict = keyof typeof SIGNS;

/** What stands in brackets is detail. */
const headline = (verdict: Verdict, text: string): Child[] => [
  h('span', { class: 'sign', 'aria-hidden': 'true' }, SIGNS[verdict]),
  h(
    'span',
    { role: 'status' },
    ...capitalised(text)
      .split(/( \([^()]*\))/)
      .map((part, i) => (i % 2 ? h('small', {}, part) : part)),
  ),
];

export const checkVerdict = (verdict: Verdict, text: string): HTMLElement =>
  h('p', { class: `verdict ${verdict} check` }, ...headline(verdict, text));

function ownVerdict(run: RunReport, isBesideCheck: boolean): HTMLElement {
  const { verdict } = run;
  const brief = (isBesideCheck && verdict !== 'untested' ? "The lab's own " : '') + verdictInBrief(run);
  const rate =
    verdict === 'untested'
      ? ''
      : ` The test fails a sound ${run.chain ? 'chain that mixes' : 'sampler'} once in 1,000 runs.`;
  const reasons = capitalised(verdictInWords(run)).replace(/(?<!…)$/, '.') + rate;
  return disclosure('verdict', { class: `verdict ${verdict} own` }, headline(verdict, brief), h('p', {}, reasons));
}

function claimVerdict({ variable, holds, message }: Judgement, index: number): HTMLElement {
  const verdict = holds ? 'pass' : 'fail';
  const brief = `The claim on ${variable} ${holds ? 'holds' : 'is wrong'}`;
  const reasons = h('p', {}, `${capitalised(message)}.`);
  return disclosure(`claim ${index}`, { class: `verdict ${verdict} claim` }, headline(verdict, brief), reasons);
}

/** `isBesideCheck` where the verdict on the lab's draws could be taken for one on the user's. */
export const verdicts = (run: RunReport, isBesideCheck = false): HTMLElement[] => [
  ownVerdict(run, isBesideCheck),
  ...run.claims.map(claimVerdict),
];
