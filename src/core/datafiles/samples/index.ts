// Tells from its first bytes what kind of file holds the draws, and reads it.
import { Refusal } from '../../base/diagnostics';
import { decodeChunks, decodeText, utf16Of } from '../decode';
import { concatenate, startsWith } from './bytes';
import { readContents } from './choose';
import { isNestedJson, jsonContents } from './json';
import { isMat, matTables } from './mat';
import { isNpy, npyTables } from './npy';
import { isOctaveText, octaveTables } from './octave';
import { Unpacker } from './packed/unpacker';
import { openZip, type Archive } from './packed/zip';
import { rawContents } from './raw';
import type { ReadOptions, Samples, Wanted } from './reading';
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
/** Parsed JSON can take 20 times its length on the heap, so a small file may unpack only to a short one. */
const [SHORT_JSON, MOST_JSON_RATIO] = [5e6, 200];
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

/** Text has few control characters, and as UTF-16 few that are no letters of an alphabet. */
function isBinary(head: Uint8Array, start: string): boolean {
  const isUtf16 = utf16Of(head) !== undefined;
  const odd = [...start].filter((letter) => (letter < ' ' && !/\s/.test(letter)) || (isUtf16 && letter > '\u2FFF'));
  return odd.length > start.length / 50;
}

function readJson(bytes: Uint8Array, wanted: Wanted, ratio: number): Samples {
  if (bytes.length > SHORT_JSON && ratio > MOST_JSON_RATIO)
    throw new Refusal(`nested JSON unpacks up to the limit of ${MOST_JSON_RATIO} times its size: unpack it first`);
  if (bytes.length > LONGEST_JSON)
    throw new Refusal('nested JSON is read up to the limit of 400 MB: save a plain list');
  const text = decodeText(bytes);
  const contents = jsonContents(text);
  return contents ? readContents(contents, wanted) : readText([text], wanted);
}

function* npzTables(archive: Archive): Generator<Table> {
  for (const [name, unpack] of archive)
    if (name.endsWith('.npy')) yield* npyTables(unpack().whole(), [name.slice(0, -4)]);
}

function readArchive(archive: Archive, wanted: Wanted, readInner: (chunks: Iterable<Uint8Array>) => Samples): Samples {
  if (isOfficeFile(archive))
    return readContents({ format: 'an Excel workbook', tables: xlsxTables(archive, wanted) }, wanted);
  if ([...archive.keys()].some((name) => name.endsWith('.npy')))
    return readContents({ format: 'a NumPy archive', tables: npzTables(archive) }, wanted);
  const [only] = archive.values();
  if (archive.size === 1) return readInner(only().chunks());
  throw new Refusal(
    `this zip archive holds ${archive.size} files, and is no .xlsx or .npz: unpack the one with the draws`,
  );
}

function read(source: Iterable<Uint8Array>, wanted: Wanted, unpacker: Unpacker, depth: number): Samples {
  if (depth > DEEPEST_PACKING)
    throw new Refusal(`it is compressed more often than the limit of ${DEEPEST_PACKING} times`);
  const { head, chunks } = peek(source);
  const readInner = (inner: Iterable<Uint8Array>): Samples => read(inner, wanted, unpacker, depth + 1);
  const readAs = (format: string, tables: Iterable<Table>): Samples => readContents({ format, tables }, wanted);

  const unread = UNREAD.find(([magic, offset]) => startsWith(head.subarray(offset), magic));
  if (unread) throw new Refusal(`this is ${unread[2]}, which is not read: save the draws as text, CSV or npy`);
  if (startsWith(head, '\x1F\x8B\x08')) return readInner(unpacker.gzip(concatenate(chunks)).chunks());
  if (startsWith(head, 'PK\x03\x04') || startsWith(head, 'PK\x05\x06'))
    return readArchive(openZip(concatenate(chunks), unpacker), wanted, readInner);
  if (isNpy(head)) return readAs('a NumPy array', npyTables(concatenate(chunks), []));
  if (isMat(head)) return readAs('a MAT-file', matTables(concatenate(chunks), unpacker));

  const [start] = decodeChunks([head]);
  if (isBinary(head, start)) return readContents(rawContents(concatenate(chunks)), wanted);
  if (isOctaveText(start)) return readAs("Octave's text format", octaveTables(decodeChunks(chunks)));
  if (isNestedJson(start)) return readJson(concatenate(chunks), wanted, unpacker.ratio);
  return readText(decodeChunks(chunks), wanted);
}

/** No chunk may be reused. */
export const readSamples = (source: Iterable<Uint8Array>, variable: string, options: ReadOptions = {}): Samples =>
  read(source, { variable, column: options.column, decimal: options.decimal }, new Unpacker(), 0);
