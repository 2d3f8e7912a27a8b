// A run that is kept, to compare the next ones with.
import { formatCount, formatNumber, formatPercent } from '../src/core/base/format';
import { sum } from '../src/core/numerics/doubles';
import type { LabReport } from '../src/core/reports/lab';
import type { PinnedRun } from '../src/protocol';
import { card, h } from './dom';
import { table } from './tables';
import { styleOf } from './views/outcomes';

function figuresOf({ run, params, methods, mean, variance, source }: LabReport): [string, string][] {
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
    figures: figuresOf(report),
    curve: bins.flatMap(({ from, to, count }) =>
      [from, to].map((x): [number, number] => [x, count / draws / (to - from)]),
    ),
    stems: stems.map(({ from, count }) => ({ at: from, mass: count / draws })),
  };
}

export function comparison(pinned: PinnedRun, report: LabReport): HTMLElement {
  const runs = [pinned.figures, figuresOf(report)].map((figures) => new Map(figures));
  const rows = [...new Set(runs.flatMap((run) => [...run.keys()]))].map((name) => {
    const [before, now] = runs.map((run) => run.get(name) ?? '–');
    return [name, h('span', { class: 'wraps' }, before), h(before === now ? 'span' : 'b', { class: 'wraps' }, now)];
  });
  return card('Beside the pinned run', table(['quantity', 'pinned', 'now'], rows, 'comparison'));
}
