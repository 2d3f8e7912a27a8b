// How often sound steps of a chain fail, and how soon flawed ones do.
import { plural } from '../../src/core/base/format';
import { stateOf } from '../../src/core/reports/check/starts';
import { judgeStep } from '../../src/core/reports/check/step';
import { FALSE_ALARM_RATE } from '../../src/core/statistics/chiSquare';
import { times } from '../../test/support/samplers';
import {
  gibbsSweep,
  independence,
  multiplicative,
  randomWalk,
  rotation,
  runOf,
  SLICE,
  WHOLE_NUMBERS,
} from '../../test/support/steps';
import { planOf, printCounts, uniform } from './calibration.mjs';

const LEVELS = [0.001, 0.01, 0.05];

/** Each run has fresh starts. */
function reportsOf(chain, starts, steps, runs) {
  const plan = planOf(chain.model);
  const names = stateOf(plan.program, 0);
  return times(runs, () => judgeStep(plan, names, runOf(chain, uniform, starts, steps), FALSE_ALARM_RATE).report);
}

function sound() {
  const chains = [
    ['random walk', randomWalk(2.4)],
    ['tiny steps', randomWalk(0.01)],
    ['steps that are seldom accepted', randomWalk(300)],
    ['multiplicative proposal', multiplicative(0.5, true)],
    ['independence sampler', independence(true)],
    ['slice sampler', SLICE],
    ['whole numbers', WHOLE_NUMBERS],
    ['rotation of a circle', rotation(0.001)],
    ['Gibbs sweep', gibbsSweep()],
  ];
  const sizes = [[300, 1, 300], [3000, 5, 250], [20_000, 3, 50]]; // prettier-ignore
  const rows = chains.map(([name, chain]) => {
    const reports = sizes.flatMap((size) => reportsOf(chain, ...size));
    return [name, reports.length, ...LEVELS.map((alpha) => reports.filter(({ p }) => p < alpha).length)];
  });
  printCounts(['sound step', 'runs', ...LEVELS.map((alpha) => `fail at ${alpha}`)], rows);
}

function flawed() {
  const cases = [
    ['no Hastings ratio, sd 0.5', multiplicative(0.5, false), 1],
    ['no Hastings ratio, sd 0.02', multiplicative(0.02, false), 10],
    ['no Hastings ratio, sd 0.02', multiplicative(0.02, false), 50],
    ['no Hastings ratio, sd 0.02', multiplicative(0.02, false), 100],
    ['independence sampler without q', independence(false), 5],
    ['Gibbs sweep from old values', gibbsSweep(true), 1],
  ];
  const rows = cases.map(([name, chain, steps]) => {
    const reports = reportsOf(chain, 20_000, steps, 20);
    const count = (is) => reports.filter(is).length;
    return [
      `${name}, ${plural(steps, 'step')}`,
      reports.length,
      count(({ verdict }) => verdict === 'fail'),
      count(({ findings }) => findings.some(({ message }) => message.startsWith('among the ends'))),
      count(({ verdict }) => verdict === 'pass'),
    ];
  });
  printCounts(['flawed step', 'runs', 'fail', 'fail by the ends alone', 'pass'], rows);
}

sound();
flawed();
