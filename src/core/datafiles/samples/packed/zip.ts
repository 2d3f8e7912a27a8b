// The central directory of a zip archive, as PKWARE's APPNOTE lays it out. fflate's own reader of it tells no checksums.
import { Refusal } from '../../../base/diagnostics';
import { lazy } from '../../../base/lazy';
import { viewOf } from '../bytes';
import { damaged } from '../reading';
import type { Unpacked, Unpacker } from './unpacker';

/** Each entry by its name. It is unpacked only when it is asked for. */
export type Archive = Map<string, () => Unpacked>;

const [LOCAL_HEADER, CENTRAL_HEADER, END_RECORD, ZIP64_LOCATOR] = [0x04034b50, 0x02014b50, 0x06054b50, 0x07064b50];
const [STORED, DEFLATED] = [0, 8];
const ENCRYPTED_FLAG = 1;
const ZIP64_FIELD = 1;
/** Stands for a size or an offset that is in the Zip64 extra field. */
const IN_ZIP64 = 0xffffffff;
/** The end record has 22 bytes, and then a comment of up to 65,535. */
const [END_BYTES, LONGEST_COMMENT] = [22, 0xffff];
/** As many as an archive holds without Zip64. */
const MOST_ENTRIES = 0xffff;

const badDirectory = (): Refusal => damaged('zip archive', 'its list of files is missing or wrong');

/** Gives the little-endian number of `size` bytes at an offset. */
type Read = (offset: number, size: 2 | 4 | 8) => number;

function readerOf(bytes: Uint8Array): Read {
  const view = viewOf(bytes);
  return (at, size) => {
    if (at < 0 || at + size > bytes.length) throw badDirectory();
    return size === 2
      ? view.getUint16(at, true)
      : size === 4
        ? view.getUint32(at, true)
        : Number(view.getBigUint64(at, true));
  };
}

function directoryOf(read: Read, length: number): { count: number; start: number } {
  let end = length - END_BYTES;
  while (read(end, 4) !== END_RECORD) if (--end < length - END_BYTES - LONGEST_COMMENT) throw badDirectory();
  if (end < 20 || read(end - 20, 4) !== ZIP64_LOCATOR) return { count: read(end + 10, 2), start: read(end + 16, 4) };
  const record = read(end - 12, 8);
  return { count: read(record + 32, 8), start: read(record + 48, 8) };
}

/** The packed bytes and the stated size of the entry whose central header starts at `header`. */
function dataOf(bytes: Uint8Array, read: Read, header: number): { packed: Uint8Array; statedSize: number } {
  const extra = header + 46 + read(header + 28, 2);
  let field = extra;
  while (field < extra + read(header + 30, 2) && read(field, 2) !== ZIP64_FIELD) field += 4 + read(field + 2, 2);
  let taken = 0;
  const [statedSize, size, local] = [24, 20, 42]
    .map((at) => read(header + at, 4))
    .map((value) => (value === IN_ZIP64 ? read(field + 4 + 8 * taken++, 8) : value));
  const start = local + 30 + read(local + 26, 2) + read(local + 28, 2);
  if (read(local, 4) !== LOCAL_HEADER || start + size > bytes.length) throw badDirectory();
  return { packed: bytes.subarray(start, start + size), statedSize };
}

export function openZip(bytes: Uint8Array, unpacker: Unpacker): Archive {
  const read = readerOf(bytes);
  const { count, start } = directoryOf(read, bytes.length);
  if (count > MOST_ENTRIES) throw new Refusal('the zip archive holds too many files: unpack the one with the draws');
  const unpack = (header: number): Unpacked => {
    const method = read(header + 10, 2);
    if (read(header + 8, 2) & ENCRYPTED_FLAG)
      throw new Refusal('the zip archive is encrypted: save it with no password');
    if (method !== STORED && method !== DEFLATED)
      throw new Refusal('the zip archive is compressed by another method than deflate: unpack it first');
    const { packed, statedSize } = dataOf(bytes, read, header);
    return unpacker.zipEntry(packed, method === DEFLATED, statedSize, read(header + 16, 4));
  };
  const archive: Archive = new Map();
  let next = start;
  for (let i = 0; i < count; i++) {
    const header = next;
    if (read(header, 4) !== CENTRAL_HEADER) throw badDirectory();
    const nameEnd = header + 46 + read(header + 28, 2);
    const name = new TextDecoder().decode(bytes.subarray(header + 46, nameEnd)).replaceAll('\\', '/');
    // Folders have entries too, and macOS adds one for the attributes of each file.
    if (!/\/$|^__MACOSX\//.test(name))
      archive.set(
        name,
        lazy(() => unpack(header)),
      );
    next = nameEnd + read(header + 30, 2) + read(header + 32, 2);
  }
  if (read(next, 4) === CENTRAL_HEADER) throw badDirectory();
  return archive;
}
