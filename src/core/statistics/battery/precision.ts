// The precision at which values were printed or held. Each value stands for its cell: the numbers that round to it.
import { plural } from '../../base/format';
import { spacing, TINY } from '../../numerics/doubles';

/** A binary floating-point format. */
interface Format {
  label: string;
  /** Of the significand, the leading one included. */
  bits: number;
  leastNormal: number;
  /** The step of the uniforms from which such values are usually made. No test may look closer in probability. */
  resolution: number;
}

const DOUBLE: Format = { label: '', bits: 53, leastNormal: TINY, resolution: 2 ** -52 };
/** NumPy's single-precision uniforms have had 23 and 24 bits. Halves are rounded from singles. */
const SINGLE: Format = { label: 'single precision', bits: 24, leastNormal: 2 ** -126, resolution: 2 ** -23 };
const HALF: Format = { label: 'half precision', bits: 11, leastNormal: 2 ** -14, resolution: 2 ** -23 };

export interface Precision {
  /** Empty for full doubles. */
  label: string;
  format: Format;
  /** The numbers (from, to] that x stands for. */
  cellOf(x: number): [number, number];
  /** A full double as these values would hold it. */
  round(x: number): number;
}

/** The gap from |x| to the next larger number of a format. */
export const unitInLastPlace = ({ bits, leastNormal }: Format, x: number): number =>
  2 ** (Math.floor(Math.log2(Math.max(Math.abs(x), leastNormal))) + 1 - bits);

/** So many values show every digit that is in use. */
const MOST_LOOKED_AT = 20_000;
/** A value of more digits is treated as a full double, whose own errors are of that size. */
const MOST_DIGITS = 13;
/** Just inside a power of 2 or 10, where the step toward zero is the smaller one. */
const INWARD = 1 - 1e-14;

interface Printed {
  x: number;
  /** Significant digits, and digits after the point, in the shortest text for x. */
  length: number;
  places: number;
}

function printed(x: number): Printed {
  const [mantissa, exponent] = Math.abs(x).toExponential().split('e');
  const length = mantissa.replace('.', '').length;
  return { x, length, places: length - 1 - Number(exponent) };
}

function formatOf(looked: Printed[], digits: number, decimals: number): Format {
  if (decimals === 0) return DOUBLE;
  // Short binary fractions also fit in 11 bits, but only a rounded value has its last bit set half of the time.
  const steps = looked.map(({ x }) => x / unitInLastPlace(HALF, x));
  if (
    steps.every(Number.isInteger) &&
    steps.filter((k) => k % 2).length > steps.filter(Boolean).length / 3 &&
    digits > 6
  )
    return HALF;
  // Any decimal of six digits survives a round trip through a single, so that would show nothing.
  // A single often lies exactly half way between two decimals, and printers break that tie either way.
  const isSingle = ({ x, places }: Printed): boolean => Math.abs(Math.fround(x) - x) <= 0.50001 * 10 ** -places;
  return digits > 6 && looked.every(isSingle) ? SINGLE : DOUBLE;
}

export function precisionOf(values: Float64Array): Precision {
  const step = Math.ceil(values.length / MOST_LOOKED_AT);
  const looked = Array.from({ length: Math.ceil(values.length / step) }, (_, i) => printed(values[i * step]));
  const digits = Math.max(1, ...looked.map(({ length }) => length));
  const decimals = Math.max(0, ...looked.map(({ places }) => places));
  const format = formatOf(looked, digits, decimals);
  // A fixed number of decimals and one of digits both fit the values. The true one has filled its last place more often.
  // Zero and the powers of ten tell nothing, since rounding of either kind ends in them.
  const telling = looked.filter(({ x, length }) => length > 1 || /^[2-9]/.test(Math.abs(x).toExponential()));
  const isFixed =
    decimals === 0 ||
    telling.filter(({ places }) => places === decimals).length >=
      telling.filter(({ length }) => length === digits).length;
  if (format === DOUBLE && (isFixed ? Math.min(digits, decimals) : digits) > MOST_DIGITS)
    return { label: '', format, cellOf: (x) => [x - spacing(x), x + spacing(x)], round: (x) => x };

  const isExact = format !== DOUBLE && looked.every(({ x }) => Math.fround(x) === x);
  const lastDigit = (size: number): number =>
    isFixed ? 10 ** -decimals : 10 ** (Math.floor(Math.log10(size)) + 1 - digits);
  const text = isFixed ? (decimals ? plural(decimals, 'decimal') : 'whole numbers') : `${digits} significant digits`;
  return {
    label: format !== DOUBLE && (isExact || digits > 7) ? format.label : text,
    format,
    round(x) {
      const step = Math.max(lastDigit(Math.abs(x)), unitInLastPlace(format, x));
      // A division by a power of ten gives the very double that its decimal text would.
      return step < 1 ? Math.round(x / step) / Math.round(1 / step) || 0 : Math.round(x / step) * step;
    },
    cellOf(x) {
      // The shortest text of a single may lie anywhere in that single's cell.
      const isHeld = format !== DOUBLE && lastDigit(Math.abs(x)) < unitInLastPlace(format, x);
      const size = Math.abs(isHeld ? Math.fround(x) : x);
      const [inward, outward] = [size * INWARD, size / INWARD].map((side) =>
        Math.max(lastDigit(side) / 2, unitInLastPlace(format, side) / 2, spacing(side)),
      );
      return x < 0 ? [-size - outward, inward - size] : [size - inward, size + outward];
    },
  };
}
