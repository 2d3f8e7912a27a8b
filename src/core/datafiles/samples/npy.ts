// NumPy's .npy format, versions 1 to 3.
import { formatCount } from '../../base/format';
import { isNumberType, numbersIn, startsWith, viewOf } from './bytes';
import { damaged } from './reading';
import { arrayTable, unreadTable, type Table } from './tables';

/** A plain array has one field, with no name. A structured one has a field for each member of its records. */
interface Field {
  path: string[];
  /** Such as "f8". */
  type: string;
  littleEndian: boolean;
  /** The size of one element, and the shape of the field if it is itself an array. */
  size: number;
  shape: number[];
}

/** By the letter of the type. */
const UNREAD: Record<string, string | undefined> = {
  c: 'complex numbers: save their real part',
  f: 'long doubles: save them as float64',
  O: 'pickled Python objects: save them as float64',
};

/** A header of version 1 is no longer, and it has room for thousands of fields. */
const LONGEST_HEADER = 1 << 16;

export const isNpy = (head: Uint8Array): boolean => startsWith(head, '\x93NUMPY');

const product = (lengths: number[]): number => lengths.reduce((a, b) => a * b, 1);
const badHeader = (): Error => damaged('npy file', 'its header cannot be read');

/** The header is a Python literal, which becomes JSON token by token. */
function parseHeader(text: string): Record<string, unknown> {
  const json = text.replace(
    /'((?:[^'\\]|\\.)*)'|"([^"]*)"|,\s*(?=[)\]}])|[()]|True|False|(?<=\d)L/g,
    (token, single, double) =>
      (single ?? double) === undefined
        ? ({ '(': '[', ')': ']', True: 'true', False: 'false' }[token] ?? '')
        : JSON.stringify(single ?? double),
  );
  try {
    return { ...JSON.parse(json) };
  } catch {
    throw badHeader();
  }
}

function shapeOf(shape: unknown): number[] {
  if (!Array.isArray(shape) || !shape.every((length) => Number.isInteger(length) && length >= 0)) throw badHeader();
  return shape;
}

function fieldsOf(descr: unknown, path: string[], shape: number[]): Field[] {
  if (Array.isArray(descr)) {
    const fields = descr.flatMap((member) => {
      // NumPy itself nests no deeper than a few levels, and the recursion must end.
      if (!Array.isArray(member) || path.length > 32) throw badHeader();
      // A field with a title is named by a pair.
      return fieldsOf(member[1], [...path, String([member[0]].flat().at(-1))], shapeOf(member[2] ?? []));
    });
    if (shape.length === 0) return fields;
    return [{ path, type: 'V', littleEndian: true, size: recordSize(fields), shape }];
  }
  const [, order, kind, digits] = /^([<>|=])([a-zA-Z])(\d*)(\[\w+\])?$/.exec(String(descr)) ?? [];
  if (!kind) throw badHeader();
  return [
    { path, type: kind + digits, littleEndian: order !== '>', size: Number(digits) * (kind === 'U' ? 4 : 1), shape },
  ];
}

const recordSize = (fields: Field[]): number => fields.reduce((sum, { size, shape }) => sum + size * product(shape), 0);

function split(bytes: Uint8Array): { header: Record<string, unknown>; data: Uint8Array } {
  if (bytes.length < 12 || !isNpy(bytes)) throw badHeader();
  const [from, length] =
    bytes[6] === 1 ? [10, viewOf(bytes).getUint16(8, true)] : [12, viewOf(bytes).getUint32(8, true)];
  if (length > LONGEST_HEADER || from + length > bytes.length) throw badHeader();
  const text = new TextDecoder(bytes[6] < 3 ? 'latin1' : 'utf-8').decode(bytes.subarray(from, from + length));
  return { header: parseHeader(text), data: bytes.subarray(from + length) };
}

/** `path` names the array in an .npz file. */
export function* npyTables(bytes: Uint8Array, path: string[]): Generator<Table> {
  const { header, data } = split(bytes);
  const [fields, shape] = [fieldsOf(header.descr, path, []), shapeOf(header.shape)];
  // One Python object makes the whole array a pickle.
  if (fields.some(({ type }) => type[0] === 'O')) return yield unreadTable(path, UNREAD.O as string);
  const stride = recordSize(fields);
  if (stride * product(shape) !== data.length)
    throw damaged(
      'npy file',
      `its header promises ${formatCount(stride * product(shape))} bytes of values, and ${formatCount(data.length)} follow`,
    );
  let offset = 0;
  for (const field of fields) {
    const { type, size } = field;
    const [count, holds] = [product(field.shape), UNREAD[type[0]]];
    if (isNumberType(type)) {
      const numberAt = numbersIn(data.subarray(offset), type, field.littleEndian);
      const order = header.fortran_order && count === 1 ? 'column-major' : 'row-major';
      yield arrayTable(field.path, [...shape, ...field.shape], order, (i) =>
        numberAt(count === 1 ? i * stride : Math.floor(i / count) * stride + (i % count) * size),
      );
    } else if (holds) yield unreadTable(field.path, holds);
    offset += size * count;
  }
}
