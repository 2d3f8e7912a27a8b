// What a model has read from its files, and what in its data deserves a warning.
import { answerInWords } from '../base/answers';
import { insertion, unlessRefused, type Diagnostic } from '../base/diagnostics';
import { formatCount, formatPercent, plural } from '../base/format';
import { valuesOfColumn } from '../language/columns';
import type { FileColumn } from '../language/dataFiles';
import type { Draw, Model, NumbersDistribution } from '../language/model';
import type { FixedLaw } from '../laws/fixedLaw';
import type { Program } from '../sampling/program';

export interface Reading {
  file: string;
  /** Its name or its number. Left out if the file is one list with no header. */
  column?: string;
  /** Of the values that were read, and of the rows among them that were left out. */
  count: number;
  leftOut: number;
  /** What was chosen, and what was left out. */
  notes: string[];
}

/** A column that cannot be read is refused by whatever needs it. */
const soundColumns = ({ fileColumns = [] }: Model): FileColumn[] =>
  fileColumns.filter((column) => unlessRefused(column.data));

export function readingsOf(model: Model): Reading[] {
  const readings = soundColumns(model).map(({ file, data }): Reading => {
    const { column, values, gaps, notes } = data();
    return { file, column, count: values.length, leftOut: gaps.length, notes };
  });
  return [...new Map(readings.map((reading) => [JSON.stringify(reading), reading])).values()];
}

export const readingHeadline = ({ file, column, count }: Reading): string =>
  `${plural(count, 'value')} from ${column === undefined ? '' : `column "${column}" of `}${file}`;

export const readingInWords = (reading: Reading): string =>
  `Read ${[readingHeadline(reading), ...reading.notes].join('; ')}.`;

function emptyCellWarnings({ file, span, data }: FileColumn): Diagnostic[] {
  const { emptyCells } = data();
  if (emptyCells === 0) return [];
  const message = `${file}: ${plural(emptyCells, 'empty cell')} ${emptyCells > 1 ? 'were' : 'was'} left out; write "skip missing" after the file's name if that is meant`;
  return [{ message, span, fixes: [{ title: 'Write skip missing', ...insertion(span.end, ' skip missing') }] }];
}

/** A table of weights nearly always has its values beside it. */
function unplacedWeightWarnings({ form, columns }: NumbersDistribution): Diagnostic[] {
  const [weights, places] = columns;
  if (form !== 'weights' || places || !('data' in weights)) return [];
  const choices = weights.data().others.map((value) => `at ${answerInWords({ option: 'column', value })}`);
  if (choices.length === 0) return [];
  return [
    {
      message: `these weights are given to the values 0, 1, 2, …; to take the values from the file, add ${choices[0]}`,
      span: weights.span,
      fixes: choices.map((words) => ({ title: `Write ${words}`, ...insertion(weights.span.end, ` ${words}`) })),
    },
  ];
}

/** Data that keep inside one of these probably have to. The narrowest comes first. */
const NATURAL_RANGES = [
  { from: 0, to: 1, text: '[0, 1]' },
  { from: 0, to: Infinity, text: '[0, inf)' },
  { from: -Infinity, to: 0, text: '(-inf, 0]' },
];
/** Less than this does not show in a histogram. */
const LEAST_SPILL = 0.01;
/** A value that so many of the data share is an atom, and not an accident of rounding. */
const LEAST_ATOM = 0.1;

/** A kernel reaches past the data, and so past a bound that they have by their nature. */
function spillWarnings(program: Program, draw: Draw, distribution: NumbersDistribution): Diagnostic[] {
  const { smooth, supports, columns, span } = distribution;
  if (!smooth || supports.length > 0) return [];
  const values = valuesOfColumn(columns[0], program.bindings);
  const law = program.rootLaw(draw) as FixedLaw;
  const range = NATURAL_RANGES.find(({ from, to }) => values.every((x) => x >= from && x <= to));
  if (!range) return [];
  const below = range.from > -Infinity ? law.cdf(range.from) : 0;
  const above = range.to < Infinity ? 1 - law.cdf(range.to) : 0;
  if (below + above < LEAST_SPILL) return [];
  const spillsBothWays = Math.min(below, above) >= LEAST_SPILL / 2;
  const end = below > above ? range.from : range.to;
  const where = spillsBothWays ? `outside ${range.text}` : `${below > above ? 'below' : 'above'} ${end}`;
  // Small data need not be shares, so 1 is offered as a bound only if the law passes it.
  const support = range.to === 1 && above < LEAST_SPILL / 2 ? '[0, inf)' : range.text;
  const atEnd = values.filter((x) => x === end).length;
  const atom =
    atEnd > Math.max(1, LEAST_ATOM * values.length)
      ? `. ${formatCount(atEnd)} of the ${plural(values.length, 'value')} are exactly ${end}, and only without "smooth" do they keep their share`
      : '';
  return [
    {
      message: `smoothing puts ${formatPercent(below + above, 2)} of the law ${where}, where there are no data: add "on ${support}" to cut that off${atom}`,
      span,
      fixes: [{ title: `Restrict it to ${support}`, ...insertion(span.end, ` on ${support}`) }],
    },
  ];
}

export function dataWarnings(program: Program): Diagnostic[] {
  const ofLaws = program.roots().flatMap((draw) => {
    const { distribution } = draw;
    if (distribution.kind !== 'numbers') return [];
    return [...unplacedWeightWarnings(distribution), ...spillWarnings(program, draw, distribution)];
  });
  return [...soundColumns(program.model).flatMap(emptyCellWarnings), ...ofLaws];
}
