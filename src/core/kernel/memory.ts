// Shares out the kernel's memory. Columns are borrowed for the length of a call. Tables are copied in when they are
// used, and dropped when room is short, so a sampler owns nothing here and needs no freeing.
import { BLOCK, FREE } from './layout';
import { loops, type Column } from './loops';

interface Views {
  bytes: Uint8Array;
  integers: Uint32Array;
  doubles: Float64Array;
}

const viewsOf = (buffer: ArrayBuffer): Views => ({
  bytes: new Uint8Array(buffer),
  integers: new Uint32Array(buffer),
  doubles: new Float64Array(buffer),
});

let current: Views | undefined;
let end = FREE;

/** Of the whole memory. Borrowing columns or placing a table may grow it, which empties all earlier views. */
export const views = (): Views => (current ??= viewsOf(loops().memory.buffer));

export const valuesOf = (column: Column, count: number): Float64Array =>
  views().doubles.subarray(column / 8, column / 8 + count);

const PAGE = 65536;
const CACHE_LINE = 64;
const aligned = (bytes: number): number => CACHE_LINE * Math.ceil(bytes / CACHE_LINE);

function reserve(bytes: number): number {
  const start = aligned(end);
  const size = views().bytes.length;
  if (start + bytes > size) {
    loops().memory.grow(Math.ceil(Math.max(start + bytes - size, size / 8) / PAGE));
    current = undefined;
  }
  end = start + bytes;
  return start;
}

/** More than a column and its padding, by an odd count of cache lines, so that neighbours use different cache sets. */
const COLUMN_BYTES = 8 * BLOCK + 17 * CACHE_LINE;
const columns: Column[] = [];
let borrowed = 0;

/** What the columns hold stays as it is until they are next borrowed. */
export function withColumns<T>(count: number, work: (columns: Column[]) => T): T {
  const first = borrowed;
  while (columns.length < first + count) columns.push(reserve(COLUMN_BYTES));
  borrowed += count;
  try {
    return work(columns.slice(first, borrowed));
  } finally {
    borrowed = first;
  }
}

/** Room for a hundred of the largest ziggurats. Pages that are never touched cost nothing. */
const TABLE_BYTES = 16 << 20;
const room = { start: 0, next: 0, end: 0 };
let placed: Table[] = [];

export class Table {
  private start = 0;

  constructor(
    private readonly contents: ArrayBuffer,
    /** The kernel writes to it, so it is copied back before it is dropped. */
    private readonly isWritten = false,
  ) {}

  /** It holds until another table's address is asked for. */
  address(): number {
    if (this.start > 0) return this.start;
    const size = aligned(this.contents.byteLength);
    if (room.next + size > room.end) {
      for (const table of placed) table.drop();
      placed = [];
      if (size > room.end - room.start) {
        const bytes = TABLE_BYTES + 2 * size;
        room.start = reserve(bytes);
        room.end = room.start + bytes;
      }
      room.next = room.start;
    }
    this.start = room.next;
    room.next += size;
    placed.push(this);
    views().bytes.set(new Uint8Array(this.contents), this.start);
    return this.start;
  }

  private drop(): void {
    const { contents, start } = this;
    if (this.isWritten) new Uint8Array(contents).set(views().bytes.subarray(start, start + contents.byteLength));
    this.start = 0;
  }
}
