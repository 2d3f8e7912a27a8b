// NumPy's .npy files, and raw doubles.
import { Refusal } from '../../base/diagnostics';
import { readMatrix, type ReadOptions, type Samples } from './reading';

type Getter = (view: DataView, at: number, littleEndian: boolean) => number;

const GETTERS = new Map<string, Getter>(
  Object.entries({
    f8: (view, at, little) => view.getFloat64(at, little),
    f4: (view, at, little) => view.getFloat32(at, little),
    i8: (view, at, little) => Number(view.getBigInt64(at, little)),
    u8: (view, at, little) => Number(view.getBigUint64(at, little)),
    i4: (view, at, little) => view.getInt32(at, little),
    u4: (view, at, little) => view.getUint32(at, little),
    i2: (view, at, little) => view.getInt16(at, little),
    u2: (view, at, little) => view.getUint16(at, little),
    i1: (view, at) => view.getInt8(at),
    u1: (view, at) => view.getUint8(at),
    b1: (view, at) => view.getUint8(at),
  } satisfies Record<string, Getter>),
);

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
export const startsWith = (bytes: Uint8Array, magic: string): boolean =>
  [...magic].every((letter, i) => bytes[i] === letter.charCodeAt(0));

export function readNpy(bytes: Uint8Array, variable: string, options: ReadOptions): Samples {
  if (bytes.length < 12) throw new Refusal('the npy file is cut short');
  const view = viewOf(bytes);
  const start = bytes[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const header = new TextDecoder().decode(bytes.subarray(10, Math.min(start, 1e4)));
  const [, order, type = ''] = /'descr': *'([<>|=])(\w+)'/.exec(header) ?? [];
  const get = GETTERS.get(type);
  if (!get) throw new Refusal('the npy file holds neither plain floats nor integers: save one array of float64');
  const shape = (/'shape': *\(([^)]*)\)/.exec(header)?.[1].match(/\d+/g) ?? [])
    .map(Number)
    .filter((length) => length !== 1);
  const [size, count] = [Number(type[1]), shape.reduce((a, b) => a * b, 1)];
  if (start + size * count > bytes.length)
    throw new Refusal(`the npy file is cut short: its header promises ${count} values`);
  if (count === 0) throw new Refusal('the array is empty: there are no values');
  const width = shape.length === 2 ? shape[1] : 1;
  const byColumns = header.includes("'fortran_order': True");
  const cell = (i: number, j: number): number =>
    get(view, start + size * (byColumns ? (j * count) / width + i : i * width + j), order !== '>');
  return readMatrix(new Array(width).fill(undefined), count / width, cell, variable, options, [
    `read a NumPy array of type ${type}`,
  ]);
}

/** Bytes read as the wrong type give wild exponents or NaNs. Draws span a few dozen powers of ten at most. */
function isPlausible(bytes: Uint8Array, type: string, littleEndian: boolean): boolean {
  const [size, get] = [Number(type[1]), GETTERS.get(type) as Getter];
  const sizes = Array.from({ length: Math.min(500, Math.floor(bytes.length / size)) }, (_, i) =>
    Math.log10(Math.abs(get(viewOf(bytes), i * size, littleEndian))),
  );
  const reach = size === 8 ? 40 : 7;
  return (
    bytes.length % size === 0 &&
    sizes.filter((log) => Math.abs(log) < reach || log === -Infinity).length > 0.9 * sizes.length
  );
}

/** Pairs of singles can pass for doubles, but the halves of doubles do not pass for singles, unless half are zero. */
export function readRaw(bytes: Uint8Array, variable: string): Samples {
  const view = viewOf(bytes);
  const lowHalvesAreZero =
    Array.from({ length: Math.min(200, bytes.length >> 3) }, (_, i) => view.getUint32(8 * i, true) << 3).filter(
      (half) => half === 0,
    ).length > Math.min(100, bytes.length >> 4);
  const forms = [
    ['f4', true, 'little-endian singles'],
    ['f8', true, 'little-endian doubles'],
    ['f8', false, 'big-endian doubles'],
  ] as const;
  const form = forms.slice(lowHalvesAreZero ? 1 : 0).find(([type, little]) => isPlausible(bytes, type, little));
  if (!form) throw new Refusal('this is neither text nor plausible raw doubles: save the draws as text, CSV or npy');
  const [type, little, name] = form;
  const get = GETTERS.get(type) as Getter;
  return readMatrix(
    [undefined],
    bytes.length / Number(type[1]),
    (i) => get(view, i * Number(type[1]), little),
    variable,
    {},
    [`read raw ${name}`],
  );
}
