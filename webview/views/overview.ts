import { formatInterval, formatNumber } from '../../src/core/base/format';
import type { Curve } from '../../src/core/pictures/frame';
import type { Overlay } from '../../src/core/reports/overlays';
import { accuracyInWords } from '../../src/core/reports/words';
import { card, cards, h, note, type Child } from '../dom';
import { plot } from '../plots/plot';
import { figureOf, isOfSubject } from '../state/pin';
import type { Lab, TabView } from '../tab';
import { aliasView } from './alias';
import { moveBar, variablesView } from './chain/figures';
import { movesView } from './chain/moves';
import { correlationView, traceView } from './chain/traces';
import { discardedView } from './discarded';
import { fitView } from './fit';
import { histogramSpec, histogramView } from './histogram';
import { inversionView } from './inversion';
import { outcomeBar } from './outcomes';
import { pinnedView } from './pinned';
import { dimensionsView, rejectionView, trialsView } from './rejection';
import { transformView } from './transform';
import { tuneView } from './tune';
import { zigguratView } from './ziggurat';

function isStraight(graph: Curve): boolean {
  const [[x0, y0], [x1, y1]] = [graph[0], graph[graph.length - 1]];
  return graph.every(([x, y]) => Math.abs(y0 + ((x - x0) / (x1 - x0)) * (y1 - y0) - y) <= 1e-6 * Math.abs(y1 - y0));
}

function methodView({ report: { picture, run }, controls, change }: Lab): HTMLElement | undefined {
  switch (picture?.kind) {
    case 'ziggurat':
      return zigguratView(picture, run.variable, controls.logHeights, (logHeights) => change({ logHeights }));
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

/** A line breaks between two facts rather than inside one. */
const factsView = (facts: string[]): HTMLElement =>
  h(
    'p',
    { class: 'note facts' },
    ...facts.map((fact, i) => h('span', {}, i + 1 < facts.length ? `${fact}  ·  ` : fact)),
  );

const pinnedOverlay = ({ pinned, report }: Lab): Overlay[] =>
  pinned && isOfSubject(pinned, report) ? [{ ...pinned, kind: 'pinned', name: figureOf(pinned, 'params') }] : [];

/** The first view of Markov chains, around the cards that every model has. */
function chainViews(
  { report: { run, chainPicture } }: Lab,
  [drawsView, ...others]: Child[],
  tuning: Child,
): Child[] | undefined {
  const { chain, traces, variable, histogram, outcomes } = run;
  if (!chain || !traces || !chainPicture) return undefined;
  return [
    h(
      'div',
      { class: 'cards chains' },
      movesView(chainPicture, chain),
      tuning || traceView(traces, variable, histogram.frame.x),
    ),
    moveBar(outcomes, chain),
    h(
      'div',
      { class: 'cards chains' },
      drawsView,
      correlationView(traces, chain, variable),
      tuning && traceView(traces, variable, histogram.frame.x),
      variablesView(chain),
      ...others,
    ),
  ];
}

export const OVERVIEW: TabView = {
  render(lab) {
    const { report, controls, pinned } = lab;
    const { run, picture, tailPicture } = report;
    const overlays = [...report.overlays, ...pinnedOverlay(lab)];
    const { variable, histogram, closeUps, outcomes, expected, rejection } = run;

    const title = `${run.chain ? 'States' : 'Draws'}${histogram.hasLaw ? ' against the true law' : ''}`;
    const peaks = closeUps.map((closeUp) =>
      card(
        `Close-up of ${formatInterval(closeUp.frame.x.from, closeUp.frame.x.to)}`,
        plot(histogramSpec(closeUp, variable, 'small')),
      ),
    );
    const tuned = lab.isCurrent('tune') && lab.resultOf('tune');
    const drawsView = card(
      title,
      histogramView(histogram, variable, { overlays, counts: controls.counts }),
      factsView(report.facts),
      ...report.comparisons.map((sentence) => h('p', { class: 'note distance' }, `${sentence}.`)),
      report.derivation && h('p', { class: 'note derivation' }, `The true law was found as ${report.derivation}.`),
    );
    const first = [
      drawsView,
      ...report.fits.map(fitView),
      report.discarded && discardedView(report.discarded, variable),
      tuned && picture?.kind === 'rejection' && tuneView(tuned),
      methodView(lab),
    ];
    return [
      ...(chainViews(lab, first, tuned && tuned.chain && tuneView(tuned)) ?? [
        // A rejection sampler is there for the sake of its envelope.
        h('div', { class: 'cards grows' }, ...(picture?.kind === 'rejection' ? first.toReversed() : first)),
        expected && outcomeBar(outcomes, expected),
      ]),
      pinned && pinnedView(pinned, report),
      peaks.length > 0 && h('div', { class: 'cards small' }, ...peaks),
      cards(
        tuned && picture?.kind !== 'rejection' && !tuned.chain && tuneView(tuned),
        tailPicture && rejectionView(tailPicture, 'The tail, by rejection', rejection),
        rejection && trialsView(rejection),
        picture?.kind === 'rejection' && dimensionsView(picture),
      ),
      run.inversion && note(`The table has ${accuracyInWords(run.inversion)}.`),
      h(
        'p',
        { class: 'note live' },
        `${formatNumber(run.nsPerDraw, 2)} ns per ${run.chain ? 'state' : 'draw'} in this run, warm-up included. The Benchmark tab times it properly.`,
      ),
    ];
  },
};
