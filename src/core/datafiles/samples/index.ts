// Tells what kind of file holds the draws, and reads it.
import { Refusal } from '../../base/diagnostics';
import { encodingOf } from '../decode';
import { readNpy, readRaw, startsWith } from './binary';
import { readJson } from './json';
import type { ReadOptions, Samples } from './reading';
import { readText } from './text';

const UNREAD = Object.entries({
  'PK\x03\x04': 'a zip archive, such as .xlsx or .npz',
  '\x1F\x8B': 'compressed, as .gz and .rds are',
  'MATLAB ': 'a .mat file',
  '\x89HDF': 'an HDF5 file',
  PAR1: 'a Parquet file',
  '\xD0\xCF\x11\xE0': 'an .xls file',
});
const LONGEST_JSON = 4e8;

function whole(chunks: Iterable<Uint8Array>): Uint8Array {
  const parts = [...chunks];
  const bytes = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
  return bytes;
}

function* following<T>(first: T, rest: Iterator<T>): Generator<T> {
  yield first;
  for (let next = rest.next(); !next.done; next = rest.next()) yield next.value;
}

function* decoded(chunks: Iterable<Uint8Array>, encoding: string): Generator<string> {
  const decoder = new TextDecoder(encoding);
  for (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
}

/** Every chunk but the last is some kilobytes long at least, and none is reused. */
export function readSamples(source: Iterable<Uint8Array>, variable: string, options: ReadOptions = {}): Samples {
  const rest = source[Symbol.iterator]();
  const head: Uint8Array = rest.next().value ?? new Uint8Array(0);
  const chunks = following(head, rest);
  if (startsWith(head, '\x93NUMPY')) return readNpy(whole(chunks), variable, options);
  const unread = UNREAD.find(([magic]) => startsWith(head, magic));
  if (unread) throw new Refusal(`this is ${unread[1]}, which is not read: save the draws as text, CSV or npy`);
  const encoding = encodingOf(head);
  const start = new TextDecoder(encoding).decode(head.subarray(0, 4096));
  const odd = [...start].filter(
    (letter) => (letter < ' ' && !/\s/.test(letter)) || (encoding.startsWith('utf-16') && letter > '\u2FFF'),
  );
  if (odd.length > start.length / 50) return readRaw(whole(chunks), variable);
  if (!/^\s*(\{\s*"|\[\s*[[{])/.test(start)) return readText(decoded(chunks, encoding), variable, options);
  const bytes = whole(chunks);
  if (bytes.length > LONGEST_JSON)
    throw new Refusal('nested JSON is read up to the limit of 400 MB: save a plain list');
  const text = new TextDecoder(encoding).decode(bytes);
  return readJson(text, variable, options) ?? readText([text], variable, options);
}
