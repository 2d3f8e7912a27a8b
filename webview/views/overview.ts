import { formatInterval, formatNumber } from '../../src/core/base/format';
import type { Curve } from '../../src/core/pictures/frame';
import type { Overlay } from '../../src/core/reports/overlays';
import { accuracyInWords } from '../../src/core/reports/words';
import { card, cards, h, note } from '../dom';
import { comparison } from '../pin';
import { plot } from '../plots/plot';
import type { Lab, Tab } from '../tab';
import { aliasView } from './alias';
import { discardedView } from './discarded';
import { histogramSpec, histogramView } from './histogram';
import { inversionView } from './inversion';
import { outcomeBar } from './outcomes';
import { dimensionsView, rejectionView, trialsView, tuneView } from './rejection';
import { transformView } from './transform';
import { zigguratView } from './ziggurat';

function isStraight(graph: Curve): boolean {
  const [[x0, y0], [x1, y1]] = [graph[0], graph[graph.length - 1]];
  return graph.every(([x, y]) => Math.abs(y0 + ((x - x0) / (x1 - x0)) * (y1 - y0) - y) <= 1e-6 * Math.abs(y1 - y0));
}

function methodView({ picture, run }: Lab['report']): HTMLElement | undefined {
  switch (picture?.kind) {
    case 'ziggurat':
      return zigguratView(picture, run.variable);
    case 'inversion':
      return inversionView(picture, run.variable);
    case 'alias':
      return aliasView(picture);
    case 'transform':
      // A sum that is only shifted and scaled has nothing to show.
      return picture.inputName.includes('(') && isStraight(picture.graph)
        ? undefined
        : transformView(picture, run.variable);
    case 'rejection':
      return rejectionView(picture, 'Rejection', run.rejection);
    case undefined:
      return undefined;
  }
}

export const OVERVIEW: Tab = {
  name: 'overview',
  label: 'Overview',
  render({ report, controls, resultOf, pinned }) {
    const { run, picture, tailPicture } = report;
    const overlays: Overlay[] = [...report.overlays, ...(pinned ? [{ kind: 'pinned' as const, ...pinned }] : [])];
    const { variable, histogram, closeUps, outcomes, expected, rejection } = run;

    const title = histogram.hasLaw ? 'Draws against the true law' : 'Draws';
    const peaks = closeUps.map((closeUp) =>
      card(
        `Close-up of ${formatInterval(closeUp.frame.x.from, closeUp.frame.x.to)}`,
        plot(histogramSpec(closeUp, variable, 'small')),
      ),
    );
    const tuned = resultOf('tune');
    const pinnedParams = pinned?.figures.find(([name]) => name === 'params')?.[1];
    const first = [
      card(
        title,
        histogramView(histogram, variable, { overlays, counts: controls.counts, pinnedParams }),
        h('p', { class: 'note facts' }, report.facts.join('  ·  ')),
        report.derivation && h('p', { class: 'note derivation' }, `The true law was found as ${report.derivation}.`),
      ),
      report.discarded && discardedView(report.discarded, variable),
      tuned && picture?.kind === 'rejection' && tuneView(tuned),
      methodView(report),
    ];
    return h(
      'div',
      {},
      // A rejection sampler is there for the sake of its envelope.
      cards(...(picture?.kind === 'rejection' ? first.toReversed() : first)),
      expected && outcomeBar(outcomes, expected),
      pinned && comparison(pinned, report),
      peaks.length > 0 && h('div', { class: 'cards small' }, ...peaks),
      cards(
        tuned && picture?.kind !== 'rejection' && tuneView(tuned),
        tailPicture && rejectionView(tailPicture, 'The tail, by rejection', rejection),
        rejection && trialsView(rejection),
        picture?.kind === 'rejection' && dimensionsView(picture),
      ),

      run.inversion && note(`The table has ${accuracyInWords(run.inversion)}.`),
      h(
        'p',
        { class: 'note live' },
        `${formatNumber(run.nsPerDraw, 2)} ns per draw in this run, warm-up included. The Benchmark tab times it properly.`,
      ),
    );
  },
};
