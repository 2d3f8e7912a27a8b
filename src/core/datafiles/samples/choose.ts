// Which of a file's columns hold the draws.
import { Refusal } from '../../base/diagnostics';
import { formatNumber, listInWords, plural } from '../../base/format';
import type { Collector } from './collector';
import { Ambiguity, checkColumnCount, FEWEST_DRAWS, type Offered, type Wanted } from './reading';
import type { Column, Contents, Outline, Table } from './tables';

interface Candidate extends Column {
  /** As the user is shown it, and may ask for it. */
  label: string;
  table: Outline;
  /** Its place in the table. */
  position: number;
  kind: 'numbers' | 'index' | 'other';
}

/** How many columns a question offers, and how many a note lists. */
const [MOST_OFFERED, MOST_LISTED] = [20, 8];

/** Counts up by one from 0 or 1. */
export const isIndex = (head: (number | undefined)[]): boolean =>
  head.length > 2 && (head[0] === 0 || head[0] === 1) && head.every((value, i) => value === (head[0] ?? 0) + i);

/** Whether a heading such as "X (mm)" is the name, but for its case and its unit. */
export const isNamedLike = (heading: string | undefined, name: string): boolean =>
  name !== '' &&
  [heading, heading?.replace(/ ?\[[^\d\]][^\]]*\]$| \([^)]*\)$/, '')].some(
    (text) => text?.toLowerCase() === name.toLowerCase(),
  );

function kindOf(head: (number | undefined)[]): Candidate['kind'] {
  if (isIndex(head)) return 'index';
  return head.filter((value) => value !== undefined).length > head.length / 2 ? 'numbers' : 'other';
}

function candidatesOf(tables: Outline[]): Candidate[] {
  return tables.flatMap((table) => {
    const { path, columns } = table;
    const uses = new Map<string | undefined, number>();
    for (const { name } of columns) uses.set(name, (uses.get(name) ?? 0) + 1);
    return columns.map((column, position) => {
      const isVector = columns.length === 1 && !column.name && path.length > 0;
      const own = column.name && uses.get(column.name) === 1 ? column.name : String(position + 1);
      const label = (isVector ? path : tables.length > 1 ? [...path, own] : [own]).join('.');
      const name = isVector ? path.at(-1) : column.name;
      return { ...column, name, label, table, position, kind: kindOf(column.head()) };
    });
  });
}

/** The columns that have the name, or else those of the tables that have it. An exact match comes first. */
function named(candidates: Candidate[], name: string): Candidate[] {
  if (!name) return [];
  const tests: ((candidate: Candidate) => boolean)[] = [
    (candidate) => candidate.label === name,
    (candidate) => candidate.name === name,
    ({ table }) => table.path.at(-1) === name || table.path.join('.') === name,
    (candidate) => isNamedLike(candidate.name, name),
    ({ table }) => isNamedLike(table.path.at(-1), name),
  ];
  return tests.map((test) => candidates.filter(test)).find((found) => found.length > 0) ?? [];
}

const STAN_DIAGNOSTIC = /^(lp|accept_stat|stepsize|int_time|treedepth|n_leapfrog|divergent|energy)__$/;

/** Leaves out text and indices, flags beside numbers, Stan's diagnostics, and settings and summaries, which are too short beside the draws. */
function likelyAmong(candidates: Candidate[]): Candidate[] {
  const numeric = candidates.filter(({ kind, name }) => kind === 'numbers' && !STAN_DIAGNOSTIC.test(name ?? ''));
  const longest = numeric.reduce((most, { length }) => Math.max(most, length), 0);
  const long = numeric.filter(({ length }) => length > longest / 2 || length >= FEWEST_DRAWS);
  return long.every(({ isLogical }) => isLogical) ? long : long.filter(({ isLogical }) => !isLogical);
}

const quoted = (candidates: Candidate[]): string =>
  listInWords(candidates.slice(0, MOST_OFFERED).map(({ label }) => `"${label}"`));

function ask(message: string, offered: Candidate[], offersAll = offered.length > 1): Refusal {
  const choices = [...offered.slice(0, MOST_OFFERED).map(({ label }) => label), ...(offersAll ? ['all'] : [])];
  return offered.length
    ? new Ambiguity(
        message,
        choices.map((value) => ({ option: 'column', value })),
      )
    : new Refusal(message);
}

const askWhich = (offered: Candidate[], offersAll?: boolean): Refusal =>
  ask(`it is not clear which column to read: there are ${quoted(offered)}`, offered, offersAll);

function whyUnfit({ label, name, holds, kind, length, table }: Candidate): string {
  const what = holds ?? (kind === 'other' ? 'no numbers' : `only ${plural(length, 'value')}`);
  return `${name || table.path.length ? `"${label}"` : 'it'} holds ${what}`;
}

