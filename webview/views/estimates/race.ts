// All the methods on one question.
import { formatCount, formatNumber, formatPercent } from '../../../src/core/base/format';
import { LOG } from '../../../src/core/pictures/axis';
import type { Entrant, RaceReport } from '../../../src/core/reports/estimate/race';
import { ratioInWords, valueInWords } from '../../../src/core/reports/estimate/words';
import { card, cards, h, note, type Child } from '../../dom';
import { heightAxis } from '../../plots/heights';
import { legend, type Entry } from '../../plots/legend';
import { plot } from '../../plots/plot';
import { SERIES } from '../../plots/series';
import type { Lab } from '../../tab';
import { table } from '../../tables';
import { button, dropdown } from '../../widgets';

export function raceControls({ report: { questions }, controls, change, dispatch }: Lab): Child[] {
  const choices = [...new Set(questions)].map((text): [number, string] => [questions.indexOf(text), text]);
  const raced = choices.find(([line]) => line === controls.raced)?.[0] ?? 0;
  return [
    button('Race the methods', () => dispatch({ type: 'start', name: 'race' }), { appearance: 'primary' }),
    choices.length > 1 && dropdown('On', choices, raced, (line) => change({ raced: line })),
  ];
}

const UNITS: [seconds: number, name: string][] = [[31_557_600, 'years'], [86_400, 'days'], [3600, 'h'], [60, 'min'], [1, 's'], [1e-3, 'ms']]; // prettier-ignore

function timeInWords(seconds: number | undefined): string {
  if (seconds === undefined) return '–';
  const [size, name] = UNITS.find(([each]) => seconds >= 2 * each) ?? UNITS[UNITS.length - 1];
  return `${formatNumber(seconds / size, 2)} ${name}`;
}

function errorsPlot(entrants: Entrant[]): Child[] {
  const drawn = entrants
    .filter(({ errors }) => errors.length > 0)
    .map((entrant, i) => ({ ...entrant, ...SERIES[i % SERIES.length], dash: i < SERIES.length ? undefined : [5, 4] }));
  if (drawn.length === 0) return [note('No method gives this question an error bar.')];
  const sizes = drawn.flatMap(({ errors }) => errors.map(([size]) => size));
  const diagram = plot({
    label: `The standard errors of ${drawn.length} methods against the number of draws, on log axes`,
    x: { scale: LOG, from: Math.min(...sizes) / 1.3, to: 1.3 * Math.max(...sizes), title: 'draws' },
    y: heightAxis(
      'standard error',
      true,
      drawn.flatMap(({ errors }) => errors.map(([, error]) => error)),
    ),
    lines: drawn.map(({ errors, colour, dash }) => ({ points: errors, colour, dash })),
    above(painter) {
      for (const { errors, colour, marker } of drawn)
        for (const point of errors) painter.marker(...point, marker, colour, 3);
    },
  });
  return [
    legend(...drawn.map(({ label, colour, marker, dash }): Entry => [dash ? 'dashed' : marker, colour, label])),
    diagram,
  ];
}

export function raceView({ text, precision, share, entrants }: RaceReport): HTMLElement {
  const soonest = Math.min(...entrants.map(({ seconds = Infinity }) => seconds));
  const rows = entrants.flatMap(({ label, estimate, nsPerDraw = NaN, seconds }) => {
    if (!estimate) return [];
    const name = h(seconds === soonest ? 'b' : 'span', { class: 'wraps' }, label);
    return [
      [
        name,
        h('span', { class: 'wraps' }, valueInWords(estimate)),
        ratioInWords(estimate),
        formatNumber(nsPerDraw, 2),
        timeInWords(seconds),
      ],
    ];
  });
  const draws = Math.max(...entrants.map(({ estimate }) => estimate?.draws ?? 0));
  const goal =
    precision && `${formatNumber(precision, 2)}${share ? `, which is ${formatPercent(share)} of the value` : ''}`;
  return cards(
    card(`The race on ${text}`, ...errorsPlot(entrants)),
    card(
      `From up to ${formatCount(draws)} draws`,
      table(['method', 'estimate', 'variance ratio', 'ns per draw', 'time'], rows),
      goal
        ? note(
            `The time is to a standard error of ${goal}, on one thread and with the set-up. Past the end of a curve it is extrapolated.`,
          )
        : undefined,
      ...entrants.map(({ label, problem }) => problem && note(`${label} does not apply: ${problem}.`)),
    ),
  );
}
