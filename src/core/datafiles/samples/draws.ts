// The draws in a file, for a check: one column, or a column for each of several variables.
import type { Answer, ReadOptions } from '../../base/answers';
import { Refusal } from '../../base/diagnostics';
import { listInWords, plural } from '../../base/format';
import { LIMITS } from '../../base/limits';
import type { ColumnData } from '../../language/dataFiles';
import { readColumn } from '.';
import { isNamedLike } from './choose';
import { Ambiguity, type Offered, type Samples } from './reading';

export interface DrawsFile {
  /** From its start, each time. */
  chunks(): Iterable<Uint8Array>;
  /** The text of its index, if it is a CODA chain. */
  index?: string;
}

export interface Variables {
  subject: string;
  /** In the model's order, with "v[0]" for a component. With none, only the subject is looked for. */
  all?: string[];
  /** Those that are drawn in one statement with the subject. */
  together?: string[];
}

interface Draws extends Samples {
  /** The other ways to read the file, and this one. */
  choices: Answer[];
  chosen?: Answer;
}

type Match = { name: string; label: string }[];

/** Stan and JAGS count components from 1, and Stan writes them as v.1. */
function headingsOf(name: string, offered: Offered[]): string[] {
  const [, vector, place] = /^(.*)\[(\d+)\]$/.exec(name) ?? [];
  if (!vector) return [name];
  const spellings = (i: number): string[] => [`${vector}[${i}]`, `${vector}.${i}`, `${vector}_${i}`, `${vector}${i}`];
  const startsAtZero = offered.some(({ label }) => spellings(0).includes(label));
  return spellings(Number(place) + Number(!startsAtZero));
}

/** A name that several columns have settles nothing. */
function matchByName(names: string[], offered: Offered[]): Match {
  const isTaken = ({ name = '' }: Offered): boolean => names.includes(name);
  return names.flatMap((name) => {
    const headings = headingsOf(name, offered);
    const exact = offered.filter((each) => headings.includes(each.name ?? ''));
    const found = exact.length > 0 ? exact : offered.filter((each) => !isTaken(each) && isNamedLike(each.name, name));
    return found.length === 1 ? [{ name, label: found[0].label }] : [];
  });
}

const inOrder = (names: string[], columns: Offered[]): Match =>
  names.map((name, j) => ({ name, label: columns[j].label }));

/** What programs call a column that has no name. */
const isUnnamed = ({ name = '' }: Offered): boolean => /^((part |V|X|Var|x)?\d+)?$/.test(name);

function matchAsTold(told: string, all: string[], offered: Offered[]): Match {
  const names = told.split(',').map((name) => name.trim());
  const unknown = names.find((name, i) => !all.includes(name) || names.indexOf(name) < i);
  if (unknown !== undefined)
    throw new Refusal(`"${unknown}" is ${all.includes(unknown) ? 'named twice' : 'no variable of the model'}`);
  if (names.length < 2) throw new Refusal('a joint check needs two variables or more');
  const named = matchByName(names, offered);
  const likely = offered.filter(({ isLikely }) => isLikely);
  if (named.length < names.length && likely.length !== names.length)
    throw new Refusal(
      `there ${likely.length === 1 ? 'is' : 'are'} ${plural(likely.length, 'column')} of numbers for ${listInWords(names)}`,
    );
  const match = named.length === names.length ? named : inOrder(names, likely);
  return match.sort((a, b) => all.indexOf(a.name) - all.indexOf(b.name));
}

/** The columns that hold several variables, by their names; or, if they have none, in the order of a joint statement. */
function presumedMatch({ all = [], together = [] }: Variables, offered: Offered[]): Match {
  const named = matchByName(all, offered);
  if (named.length > 1) return named;
  const likely = offered.filter(({ isLikely }) => isLikely);
  return together.length > 1 && likely.length === together.length && likely.every(isUnnamed)
    ? inOrder(together, likely)
    : [];
}

/** Of what a function returns. Such a label tells nothing, so its first values are shown with it. */
const PART = /^part \d+$/;

const jointAnswer = (names: string[]): Answer => ({ option: 'variables', value: names.join(',') });