/** The columns named like the variable, or else all that can hold draws. A scalar of that name does not count. */
function presumed(candidates: Candidate[], variable: string): Candidate[] {
  const likely = likelyAmong(candidates);
  const namesakes = named(
    candidates.filter(({ kind, length, holds }) => kind !== 'index' && (length !== 1 || holds)),
    variable,
  );
  const isLikely = new Set([...likely, ...namesakes.filter(({ isLogical }) => isLogical)]);
  if (namesakes.some((each) => isLikely.has(each))) return namesakes.filter((each) => isLikely.has(each));
  const unread = (namesakes.length ? namesakes : candidates).find(({ holds }) => holds);
  // A column of a table whose numbers cannot be read may be the one that was meant.
  const rival = namesakes[0] ?? candidates.find(({ holds, length }) => holds && length > 1);
  if (unread && !(likely.length && rival?.length > 1) && likely.every(({ length }) => length < FEWEST_DRAWS))
    throw new Refusal(whyUnfit(unread));
  if (likely.length && rival)
    throw ask(`${whyUnfit(rival)}; there ${likely.length > 1 ? 'are' : 'is'} also ${quoted(likely)}`, likely);
  if (likely.length) return likely;
  const index = candidates.find(({ kind }) => kind === 'index');
  if (!index) throw new Refusal('there are no values: no column holds numbers');
  if (candidates.length === 1 && !/^(id|index|row)$/i.test(index.name ?? '')) return candidates;
  throw new Refusal('there are no values: the only column of numbers is an index');
}

/** A matrix that is asked for by its name is read whole. */
function askedFor(candidates: Candidate[], column: string, variable: string): Candidate[] {
  const byName = named(candidates, column);
  const found = byName.length ? byName : candidates.filter((_, i) => String(i + 1) === column);
  if (found.every(({ kind }) => kind === 'other')) {
    if (found[0]?.holds) throw new Refusal(whyUnfit(found[0]));
    const likely = likelyAmong(candidates);
    throw ask(`there is no column "${column}" of numbers${likely.length ? `, only ${quoted(likely)}` : ''}`, likely);
  }
  const chosen = found.length === 1 ? found : presumed(found, variable);
  if (chosen.length > 1 && chosen.some(({ name }) => name)) throw askWhich(chosen, false);
  return chosen;
}

/** "all" answers the question that was asked, which may be about the columns of one matrix. */
function choose(candidates: Candidate[], { variable, column }: Wanted): Candidate[] {
  if (column !== undefined && column !== 'all') return askedFor(candidates, column, variable);
  if (column === 'all') {
    const scopes = [likelyAmong(named(candidates, variable)), likelyAmong(candidates)];
    const several = scopes.find(({ length }) => length > 1);
    if (several) return several;
  }
  const chosen = presumed(candidates, variable);
  if (chosen.length > 1) throw askWhich(chosen);
  return chosen;
}

function offeredAmong(candidates: Candidate[]): Offered[] {
  const likely = new Set(likelyAmong(candidates));
  return candidates
    .filter(({ kind, length }) => kind === 'numbers' && length > 1)
    .map((each) => ({
      label: each.label,
      name: each.name,
      isLikely: likely.has(each),
      get start() {
        return `${each
          .head()
          .slice(0, 3)
          .map((x) => formatNumber(x ?? NaN, 3))
          .join(', ')}, …`;
      },
    }));
}

/** Those that were `picked` are read too, in their turn. */
function notesOn(candidates: Candidate[], chosen: Candidate[], picked: string[]): string[] {
  const isChosen = new Set([...chosen, ...candidates.filter(({ label }) => picked.includes(label))]);
  const skipped = candidates.filter(
    (each) => !isChosen.has(each) && (each.name || each.kind !== 'other') && !STAN_DIAGNOSTIC.test(each.name ?? ''),
  );
  const listed = skipped
    .slice(0, MOST_LISTED)
    .map(({ label, kind }) => `"${label}"${kind === 'index' ? ' (an index)' : ''}`);
  const more = skipped.length > MOST_LISTED ? ' and more' : '';
  return [
    ...(chosen.length > 1 ? [`read ${plural(chosen.length, 'column')}, row by row`] : []),
    ...(skipped.length ? [`skipped column${skipped.length > 1 ? 's' : ''} ${listInWords(listed)}${more}`] : []),
  ];
}

/** For each table, the columns to read: the one asked for, the one named like the variable, or the only likely one. */
export function chooseColumns(tables: Outline[], wanted: Wanted, collector: Collector): number[][] {
  const candidates = candidatesOf(tables);
  const picked = wanted.pick?.(offeredAmong(candidates)) ?? [];
  const own = candidates.find(({ label }) => label === picked[wanted.turn ?? 0]);
  const chosen = own ? [own] : choose(candidates, wanted);
  if (chosen.length === 1 && (candidates.length > 1 || chosen[0].name)) collector.column = chosen[0].label;
  const isChosen = new Set(chosen);
  collector.others = candidates
    .filter((each) => each.kind !== 'other' && !isChosen.has(each))
    .map(({ label }) => label);
  for (const note of notesOn(candidates, chosen, picked)) collector.note(note);
  const positions = new Map(tables.map((table) => [table, [] as number[]]));
  for (const { table, position } of chosen) positions.get(table)?.push(position);
  return [...positions.values()];
}

export function readContents(contents: Contents, collector: Collector): void {
  const tables: Table[] = [];
  collector.note(`read ${contents.format}`);
  let columns = 0;
  for (const table of contents.tables) {
    checkColumnCount((columns += table.columns.length));
    tables.push(table);
  }
  chooseColumns(tables, collector.wanted, collector).forEach(
    (chosen, i) => chosen.length && tables[i].read(chosen, collector),
  );
}
