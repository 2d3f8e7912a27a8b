// The exact draws from which a user's step is started.
import type { Progress } from '../../base/callbacks';
import { Refusal } from '../../base/diagnostics';
import { formatNumber, listInWords } from '../../base/format';
import { LIMITS } from '../../base/limits';
import { keyOf } from '../../kernel/blocks';
import { BLOCK } from '../../kernel/layout';
import { Drawing } from '../../sampling/drawing';
import type { Program } from '../../sampling/program';
import { variableOfColumn } from '../../statistics/joint/columns';
import { variablesOf } from './variables';

/** What a driver is given. */
export interface Starts {
  /** The parts of a state. If there is one, the state is a number. */
  names: string[];
  /** A column for each part. */
  starts: number[][];
}

/** No run that a user makes has these seeds, and nor have the draws that a joint law is held against. */
export const SEEDS = { starts: 2 ** 52 + 3, reference: 2 ** 52 + 4 };
/** Of all the columns together, so that their file is read in a fraction of a second. */
const MOST_VALUES = 1e6;
/** A model that is slow to draw gives as many starts as this time allows. */
const MILLISECONDS = 4000;

/**
 * The subject, with the rest of its statement or its vector. Where that is one number but the call takes several `parts`, it
 * is the first so many variables that the model draws, since those that are observed come last. For 1, it is all of them.
 */
export function stateOf(program: Program, parts: number): string[] {
  const { subject, all = [], together = [] } = variablesOf(program);
  const columnsOf = (names: string[]): string[] => all.filter((column) => names.includes(variableOfColumn(column)));
  const own = together.length > 0 ? together : columnsOf([subject]);
  const drawn = program.model.statements.flatMap((each) =>
    each.kind === 'draw' || each.kind === 'multivariate' ? each.targets.map(({ name }) => name) : [],
  );
  return parts > 0 && own.length === 1 ? columnsOf(drawn).slice(0, parts > 1 ? parts : undefined) : own;
}

/** No "using" is followed, since that method may be wrong, or be a chain itself. A short run is the start of a longer one. */
export function exactDraws(
  program: Program,
  names: string[],
  { seed, count, milliseconds = Infinity }: { seed: number; count: number; milliseconds?: number },
  progress?: Progress,
): Float64Array[] {
  const drawing = new Drawing(program, [...new Set(names.map(variableOfColumn))], { isAudit: true }, true);
  const places = names.map((name) => drawing.labels.indexOf(name));
  const draws = names.map(() => new Float64Array(count));
  let made = 0;
  for (let block = 0, end = Infinity; made < count && performance.now() < end; block++) {
    progress?.(made / count);
    const size = Math.min(BLOCK, count - made);
    const drawn = drawing.draw(keyOf(seed, block), size);
    places.forEach((place, j) => draws[j].set(drawn[place], made));
    made += size;
    // The first block also builds the tables.
    if (block === 0) end = performance.now() + milliseconds;
  }
  return draws.map((values) => values.subarray(0, made));
}

/** `parts` is how many the call takes from the state by their index, or 0 if it takes the state whole. */
export function startsOf(program: Program, wanted: number, parts: number, progress?: Progress): Starts {
  const names = stateOf(program, parts);
  if (names.length === 0)
    throw new Refusal(`${program.subject} is neither a drawn number nor a vector of fixed length`);
  if (names.length > LIMITS.checkedTogether)
    throw new Refusal(`the state has ${names.length} parts, and at most ${LIMITS.checkedTogether} can be checked`);
  if (parts > 0 && names.length === 1)
    throw new Refusal(`the call takes current for a list, but the state is one number, ${names[0]}`);
  if (parts > names.length)
    throw new Refusal(`the call uses current[${parts - 1}], but the state is only ${listInWords(names)}`);
  const count = Math.min(wanted, Math.floor(MOST_VALUES / names.length));
  let draws: Float64Array[];
  try {
    draws = exactDraws(program, names, { seed: SEEDS.starts, count, milliseconds: MILLISECONDS }, progress);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(`the model cannot be drawn exactly: ${error.message}`, error.span);
  }
  const fixed = draws.findIndex((values) => values.every((x) => x === values[0]));
  if (fixed >= 0)
    throw new Refusal(
      `every draw of ${names[fixed]} is ${formatNumber(draws[fixed][0])}, so it is no state of a chain; pick another variable in the lab`,
    );
  return { names, starts: draws.map((values) => Array.from(values)) };
}
