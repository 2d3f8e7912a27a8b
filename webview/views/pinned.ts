// A pinned run's figures beside the present one's.
import type { LabReport } from '../../src/core/reports/lab';
import type { PinnedRun } from '../../src/protocol';
import { card, h, note } from '../dom';
import { figuresOf, isOfSubject, variableOf } from '../state/pin';
import { table } from '../tables';

export function pinnedView(pinned: PinnedRun, report: LabReport): HTMLElement {
  const runs = [pinned.figures, figuresOf(report)].map((figures) => new Map(figures));
  const rows = [...new Set(runs.flatMap((run) => [...run.keys()]))].map((name) => {
    const [before, now] = runs.map((run) => run.get(name) ?? '–');
    return [name, h('span', { class: 'wraps' }, before), h(before === now ? 'span' : 'b', { class: 'wraps' }, now)];
  });
  const other = variableOf(pinned) ?? 'a variable that was not recorded';
  return card(
    'Beside the pinned run',
    !isOfSubject(pinned, report) &&
      note(`The pinned run is of ${other}, so it is not drawn on the axis of ${report.run.variable}.`),
    table(['quantity', 'pinned', 'now'], rows, 'comparison'),
  );
}
