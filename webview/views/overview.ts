import { accuracyInWords } from '../../src/core/experiments/words';
import { formatNumber, formatStretch } from '../../src/core/format';
import type { MethodPicture } from '../../src/core/pictures/methodPicture';
import { card, cards, h, note } from '../dom';
import { plot } from '../plots/plot';
import type { Tab } from '../tab';
import { histogramSpec, histogramView } from './histogram';
import { inversionView } from './inversion';
import { outcomeTable } from './outcomes';
import { zigguratView } from './ziggurat';

function methodView(picture: MethodPicture, name: string): HTMLElement {
  switch (picture.kind) {
    case 'ziggurat':
      return zigguratView(picture, name);
    case 'inversion':
      return inversionView(picture, name);
  }
}

export const OVERVIEW: Tab = {
  name: 'overview',
  label: 'Overview',
  render({ report: { run, picture } }) {
    const { variable, histogram, closeUps, outcomes, expected } = run;
    const peaks = closeUps.map((closeUp) =>
      card(
        `Close-up of ${formatStretch(closeUp.frame.x.from, closeUp.frame.x.to)}`,
        plot(histogramSpec(closeUp, variable, 'small')),
      ),
    );
    const speed = note(
      `${formatNumber(run.nsPerDraw, 2)} ns per draw in this run, warm-up included. The Benchmark tab times it properly.`,
    );
    return h(
      'div',
      {},
      cards(
        card('Draws against the true law', histogramView(histogram, variable)),
        picture && methodView(picture, variable),
      ),
      peaks.length > 0 && h('div', { class: 'cards small' }, ...peaks),
      expected && card('How often each branch ran', outcomeTable(outcomes, expected)),
      run.inversion && note(`The table has ${accuracyInWords(run.inversion)}.`),
      speed,
    );
  },
};
