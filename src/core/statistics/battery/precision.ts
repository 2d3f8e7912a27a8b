// The precision at which values were printed or held. Each value stands for the cell of numbers that round to it.
import { roundingInterval } from '../../numerics/doubles';

export interface Precision {
  /** Empty for full doubles. */
  label: string;
  /** How far a value's cell reaches toward zero, and away from it. */
  reach(x: number): [inward: number, outward: number];
}

const MOST_LOOKED_AT = 20_000;
const MOST_DIGITS = 13;

export function precisionOf(values: Float64Array): Precision {
  const step = Math.ceil(values.length / MOST_LOOKED_AT);
  const looked = Array.from({ length: Math.ceil(values.length / step) }, (_, i) => {
    const x = values[i * step];
    const [mantissa, exponent] = Math.abs(x).toExponential().split('e');
    const length = mantissa.replace('.', '').length;
    return { x, length, places: length - 1 - Number(exponent) };
  });
  const digits = Math.max(1, ...looked.map(({ length }) => length));
  const decimals = Math.max(0, ...looked.map(({ places }) => places));
  const isSingle = looked.every(({ x, length }) => Number(Math.fround(x).toPrecision(length)) === x);
  const isExactSingle = looked.every(({ x }) => Math.fround(x) === x);
  const unitOf = (size: number): number => 10 ** (Math.floor(Math.log10(size)) + 1 - digits);
  // Both readings fit the values, but one of them has filled its last place in most of them.
  const fullDigits = looked.filter(({ length }) => length === digits).length;
  const fullDecimals = looked.filter(({ places }) => places === decimals).length;
  const isFixed = fullDecimals >= fullDigits || decimals === 0;
  const single = isSingle && digits > 6 && decimals > 0;
  if (digits > MOST_DIGITS && !single && !(isFixed && decimals <= MOST_DIGITS))
    return { label: '', reach: () => [0, 0] };
  const printed = isFixed
    ? decimals
      ? `${decimals} decimal${decimals > 1 ? 's' : ''}`
      : 'whole numbers'
    : `${digits} significant digits`;
  return {
    label: single && (isExactSingle || digits > 7) ? 'single precision' : printed,
    reach(x) {
      const size = Math.abs(x);
      const least = single ? 2 ** (Math.floor(Math.log2(size)) - 24) : 0;
      const [inward, outward] = isFixed
        ? [10 ** -decimals, 10 ** -decimals]
        : [unitOf(size * (1 - 1e-14)), unitOf(size * (1 + 1e-14))];
      return [Math.max(inward / 2, least), Math.max(outward / 2, least)];
    },
  };
}

/** The numbers (from, to] that x stands for. */
export function cellOf({ label, reach }: Precision, x: number): [number, number] {
  const [from, to] = roundingInterval(x);
  if (!label) return [from, to];
  const [inward, outward] = reach(x);
  return [Math.min(from, x - (x < 0 ? outward : inward)), Math.max(to, x + (x < 0 ? inward : outward))];
}
