// MATLAB's Level 5 MAT-files, which "save -v6" and "save -v7" write.
import { Refusal } from '../../base/diagnostics';
import { numbersIn, sizeOf, startsWith, viewOf, type NumberType } from './bytes';
import type { Unpacker } from './packed/unpacker';
import { damaged } from './reading';
import { arrayTable, unreadTable, type Table } from './tables';

interface DataElement {
  type: number;
  data: Uint8Array;
}

const HEADER_BYTES = 128;
const [MI_MATRIX, MI_COMPRESSED] = [14, 15];
/** An array may be stored in a smaller type than that of its class. */
const NUMBER_TYPES: Record<number, NumberType | undefined> = { 1: 'i1', 2: 'u1', 3: 'i2', 4: 'u2', 5: 'i4', 6: 'u4', 7: 'f4', 9: 'f8', 12: 'i8', 13: 'u8' }; // prettier-ignore

/** The classes from mxDOUBLE to mxUINT64 are the numeric ones. */
const [MX_CELL, MX_STRUCT, MX_OBJECT, MX_SPARSE, MX_DOUBLE, MX_UINT64, MX_OPAQUE] = [1, 2, 3, 5, 6, 15, 17];
const COMPLEX_FLAG = 0x800;
const AN_OBJECT = 'a table or another object: save the draws as a numeric array';
const UNREAD: Record<number, string | undefined> = {
  [MX_CELL]: 'a cell array: convert it with cell2mat',
  [MX_STRUCT]: 'an array of structs: save the draws as a numeric array',
  [MX_OBJECT]: AN_OBJECT,
  [MX_SPARSE]: 'a sparse matrix: convert it with full',
};

/** Structs are not opened deeper than this, which keeps the recursion short. */
const DEEPEST = 16;
/** Far more than a name or a list of dimensions takes. */
const LONGEST_LABEL = 4096;

const bad = (cause: string): Refusal => damaged('.mat file', cause);
const otherVersion = (version: string): Refusal =>
  new Refusal(
    `this is a .mat file of version ${version}, which is not read: save it with save('draws.mat', 'x', '-v7')`,
  );
const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes.subarray(0, LONGEST_LABEL)).split('\0')[0];

/** Level 4 has no signature. It starts with a type, rows, columns, a complex flag, and a name with its length. */
function isLevel4(head: Uint8Array): boolean {
  if (head.length < 22) return false;
  return [true, false].some((little) => {
    const [type, , , complex, length] = [0, 4, 8, 12, 16].map((at) => viewOf(head).getUint32(at, little));
    const name = textOf(head.subarray(20));
    return type < 5000 && complex < 2 && length === name.length + 1 && /^[a-z]\w*$/i.test(name);
  });
}

export const isMat = (head: Uint8Array): boolean =>
  /^MATLAB \d\.\d MAT-file/.test(textOf(head)) ||
  ['\0\x01IM', '\x01\0MI'].some((mark) => startsWith(head.subarray(124), mark)) ||
  isLevel4(head);

function* elementsIn(bytes: Uint8Array, little: boolean): Generator<DataElement, undefined> {
  const view = viewOf(bytes);
  for (let at = 0; at < bytes.length;) {
    if (at + 8 > bytes.length) throw bad('it ends inside a variable');
    const word = view.getUint32(at, little);
    // A small element holds its length beside its type, and its data in the rest of the tag.
    const isSmall = word >>> 16 > 0;
    const [type, from, length] = isSmall
      ? [word & 0xffff, at + 4, word >>> 16]
      : [word, at + 8, view.getUint32(at + 4, little)];
    if (from + length > (isSmall ? at + 8 : bytes.length)) throw bad('it ends inside a variable');
    yield { type, data: bytes.subarray(from, from + length) };
    at = isSmall ? at + 8 : from + (type === MI_COMPRESSED ? length : 8 * Math.ceil(length / 8));
  }
}

function numbersOf({ type, data }: DataElement, little: boolean): { length: number; at(index: number): number } {
  const numberType = NUMBER_TYPES[type];
  if (!numberType || data.length % sizeOf(numberType)) throw bad('a variable has no known type');
  const [size, numberAt] = [sizeOf(numberType), numbersIn(data, numberType, little)];
  return { length: data.length / size, at: (index) => numberAt(index * size) };
}

/** The field of a struct has no name of its own, and is given its path. */
function* tablesIn({ type, data }: DataElement, little: boolean, fieldPath?: string[]): Generator<Table> {
  if (type !== MI_MATRIX) throw bad('it holds something that is no variable');
  if (data.length === 0) return;
  const parts = elementsIn(data, little);
  const next = (): DataElement => {
    const { value } = parts.next();
    if (!value) throw bad('a variable lacks a part');
    return value;
  };
  const nextList = (): number[] => {
    const { length, at } = numbersOf(next(), little);
    if (length > LONGEST_LABEL) throw bad('a variable has too many dimensions');
    return Array.from({ length }, (_, i) => at(i));
  };

  const [flags] = nextList();
  const arrayClass = flags & 0xff;
  if (arrayClass === MX_OPAQUE) return yield unreadTable(fieldPath ?? [textOf(next().data)], AN_OBJECT);
  const [shape, name] = [nextList(), textOf(next().data)];
  // MATLAB keeps the insides of objects in a last array of bytes, which has no name.
  if (!fieldPath && !name) return;
  const [path, count, holds] = [fieldPath ?? [name], shape.reduce((a, b) => a * b, 1), UNREAD[arrayClass]];

  if (arrayClass >= MX_DOUBLE && arrayClass <= MX_UINT64) {
    if (flags & COMPLEX_FLAG) return yield unreadTable(path, 'complex numbers: save their real part');
    const { length, at } = numbersOf(next(), little);
    if (length !== count || !shape.every((size) => Number.isInteger(size) && size >= 0))
      throw bad(`"${path.join('.')}" does not have the size that it states`);
    yield arrayTable(path, shape, 'column-major', at);
  } else if (arrayClass === MX_STRUCT && count === 1 && path.length < DEEPEST) {
    const [[width], names] = [nextList(), next().data];
    for (let at = 0; at < names.length; at += width)
      yield* tablesIn(next(), little, [...path, textOf(names.subarray(at, at + width))]);
  } else if (holds) yield unreadTable(path, holds);
}

export function* matTables(bytes: Uint8Array, unpacker: Unpacker): Generator<Table> {
  if (isLevel4(bytes)) throw otherVersion('4');
  const isHdf5 = startsWith(bytes, 'MATLAB 7.3') || startsWith(bytes.subarray(124), '\0\x02IM');
  if (isHdf5) throw otherVersion('7.3 (HDF5)');
  if (bytes.length < HEADER_BYTES) throw bad('it ends inside its header');
  const little = startsWith(bytes.subarray(126), 'IM');
  for (const element of elementsIn(bytes.subarray(HEADER_BYTES), little)) {
    const variables =
      element.type === MI_COMPRESSED ? elementsIn(unpacker.zlib(element.data, '.mat file').whole(), little) : [element];
    for (const variable of variables) yield* tablesIn(variable, little);
  }
}
