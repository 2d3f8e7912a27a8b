// Doubles or singles with no header.
import { Refusal } from '../../base/diagnostics';
import { numbersIn, sizeOf, viewOf, type NumberType } from './bytes';
import { vectorTable, type Contents } from './tables';

const FORMS = [
  ['f4', true, 'little-endian singles'],
  ['f8', true, 'little-endian doubles'],
  ['f8', false, 'big-endian doubles'],
] as const;

/** Bytes read as the wrong type give wild exponents or NaNs. Draws span a few dozen powers of ten at most. */
function isPlausible(bytes: Uint8Array, type: NumberType, littleEndian: boolean): boolean {
  const [size, numberAt] = [sizeOf(type), numbersIn(bytes, type, littleEndian)];
  const sizes = Array.from({ length: Math.min(500, Math.floor(bytes.length / size)) }, (_, i) =>
    Math.log10(Math.abs(numberAt(i * size))),
  );
  const reach = size === 8 ? 40 : 7;
  return (
    bytes.length % size === 0 &&
    sizes.filter((log) => Math.abs(log) < reach || log === -Infinity).length > 0.9 * sizes.length
  );
}

/** Pairs of singles can pass for doubles, but the halves of doubles do not pass for singles, unless half are zero. */
export function rawContents(bytes: Uint8Array): Contents {
  const view = viewOf(bytes);
  const lowHalvesAreZero =
    Array.from({ length: Math.min(200, bytes.length >> 3) }, (_, i) => view.getUint32(8 * i, true) << 3).filter(
      (half) => half === 0,
    ).length > Math.min(100, bytes.length >> 4);
  const form = FORMS.slice(lowHalvesAreZero ? 1 : 0).find(([type, little]) => isPlausible(bytes, type, little));
  if (!form) throw new Refusal('this is neither text nor plausible raw doubles: save the draws as text, CSV or npy');
  const [type, little, name] = form;
  const [size, numberAt] = [sizeOf(type), numbersIn(bytes, type, little)];
  return { format: `raw ${name}`, tables: [vectorTable([], bytes.length / size, (i) => numberAt(i * size))] };
}
