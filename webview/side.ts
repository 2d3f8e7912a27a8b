// The side bar's compact check: the verdict, the histogram and the ziggurat. The host sends all that it shows.
import type { LabReport } from '../src/core/reports/lab';
import type { ToSideView } from '../src/protocol';
import { Delay, NOTICED_MS, PATIENCE_MS } from './delay';
import { card, h } from './dom';
import { listen } from './host';
import { problemNotice, setOutdated, warningNotice } from './notices';
import { plot, settlePlots } from './plots/plot';
import { Region } from './region';
import { updateSide, type SideState } from './state/side';
import { verdicts } from './verdicts';
import { histogramKeys, histogramSpec } from './views/histogram';
import { compactZiggurat } from './views/ziggurat';

let state: SideState = { isCurrent: false };
const [notice, result] = [new Region(h('div')), new Region(h('div', { class: 'result' }))];
const page = h('main', { 'aria-label': 'Check of the active model' }, notice.element, result.element);
const delays = { error: new Delay(PATIENCE_MS, render), result: new Delay(NOTICED_MS, render) };

function views({ run, picture, overlays, warnings }: LabReport): (HTMLElement | false)[] {
  const { histogram, variable } = run;
  return [
    ...verdicts(run),
    ...warnings.map(warningNotice),
    card(
      `The lab's own draws of ${variable}`,
      plot(histogramSpec(histogram, variable, 'half', { overlays })),
      histogramKeys(histogram, { overlays }),
    ),
    picture?.kind === 'ziggurat' && compactZiggurat(picture, variable),
  ];
}

function render(): void {
  const { report, isCurrent } = state;
  const problem = delays.error.hasLasted(Boolean(state.problem)) ? state.problem : undefined;
  notice.show([problem], () => [problem && problemNotice(problem)]);
  result.show([report], () => (report ? views(report) : []));
  document.body.dataset.stale = delays.result.hasLasted(!isCurrent) ? 'all' : 'none';
  setOutdated(page, Boolean(problem));
  settlePlots();
}

document.body.classList.add('side');
document.body.append(page);
listen<ToSideView>((message) => {
  state = updateSide(state, message);
  render();
});
