// Tells from its first bytes what kind of file holds the draws, and reads it.
import type { ReadOptions } from '../../base/answers';
import { Refusal } from '../../base/diagnostics';
import type { ColumnData } from '../../language/dataFiles';
import { decodeChunks, utf16Of } from '../decode';
import { concatenate, slices, startsWith } from './bytes';
import { codaContents, isStanCsv, readStanCsv } from './chainFiles';
import { readContents } from './choose';
import { Collector } from './collector';
import { isNestedJson, jsonContents } from './json';
import { isMat, matTables } from './mat';
import { isNpy, npyTables } from './npy';
import { isOctaveText, octaveTables } from './octave';
import { Unpacker } from './packed/unpacker';
import { openZip, type Archive } from './packed/zip';
import { rawContents } from './raw';
import type { Wanted } from './reading';
import type { Table } from './tables';
import { readText } from './text';
import { xlsxTables } from './xlsx';
import { isOfficeFile } from './xlsx/workbook';

/** Each signature, with its offset. */
const UNREAD: [magic: string, offset: number, kind: string][] = [
  ['\x89HDF', 0, 'an HDF5 file'],
  ['PAR1', 0, 'a Parquet file'],
  ['ARROW1', 0, 'a Feather file'],
  ['\xD0\xCF\x11\xE0', 0, 'an .xls file or a workbook with a password'],
  ['mimetypeapplication/vnd.oasis', 30, 'an OpenDocument file'],
  ['X\n\0\0\0', 0, "one of R's .rds files"],
  ['X\n\0\0\0', 5, "one of R's .RData files"],
  ['Octave-1-', 0, "a file in Octave's binary format"],
  ['1AY&SY', 4, 'compressed with bzip2'],
  ['\xFD7zXZ', 0, 'compressed with xz'],
  ['\x28\xB5\x2F\xFD', 0, 'compressed with Zstandard'],
  ['ustar', 257, 'a tar archive'],
];
const HEAD_BYTES = 4096;
const LONGEST_JSON = 4e8;
const TEXT_BYTES = 1 << 20;
/** Of random bytes, one in ten is a control character. Of random pairs, one in 3,000 is a digit or a line break. */
const MOST_CONTROLS = 0.02;
const FEWEST_DIGITS = 0.03;
const MOSTLY_ASCII = 0.75;
/** An archive can be made to hold itself. */
const DEEPEST_PACKING = 3;

/** The first bytes of a file, and all of its chunks. */
function peek(source: Iterable<Uint8Array>): { head: Uint8Array; chunks: Iterable<Uint8Array> } {
  const rest = source[Symbol.iterator]();
  const taken: Uint8Array[] = [];
  for (let length = 0, next; length < HEAD_BYTES && !(next = rest.next()).done; length += next.value.length)
    taken.push(next.value);
  const first = concatenate(taken);
  function* chunks(): Generator<Uint8Array> {
    yield first;
    for (let next = rest.next(); !next.done; next = rest.next()) yield next.value;
  }
  return { head: first.subarray(0, HEAD_BYTES), chunks: chunks() };
}

/** Text has few control characters, and few of private use. Any two bytes are a letter of UTF-16, but a table in it also has digits and breaks. */
function isBinary(head: Uint8Array, start: string): boolean {
  const share = (holds: (letter: string) => boolean): number => [...start].filter(holds).length / start.length;
  if (share((letter) => (letter < ' ' && !/\s/.test(letter)) || /\p{Co}/u.test(letter)) > MOST_CONTROLS) return true;
  if (!utf16Of(head) || share((letter) => letter < '\x7F') > MOSTLY_ASCII) return false;
  return !/[\r\n]/.test(start) || share((letter) => /[\d\n\uFF10-\uFF19]/.test(letter)) < FEWEST_DIGITS;
}

