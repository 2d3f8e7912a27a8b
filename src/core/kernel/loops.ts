// The thread's one instance of the WebAssembly module. Under V8's sandbox, which Chromium and desktop VS Code have, a
// process gets only about 125 memories, so all samplers share this one.
import { lazy } from '../base/lazy';
import { BINARY } from './binary.generated';
import { writeElementaryTables } from './elementaryTables';

/** The address of up to a block of doubles in the kernel's memory. */
export type Column = number;
/** The address of a list of rows. It fits into a column. */
export type Rows = number;

export type Elementary = 'exp' | 'log' | 'log1p' | 'pow' | 'sin' | 'cos';

/** The sources in assembly/ say what each does. */
interface Loops extends Record<Elementary, (to: Column, count: number, a: Column, b: Column) => void> {
  memory: WebAssembly.Memory;
  reseed(seed: number, block: number, stream: number, round: number): void;
  refillSpare(): void;
  words(count: number): void;
  uniforms(to: Column, count: number): void;

  expOfOne(x: number): number;
  logOfOne(x: number): number;
  log1pOfOne(x: number): number;

  firstNotFinite(column: Column, start: number, count: number): number;
  firstOutside(column: Column, count: number, low: number, high: number): number;
  rowsWhere(rows: Rows, count: number, test: Column, wanted: boolean): number;
  take(to: Column, count: number, from: Column, rows: Rows): void;
  takeRows(to: Rows, count: number, from: Rows, rows: Rows): void;
  put(to: Column, count: number, from: Column, rows: Rows): void;
  asRows(rows: Rows, count: number, column: Column): void;
  sumOfProducts(a: Column, b: Column, count: number, centreOfA: number, centreOfB: number): number;
  sumsOfPowers(column: Column, count: number, centre: number, order: number, limit: number, rows: Rows): number;
  rowsBetween(rows: Rows, count: number, column: Column, low: number, high: number): number;
  sobol(column: Column, count: number, first: number, words: number): void;
  strata(column: Column, count: number, first: number, words: number, size: number): void;

  ziggurat(to: Column, count: number, table: number, size: number, origin: number): number;
  settle(to: Column, misses: number, table: number, size: number, rows: number, layers: number, area: number): number;
  rejectedRows(rows: Rows, misses: number): number;
  alias(to: Column, count: number, from: Column, table: number, entries: number): void;
  invert(column: Column, count: number, table: number): number;
  search(to: Column, count: number, uniforms: Column, first: Column, a: Column, b: Column): void;

  position(x: number, centre: number, width: number): number;
  cellOf(x: number, centre: number, width: number, start: number, perUnit: number): number;
  tally(
    values: Column,
    count: number,
    table: number,
    centre: number,
    width: number,
    start: number,
    perUnit: number,
  ): void;
}

export const loops = lazy(() => {
  // The exports are a dictionary, and slow to call through. A plain copy is not.
  const exports = { ...new WebAssembly.Instance(new WebAssembly.Module(BINARY)).exports } as unknown as Loops;
  writeElementaryTables(exports.memory.buffer);
  return exports;
});
