// Draws as bytes, a block at a time.
import type { Write } from '../base/callbacks';
import { toCsv } from './sheet';

export const SAMPLE_FORMATS = ['text', 'csv', 'f64', 'npy'] as const;
export type SampleFormat = (typeof SAMPLE_FORMATS)[number];

interface SampleWriter {
  header(names: string[], draws: number): Uint8Array;
  /** Of one value. */
  mostBytes: number;
  write(columns: Float64Array[], write: Write): void;
}

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);
const NOTHING = new Uint8Array(0);

function rowByRow(columns: Float64Array[]): Float64Array {
  if (columns.length === 1) return columns[0];
  const values = new Float64Array(columns.length * columns[0].length);
  columns.forEach((column, j) => column.forEach((value, i) => (values[i * columns.length + j] = value)));
  return values;
}

const [COMMA, NEWLINE] = encode(',\n');

const lines =
  (separator: string) =>
  (columns: Float64Array[]): Uint8Array => {
    const values = Array.from(rowByRow(columns));
    // JSON has the same digits as `join` in half the time, since it makes no string for each. But it has no infinity.
    const list = values.every(Number.isFinite) ? JSON.stringify(values).slice(1, -1) : values.join();
    const bytes = encode(`${list},`);
    const between = separator.charCodeAt(0);
    for (let at = 0, count = 0; at < bytes.length; at++)
      if (bytes[at] === COMMA) bytes[at] = ++count % columns.length ? between : NEWLINE;
    return bytes;
  };

/** WebAssembly is little-endian, and so is every machine that VS Code runs on. */
function doubles(columns: Float64Array[]): Uint8Array {
  const values = rowByRow(columns);
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** NumPy's format 1.0: a magic string, and a header padded so that the data start at a multiple of 64 bytes. */
function npyHeader(names: string[], draws: number): Uint8Array {
  const shape = names.length === 1 ? `(${draws},)` : `(${draws}, ${names.length})`;
  const description = `${`{'descr': '<f8', 'fortran_order': False, 'shape': ${shape}, }`.padEnd(117)}\n`;
  return Uint8Array.from([0x93, ...encode('NUMPY'), 1, 0, description.length, 0, ...encode(description)]);
}

/** A block of long vectors is written some rows at a time, so that its text is never held whole. */
const MOST_VALUES = 1 << 16;

const rowsBy = (bytesOf: (columns: Float64Array[]) => Uint8Array, mostBytes: number): Omit<SampleWriter, 'header'> => ({
  mostBytes,
  write(columns, write) {
    const step = Math.ceil(MOST_VALUES / columns.length);
    if (columns[0].length <= step) return write(bytesOf(columns));
    for (let row = 0; row < columns[0].length; row += step)
      write(bytesOf(columns.map((column) => column.subarray(row, row + step))));
  },
});

export const WRITERS: Record<SampleFormat, SampleWriter> = {
  text: { header: () => NOTHING, ...rowsBy(lines(' '), 26) },
  csv: { header: (columns) => encode(toCsv({ columns, rows: [] })), ...rowsBy(lines(','), 26) },
  f64: { header: () => NOTHING, ...rowsBy(doubles, 8) },
  npy: { header: npyHeader, ...rowsBy(doubles, 8) },
};

export function formatOfFile(path: string): SampleFormat {
  const extension = path.toLowerCase().split('.').at(-1);
  return extension === 'bin' ? 'f64' : (SAMPLE_FORMATS.find((format) => format === extension) ?? 'text');
}
