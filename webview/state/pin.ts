// A run that is kept, to compare the next ones with.
import { formatCount, formatNumber, formatPercent } from '../../src/core/base/format';
import { sum } from '../../src/core/numerics/doubles';
import type { LabReport } from '../../src/core/reports/lab';
import type { PinnedRun } from '../../src/protocol';
import { styleOf } from '../outcomeStyles';

export function figuresOf({ run, params, methods, mean, variance, source }: LabReport): [string, string][] {
  const passes = sum(Object.values(run.outcomes));
  const moment = (value?: number | null): string =>
    value === null ? 'none' : value === undefined ? '' : formatNumber(value);
  const figures = {
    law: source,
    params: params.map(({ name, value }) => `${name} = ${formatNumber(value)}`).join(', '),
    method:
      (methods.find(({ name }) => name === run.method)?.label ?? '') + (run.layers ? `, ${run.layers} layers` : ''),
    draws: `${formatCount(run.draws)}, seed ${run.seed}`,
    mean: moment(mean),
    variance: moment(variance),
    fit: run.verdict === 'untested' ? 'not tested' : `${run.verdict}, p = ${formatNumber(run.chiSquare.p, 2)}`,
    'ns per draw': formatNumber(run.nsPerDraw, 2),
  };
  const shares = Object.entries(run.outcomes).map(([name, count]): [string, string] => [
    styleOf(name).label,
    formatPercent(count / passes),
  ]);
  return [...Object.entries(figures), ...shares].filter(([, value]) => value);
}

export function pinOf(report: LabReport): PinnedRun {
  const { bins, stems, draws } = report.run.histogram;
  return {
    variable: report.run.variable,
    figures: figuresOf(report),
    curve: bins.flatMap(({ from, to, count }) =>
      [from, to].map((x): [number, number] => [x, count / draws / (to - from)]),
    ),
    stems: stems.map(({ from, count }) => ({ at: from, mass: count / draws })),
  };
}

export const figureOf = ({ figures }: PinnedRun, wanted: string): string | undefined =>
  figures.find(([name]) => name === wanted)?.[1];

/** Undefined if an older pin does not tell, as of a joint law. */
export const variableOf = (pinned: PinnedRun): string | undefined =>
  pinned.variable ?? /^([\p{L}\d_]+) *(?:\[[^\]]*\] *)?[~=]/u.exec(figureOf(pinned, 'law') ?? '')?.[1];

/** A pin is drawn only on the axis of its own variable. One that does not tell is drawn where there is no other. */
export function isOfSubject(pinned: PinnedRun, { run, variables }: LabReport): boolean {
  const variable = variableOf(pinned);
  return variable === undefined ? variables.length === 1 : variable === run.variable;
}
