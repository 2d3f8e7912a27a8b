import { formatNumber } from '../../src/core/base/format';
import { sum } from '../../src/core/numerics/doubles';
import { LINEAR } from '../../src/core/pictures/axis';
import type { Curve } from '../../src/core/pictures/frame';
import type { RejectionPicture, Trial } from '../../src/core/pictures/rejection';
import type { RejectionReport } from '../../src/core/reports/rejection';
import { rejectionInWords, trialsInWords } from '../../src/core/reports/words';
import { card, note } from '../dom';
import { styleOf } from '../outcomeStyles';
import { heightAxis } from '../plots/heights';
import { legend } from '../plots/legend';
import { bulkHeights } from '../plots/outline';
import { Plot, plot, type Line } from '../plots/plot';
import { Stepper } from './stepper';

const short = (x: number): string => formatNumber(x, 4);
const trialStyle = ({ accepted }: Trial) => styleOf(accepted ? 'accepted' : 'rejected');

const tell = ({ x, y, curve, accepted }: Trial, name: string): string =>
  `Propose ${name} = ${short(x)}, and a height under the envelope: ${short(y)}. That is ${accepted ? 'under' : 'over'} the target, ${short(curve)}: ${accepted ? 'accept' : 'reject'}.`;

/** A pmf is drawn as a bar over each value. */
const steps = (curve: Curve): Curve =>
  curve.flatMap(([x, y]): Curve => [
    [x - 0.4, 0],
    [x - 0.4, y],
    [x + 0.4, y],
    [x + 0.4, 0],
  ]);

export function rejectionView(picture: RejectionPicture, title: string, report?: RejectionReport): HTMLElement {
  const { name, x, discrete, faults, trials, dimensions } = picture;
  const [target, envelope, actual] = [picture.target, picture.envelope, picture.actual].map((curve) =>
    discrete ? steps(curve) : curve,
  );
  const stepper = new Stepper(trials, (trial) => tell(trial, name), 'trial');
  stepper.scatter = trials.length > 0;
  const heights = [target, envelope, actual].flat().map(([, y]) => y);
  const lines: Line[] = [
    { points: actual, colour: 'red', dash: [5, 3], width: 2 },
    { points: target, colour: 'ink' },
    { points: envelope, colour: 'yellow' },
  ];
  // Points on one whole number are spread across its bar, by their own low digits.
  const placeOf = (trial: Trial): number => trial.x + (discrete ? 0.7 * (((trial.y * 1e7) % 1) - 0.5) : 0);
  const diagram = new Plot({
    label: `The target ${faults.length ? 'rises above' : 'lies under'} M times the proposal`,
    x: { ...x, from: x.from - 0.4 * Number(discrete), to: x.to + 0.4 * Number(discrete), title: name, whole: discrete },
    y: heightAxis(
      discrete ? 'probability' : 'density',
      false,
      discrete || Math.max(...heights) < 3 * Math.max(...bulkHeights(heights)) ? heights : bulkHeights(heights),
      heights,
    ),
    lines,
    size: 'medium',
    zoomable: true,
    below(painter) {
      painter.cover(painter.under(envelope), 'yellow', 0.12);
      painter.cover(painter.under(target), 'blue', 0.22);
      for (const [from, to] of faults) painter.markStretch(from, to);
    },
    above(painter) {
      const { current } = stepper;
      for (const trial of stepper.shown)
        painter.marker(placeOf(trial), trial.y, trialStyle(trial).marker, trialStyle(trial).colour, 2);
      if (current)
        painter.spotlight(placeOf(current), current.y, trialStyle(current).marker, trialStyle(current).colour);
    },
  });
  const keys = legend(
    ['line', 'ink', 'target'],
    ['line', 'yellow', 'M × proposal'],
    ...(faults.length
      ? ([
          ['band', 'red', 'not covered'],
          ['dashed', 'red', 'what would really be drawn'],
        ] as const)
      : []),
    ...(trials.length
      ? ([
          ['dot', 'green', 'accepted'],
          ['cross', 'red', 'rejected'],
        ] as const)
      : []),
  );
  return card(
    [
      dimensions.length ? `${title}: one component` : title,
      trials.length > 0 && stepper.buttons(diagram, (trial) => [placeOf(trial), trial.y]),
    ],
    diagram.element,
    keys,
    report &&
      note(
        `${rejectionInWords(report, name)}. Trials per draw: ${trialsInWords(report)}.${Math.abs(report.bound / report.expectedTrials - 1) > 1e-6 && dimensions.length === 0 ? ' M is for the formulas as typed, and the picture is scaled so that the target has area 1.' : ''}`,
      ),
    stepper.sentence,
  );
}

export function trialsView({ trialCounts, expectedTrials }: RejectionReport): HTMLElement {
  const failure = Math.max(0, 1 - 1 / expectedTrials);
  const draws = sum(trialCounts.map(([, count]) => count));
  const most = Math.max(4, Math.ceil(Math.log(0.003) / Math.log(failure)));
  const width = Math.ceil(most / 40);
  const groups = Array.from({ length: Math.ceil(most / width) }, (_, i) => {
    const [first, last] = [i * width + 1, (i + 1) * width];
    const seen =
      sum(trialCounts.map(([trials, count]) => (trials >= first && trials <= last ? count : 0))) / draws || 0;
    return { at: (first + last) / 2, seen, theory: failure ** (first - 1) - failure ** last };
  });
  const diagram = plot({
    label: 'The number of trials that each draw took, against the geometric law',
    size: 'medium',
    x: { scale: LINEAR, from: 0.5, to: groups.length * width + 0.5, title: 'trials', whole: true },
    y: heightAxis(
      'share of draws',
      false,
      groups.flatMap(({ seen, theory }) => [seen, theory]),
    ),
    below(painter) {
      for (const { at, seen, theory } of groups) {
        painter.cover(painter.box(at - 0.42 * width, 0, at + 0.42 * width, seen), 'blue', 0.55);
        painter.marker(at, theory, 'dot', 'ink');
      }
    },
  });
  return card('Trials per draw', legend(['area', 'blue', 'observed'], ['dot', 'ink', 'geometric law']), diagram);
}

export function dimensionsView({ dimensions }: RejectionPicture): HTMLElement | undefined {
  if (dimensions.length === 0) return undefined;
  const diagram = plot({
    label: 'The share of trials that is accepted falls exponentially with the number of components',
    size: 'medium',
    x: {
      scale: LINEAR,
      from: 0.5,
      to: dimensions[dimensions.length - 1].length + 0.5,
      title: 'components',
      whole: true,
    },
    y: heightAxis(
      'accepted',
      true,
      dimensions.map(({ theory }) => theory),
    ),
    lines: [{ points: dimensions.map(({ length, theory }) => [length, theory]), colour: 'ink' }],
    above: (painter) =>
      dimensions.forEach(({ length, observed }) => observed && painter.marker(length, observed, 'dot', 'blue', 3.5)),
  });
  const keys = legend(
    ['dot', 'blue', 'observed'],
    ['line', 'ink', `${short(1 / dimensions[0].theory)} to the power −d`],
  );
  return card('Acceptance against dimension', keys, diagram);
}