function choicesFor(variables: Variables, offered: Offered[]): Answer[] {
  const { all = [], together = [] } = variables;
  const likely = offered.filter(({ isLikely }) => isLikely);
  const presumed = presumedMatch(variables, offered).map(({ name }) => name);
  const names =
    presumed.length > 0 ? presumed : [together, all].find(({ length }) => length > 1 && length === likely.length);
  const columns = offered.slice(0, MOST_CHOICES).map((each): Answer => ({
    option: 'column',
    value: each.label,
    ...(PART.test(each.label) && { meaning: each.start }),
  }));
  const whole: Answer[] = likely.length > 1 ? [{ option: 'column', value: 'all' }] : [];
  return [...(names ? [jointAnswer(names.slice(0, LIMITS.checkedTogether))] : []), ...columns, ...whole];
}

/** More than a list in the panel should hold. */
const MOST_CHOICES = 200;

/** A row that was left out of one column is left out of all. Undefined if the columns differ in length. */
function aligned(columns: ColumnData[]): Float64Array[] | undefined {
  if (new Set(columns.map(({ values, gaps }) => values.length + gaps.length)).size > 1) return undefined;
  const leftOut = new Set(columns.flatMap(({ gaps }) => [...gaps]));
  return columns.map(({ values, gaps }) => {
    let passed = 0;
    const rowOf = (i: number): number => {
      while (gaps[passed] <= i + passed) passed++;
      return i + passed;
    };
    return leftOut.size === 0 ? values : values.filter((_, i) => !leftOut.has(rowOf(i)));
  });
}

export function readDraws(file: DrawsFile, variables: Variables, options: ReadOptions = {}): Draws {
  let match: Match = [];
  let choices: Answer[] = [];
  const pick = (offered: Offered[]): string[] => {
    choices = choicesFor(variables, offered);
    if (options.column !== undefined) return [];
    match = options.variables
      ? matchAsTold(options.variables, variables.all ?? [], offered)
      : presumedMatch(variables, offered);
    return match.map(({ label }) => label);
  };
  const read = (turn: number) => {
    try {
      return readColumn(file.chunks(), { ...options, variable: variables.subject, pick, turn }, file.index);
    } catch (error) {
      if (!(error instanceof Ambiguity && error.answers[0].option === 'column')) throw error;
      const joint = choices.filter(({ option }) => option === 'variables');
      const shown = error.answers.map((answer) => choices.find(({ value }) => value === answer.value) ?? answer);
      throw new Ambiguity(error.message, [...joint, ...shown]);
    }
  };
  const first = read(0);
  const { values, column, notes, isChain } = first;
  if (match.length === 0) {
    if (options.variables && options.column === undefined)
      throw new Refusal(`there is one list of numbers, and no column for each of ${options.variables}`);
    const chosen = choices.find(({ value }) => value === (column ?? options.column));
    return {
      values,
      isChain,
      choices,
      chosen,
      notes: column === undefined ? notes : [`read column "${column}"`, ...notes],
    };
  }

  const kept = match.slice(0, LIMITS.checkedTogether);
  const all = kept.map((_, turn) => (turn === 0 ? first : read(turn)));
  const table = aligned(all);
  if (!table) {
    const fault = `the columns of ${listInWords(kept.map(({ name }) => name))} differ in length, so they are not rows of one draw`;
    const own = kept.find(({ name }) => name === variables.subject);
    if (options.variables || !own)
      throw new Ambiguity(
        fault,
        choices.filter(({ option }) => option === 'column'),
      );
    const alone = readDraws(file, variables, { ...options, column: own.label });
    return { ...alone, notes: [fault, ...alone.notes] };
  }
  const labels = kept.map(({ name, label }) => (name === label ? `"${label}"` : `"${label}" as ${name}`));
  const beyond =
    match.length > kept.length ? [`judged only the first ${kept.length} of ${match.length} variables`] : [];
  return {
    values: table[0],
    columns: kept.map(({ name }, j) => ({ name, values: table[j] })),
    isChain,
    choices,
    chosen: jointAnswer(kept.map(({ name }) => name)),
    notes: [`read columns ${listInWords(labels)}`, ...beyond, ...new Set(all.flatMap((each) => each.notes))],
  };
}