function readJson(chunks: Iterable<Uint8Array>, collector: Collector): void {
  const encoder = new TextEncoder();
  const parts: Uint8Array[] = [];
  let length = 0;
  for (const text of decodeChunks(chunks)) {
    parts.push(encoder.encode(text));
    length += parts[parts.length - 1].length;
    if (length > LONGEST_JSON) throw new Refusal('nested JSON is read up to the limit of 400 MB: save a plain list');
  }
  const bytes = concatenate(parts.splice(0));
  const contents = jsonContents(bytes);
  if (contents) readContents(contents, collector);
  else readText(decodeChunks(slices(bytes, TEXT_BYTES)), collector);
}

function* npzTables(archive: Archive): Generator<Table> {
  for (const [name, unpack] of archive)
    if (name.endsWith('.npy')) yield* npyTables(unpack().whole(), [name.slice(0, -4)]);
}

function readArchive(archive: Archive, collector: Collector, readInner: (chunks: Iterable<Uint8Array>) => void): void {
  if (isOfficeFile(archive))
    return readContents({ format: 'an Excel workbook', tables: xlsxTables(archive, collector.wanted) }, collector);
  if ([...archive.keys()].some((name) => name.endsWith('.npy')))
    return readContents({ format: 'a NumPy archive', tables: npzTables(archive) }, collector);
  const [only] = archive.values();
  if (archive.size === 1) return readInner(only().chunks());
  throw new Refusal(
    `this zip archive holds ${archive.size} files, and is no .xlsx or .npz: unpack the one with the draws`,
  );
}

function read(source: Iterable<Uint8Array>, collector: Collector, unpacker: Unpacker, depth: number): void {
  if (depth > DEEPEST_PACKING)
    throw new Refusal(`it is compressed more often than the limit of ${DEEPEST_PACKING} times`);
  const { head, chunks } = peek(source);
  const readInner = (inner: Iterable<Uint8Array>): void => read(inner, collector, unpacker, depth + 1);
  const readAs = (format: string, tables: Iterable<Table>): void => readContents({ format, tables }, collector);

  const unread = UNREAD.find(([magic, offset]) => startsWith(head.subarray(offset), magic));
  if (unread) throw new Refusal(`this is ${unread[2]}, which is not read: save the draws as text, CSV or npy`);
  if (startsWith(head, '\x1F\x8B\x08')) return readInner(unpacker.gzip(concatenate(chunks)).chunks());
  if (startsWith(head, 'PK\x03\x04') || startsWith(head, 'PK\x05\x06'))
    return readArchive(openZip(concatenate(chunks), unpacker), collector, readInner);
  if (isNpy(head)) return readAs('a NumPy array', npyTables(concatenate(chunks), []));
  if (isMat(head)) return readAs('a MAT-file', matTables(concatenate(chunks), unpacker));

  const [start] = decodeChunks([head]);
  if (isBinary(head, start)) return readContents(rawContents(concatenate(chunks)), collector);
  if (isStanCsv(start) && !collector.wanted.isForModel) return readStanCsv(decodeChunks(chunks), collector);
  if (isOctaveText(start)) return readAs("Octave's text format", octaveTables(decodeChunks(chunks)));
  if (isNestedJson(start)) return readJson(chunks, collector);
  return readText(decodeChunks(chunks), collector);
}

/** For a check, which takes a missing value as NaN. No chunk may be reused. With an `index`, the file is a CODA chain. */
export function readColumn(
  source: Iterable<Uint8Array>,
  wanted: Wanted,
  index?: string,
): ColumnData & { isChain: boolean } {
  const collector = new Collector(wanted);
  if (index === undefined) read(source, collector, new Unpacker(), 0);
  else {
    const { values } = readColumn(source, { variable: '', column: '2', first: 'keep', totals: 'keep' });
    readContents(codaContents(index, values), collector);
  }
  return { ...collector.done(), isChain: collector.isChain || index !== undefined };
}

/** For a model. */
export function readData(source: Iterable<Uint8Array>, variable: string, options: ReadOptions = {}): ColumnData {
  const data = readColumn(source, { ...options, variable, isForModel: true });
  if (data.values.length === 0) throw new Refusal('there are no values');
  return data;
}
