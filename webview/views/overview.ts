import { formatInterval, formatNumber } from '../../src/core/base/format';
import type { Overlay } from '../../src/core/reports/lab';
import { accuracyInWords } from '../../src/core/reports/words';
import { card, cards, h, note } from '../dom';
import { comparison } from '../pin';
import { plot } from '../plots/plot';
import type { Lab, Tab } from '../tab';
import { dropdown } from '../widgets';
import { aliasView } from './alias';
import { histogramSpec, histogramView } from './histogram';
import { inversionView } from './inversion';
import { outcomeTable } from './outcomes';
import { dimensionsView, rejectionView, trialsView, tuneView } from './rejection';
import { transformView } from './transform';
import { zigguratView } from './ziggurat';

const BINS: [number | undefined, string][] = [
  [undefined, 'Automatic'],
  ...[10, 20, 40, 80, 160].map((bins): [number, string] => [bins, String(bins)]),
];

function methodView({ picture, run }: Lab['report']): HTMLElement | undefined {
  switch (picture?.kind) {
    case 'ziggurat':
      return zigguratView(picture, run.variable);
    case 'inversion':
      return inversionView(picture, run.variable);
    case 'alias':
      return aliasView(picture);
    case 'transform':
      return transformView(picture, run.variable);
    case 'rejection':
      return rejectionView(picture, 'Rejection', run.rejection);
    case undefined:
      return undefined;
  }
}

export const OVERVIEW: Tab = {
  name: 'overview',
  label: 'Overview',
  render({ report, controls, change, adjust, resultOf, pinned }) {
    const { run, picture, tailPicture } = report;
    const overlays: Overlay[] = [...report.overlays, ...(pinned ? [{ kind: 'pinned' as const, ...pinned }] : [])];
    const { variable, histogram, closeUps, outcomes, expected, rejection } = run;
    const choices = h(
      'div',
      { class: 'controls' },
      histogram.bins.length > 0 && dropdown('Bins', BINS, controls.bins, (bins) => change({ bins })),
      dropdown(
        'Heights',
        [
          [false, histogram.bins.length ? 'Density' : 'Probability'],
          [true, 'Counts'],
        ],
        controls.counts ?? false,
        (counts) => adjust({ counts }),
      ),
    );
    const title = histogram.hasLaw ? 'Draws against the true law' : 'Draws';
    const peaks = closeUps.map((closeUp) =>
      card(
        `Close-up of ${formatInterval(closeUp.frame.x.from, closeUp.frame.x.to)}`,
        plot(histogramSpec(closeUp, variable, 'small')),
      ),
    );
    const tuned = resultOf('tune');
    return h(
      'div',
      {},
      cards(
        card(title, histogramView(histogram, variable, { overlays, counts: controls.counts }), choices),
        methodView(report),
      ),
      pinned && comparison(pinned, report),
      peaks.length > 0 && h('div', { class: 'cards small' }, ...peaks),
      cards(
        tuned && tuneView(tuned),
        tailPicture && rejectionView(tailPicture, 'The tail, by rejection', rejection),
        rejection && trialsView(rejection),
        picture?.kind === 'rejection' && dimensionsView(picture),
      ),
      expected && card('How often each branch ran', outcomeTable(outcomes, expected)),
      run.inversion && note(`The table has ${accuracyInWords(run.inversion)}.`),
      h(
        'p',
        { class: 'note live' },
        `${formatNumber(run.nsPerDraw, 2)} ns per draw in this run, warm-up included. The Benchmark tab times it properly.`,
      ),
    );
  },
};
