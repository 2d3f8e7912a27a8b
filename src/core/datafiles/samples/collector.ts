// What a reader finds in a file: the values, what it leaves out, and the choices that it makes.
import type { Answer } from '../../base/answers';
import { formatCount, plural } from '../../base/format';
import type { ColumnData } from '../../language/dataFiles';
import { Ambiguity, quote, Values, type Wanted } from './reading';

/** Where something stands in the file, such as "line 5", and what it is. Only a message needs it. */
type Example = () => { place: string; text?: string };

export type Omission = 'missing value' | 'empty cell' | 'stray text' | 'total' | 'comment line';

export const SKIP_MISSING: Answer = { option: 'missing', value: 'skip', meaning: 'leave out all missing values' };

/** How many things of one kind a note shows. */
const MOST_SHOWN = 3;

const listed = (shown: string[], count: number): string => `${shown.join(', ')}${count > shown.length ? ', …' : ''}`;

export class Collector {
  column: string | undefined;
  others: string[] = [];
  /** The file says that it holds a chain. */
  isChain = false;
  private readonly notes: string[] = [];
  private readonly values = new Values();
  private readonly gaps = new Values();
  private readonly omitted = new Map<Omission, { count: number; shown: string[] }>();
  /** The values at the start that proved to be a header. */
  private dropped = 0;

  constructor(readonly wanted: Wanted) {}

  get length(): number {
    return this.values.length - this.dropped;
  }

  soFar(): Float64Array {
    return this.values.done().subarray(this.dropped);
  }

  note(text: string): void {
    this.notes.push(text);
  }

  noteTitles(titles: string[], noun: string): void {
    if (titles.length === 0) return;
    const shown = listed(titles.slice(0, MOST_SHOWN).map(quote), titles.length);
    this.note(`skipped ${plural(titles.length, noun)} at the top: ${shown}`);
  }

  add(value: number): void {
    if (!Number.isNaN(value)) return this.values.push(value);
    this.addMissing(() => ({ place: `entry ${formatCount(this.values.length + this.gaps.length + 1)}`, text: 'NaN' }));
  }

  /** A model leaves out an empty cell unasked, and warns of it. */
  addMissing(example: Example, isEmpty = false): void {
    const { missing, isForModel } = this.wanted;
    if (missing === 'skip') return this.leaveOut('missing value', example);
    if (!isForModel) return this.values.push(NaN);
    if (isEmpty) return this.leaveOut('empty cell', example);
    const { place, text = '' } = example();
    throw new Ambiguity(`${place}: ${quote(text)} is a missing value`, [SKIP_MISSING]);
  }

  /** All but a comment take the place of a value, which keeps two columns of a table in step. */
  leaveOut(kind: Omission, example: Example): void {
    if (kind !== 'comment line') this.gaps.push(this.values.length + this.gaps.length);
    const omission = this.omitted.get(kind) ?? { count: 0, shown: [] };
    this.omitted.set(kind, omission);
    if (++omission.count > MOST_SHOWN) return;
    const { place, text } = example();
    omission.shown.push(text ? `${quote(text)} (${place})` : place);
  }

  dropFirst(count: number): void {
    this.dropped += count;
  }

  /** The gaps that follow it move up. */
  dropLast(): void {
    const gaps = this.gaps.done();
    for (let i = gaps.length - 1; i >= 0 && gaps[i] === this.values.length + i; i--) gaps[i]--;
    this.values.length--;
  }

  done(): ColumnData {
    const omissions = [...this.omitted].map(
      ([kind, { count, shown }]) => `left out ${plural(count, kind)}: ${listed(shown, count)}`,
    );
    return {
      values: this.soFar(),
      column: this.column,
      others: this.others,
      gaps: this.gaps.done().map((place) => place - this.dropped),
      emptyCells: this.omitted.get('empty cell')?.count ?? 0,
      notes: [...this.notes, ...omissions],
    };
  }
}
