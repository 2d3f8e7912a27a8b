import { formatCount, formatNumber, withError } from '../../../src/core/base/format';
import type { Estimate } from '../../../src/core/estimation/estimate';
import { exactInWords, valueInWords } from '../../../src/core/reports/estimate/words';
import type { EstimatesReport } from '../../../src/core/reports/estimates';
import { card, cards, h, note } from '../../dom';
import { heightAxis } from '../../plots/heights';
import { legend } from '../../plots/legend';
import { bulkHeights } from '../../plots/outline';
import { plot } from '../../plots/plot';
import type { Lab, TabView } from '../../tab';
import { table } from '../../tables';
import { Slider } from '../../slider';
import { textField } from '../../widgets';
import { histogramSpec } from '../histogram';
import { tuneView } from '../tune';
import { questionView } from './question';
import { raceControls, raceView } from './race';
import { repeatedViews } from './repeated';

const KINDS = { power: 'power law', exponential: 'exponential', light: 'lighter than exponential' };

function kdeView({ kde, variable, draws }: EstimatesReport): HTMLElement | undefined {
  if (!kde) return undefined;
  const { frame, width, estimate, truth } = kde;
  const [estimated, real] = [estimate, truth].map((curve) => curve.map(([, y]) => y));
  // Between far draws the estimate falls without limit, so a log axis is set by the true curve.
  const needed = frame.logY
    ? real.length
      ? real
      : estimated.filter((y) => y * draws * width > 1e-3)
    : [...estimated, ...bulkHeights(real)];
  const diagram = plot({
    label: `Kernel density estimate of ${variable}, with width ${formatNumber(width, 3)}`,
    x: { ...frame.x, title: variable },
    y: heightAxis('density', frame.logY, needed, real),
    lines: [
      { points: truth, colour: 'ink', dash: [5, 4], width: 1.3 },
      { points: estimate, colour: 'blue', width: 2 },
    ],
  });
  const keys = legend(
    ['line', 'blue', `Gaussian kernels of width ${formatNumber(width, 3)}`],
    truth.length > 0 && ['dashed', 'ink', 'true PDF'],
  );
  return card(
    'Kernel density estimate',
    keys,
    diagram,
    !frame.logY && note('To see the tails, set Axes to Log under ⋯.'),
  );
}

function momentRow(estimate: Estimate): string[] {
  return [estimate.text, valueInWords(estimate), exactInWords(estimate)];
}

function figuresView({ moments, tails, draws }: EstimatesReport): HTMLElement {
  const fits = tails.map(({ side, kind, value, margin, truth }) => [
    `${side}: ${KINDS[kind]}`,
    `${{ power: 'β', exponential: 'rate', light: 'local rate' }[kind]} ${withError(value, margin)}`,
    h('span', { class: 'wraps' }, truth ?? 'not known'),
  ]);
  return card(
    `Monte Carlo, from ${formatCount(moments[0].draws)} draws`,
    table(['quantity', 'estimate ± standard error', 'exact'], moments.map(momentRow)),
    ...moments.flatMap(({ text, warnings }) => warnings.map((warning) => note(`${text}: ${warning}.`))),
    fits.length > 0 && h('h2', { class: 'later' }, 'Tails'),
    fits.length > 0 && table(['tail', 'fit, with 95% interval', 'true'], fits),
    fits.length > 0 &&
      note(
        `From the outermost ${formatCount(tails[0].count)} of ${formatCount(draws)} draws.${tails.some(({ kind }) => kind === 'power') ? ' β is the exponent in p(x) ∝ 1/|x|^β.' : ''}`,
      ),
  );
}

const widthSlider = ({ controls, change }: Lab): HTMLElement =>
  new Slider(
    'Kernel width ×',
    [0.03, 30],
    Number((10 ** (controls.smoothing ?? 0)).toPrecision(6)),
    (factor) => change({ smoothing: Math.log10(factor) }),
    { isLog: true },
  ).element;

export const ESTIMATES: TabView = {
  controls: {
    inputs: ({ report }) => [report.run.variable, ...report.questions],
    render: (lab) => [
      ...raceControls(lab),
      textField('Mean of a formula', lab.controls.formula ?? '', 14, (formula) => {
        lab.change({ formula });
        return true;
      }),
      widthSlider(lab),
    ],
  },
  render({ resultOf, isCurrent, controls }) {
    const report = resultOf('estimates');
    if (!report) return [];
    const { questions, own } = report;
    const [race, tuned] = [isCurrent('race') && resultOf('race'), isCurrent('tune') && resultOf('tune')];
    const growing = report.growing.map((histogram) =>
      card(`N = ${formatCount(histogram.draws)}`, plot(histogramSpec(histogram, report.variable, 'small', controls))),
    );
    // The mean of the subject was not asked for, so it does not come first.
    const isTyped = Boolean(controls.formula?.trim());
    return [
      race && raceView(race),
      tuned && tuned.estimate && tuneView(tuned),
      own && isTyped && questionView(own),
      ...questions.map(questionView),
      cards(kdeView(report), figuresView(report)),
      own && !isTyped && questionView(own),
      h('div', { class: 'cards small' }, ...growing),
      note(
        report.isChained
          ? 'The draws are states of Markov chains. Each error bar comes from the spread of 32 long batches of them, and so allows for their dependence.'
          : "The grey band is each bin's mean ± 3σ. Beside the mean it shrinks as 1/√N.",
      ),
      !report.isChained && repeatedViews(report.repeated),
    ];
  },
};
