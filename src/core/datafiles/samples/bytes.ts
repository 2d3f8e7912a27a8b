// What the readers of binary files share.

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export const startsWith = (bytes: Uint8Array, magic: string): boolean =>
  [...magic].every((letter, i) => bytes[i] === letter.charCodeAt(0));

export function concatenate(chunks: Iterable<Uint8Array>): Uint8Array {
  const parts = [...chunks];
  if (parts.length === 1) return parts[0];
  const bytes = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
  return bytes;
}

export function* slices(bytes: Uint8Array, length: number): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += length) yield bytes.subarray(at, at + length);
}

/** IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction. */
function fromHalf(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

/** By NumPy's codes: a kind, and a size in bytes. */
const GETTERS = {
  f8: (view, at, little) => view.getFloat64(at, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  f2: (view, at, little) => fromHalf(view.getUint16(at, little)),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  b1: (view, at) => view.getUint8(at),
} satisfies Record<string, (view: DataView, at: number, littleEndian: boolean) => number>;

export type NumberType = keyof typeof GETTERS;

export const isNumberType = (code: string): code is NumberType => Object.hasOwn(GETTERS, code);
export const sizeOf = (type: NumberType): number => Number(type[1]);

/** Gives the number that starts at an offset in `bytes`. */
export function numbersIn(bytes: Uint8Array, type: NumberType, littleEndian: boolean): (offset: number) => number {
  const [view, get] = [viewOf(bytes), GETTERS[type]];
  return (offset) => get(view, offset, littleEndian);
}
