// The side bar's compact check: the verdict, the histogram and the ziggurat. The host sends all that it shows.
import type { LabReport } from '../src/core/reports/lab';
import { card, fill, h } from './dom';
import { listen, post } from './host';
import { errorNotice, ProblemBox, verdicts, warningNotice } from './notices';
import { plot } from './plots/plot';
import { histogramKeys, histogramSpec } from './views/histogram';
import { compactZiggurat } from './views/ziggurat';

const problem = new ProblemBox(() => page);
const result = h('div', { class: 'result' });
const page: HTMLElement = h('main', { 'aria-label': 'Check of the active model' }, problem.element, result);

function views({ run, picture, overlays, warnings }: LabReport): (HTMLElement | false)[] {
  const { histogram, variable } = run;
  return [
    ...verdicts(run),
    ...warnings.map(warningNotice),
    card(
      `The lab's own draws of ${variable}`,
      histogramKeys(histogram, { overlays }),
      plot(histogramSpec(histogram, variable, 'half', { overlays })),
    ),
    picture?.kind === 'ziggurat' && compactZiggurat(picture, variable),
  ];
}

listen((message) => {
  if (message.type !== 'outcome') return;
  const { uri, text, ending } = message;
  // The last good picture stays under an error, but not under another model's.
  if (ending.status === 'done') fill(result, ...views(ending.report));
  else if (page.dataset.uri !== uri) fill(result);
  page.dataset.uri = uri;
  const diagnostic = ending.status === 'refused' ? ending.diagnostic : ending.status === 'failed' && ending;
  problem.set([diagnostic && errorNotice(diagnostic, text)], ending.status !== 'done');
});

document.body.classList.add('side');
document.body.append(page);
post({ type: 'ready' });
