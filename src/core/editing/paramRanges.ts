// What the name of a param suggests for its value, and a range for its slider.

const LOCATION = /^(mu|μ|mean|loc|location|shift|x_?0)(_?\d)?$/;
const USUAL_VALUES: [RegExp, number][] = [[LOCATION, 0], [/^(p|q|w|rho|ρ|prob)$/, 0.5], [/^[nN]$/, 10], [/^((x_?)?min|lo|low|lower|left)$/, 1], [/^(b|beta|β|(x_?)?max|hi|high|upper|right)$/, 3]]; // prettier-ignore

export const usualValue = (name: string): number | undefined =>
  USUAL_VALUES.find(([pattern]) => pattern.test(name))?.[1];

const rounded = (x: number): number => Number(x.toPrecision(2));

/** The widest of a few ranges about a value at whose ends the model holds. Its ends may both be the value. */
export function rangeAround(
  { name, value, isWhole }: { name: string; value: number; isWhole: boolean },
  holdsAt: (x: number) => boolean,
): [number, number] {
  const reach = Math.max(5, rounded(Math.abs(value) / 2));
  const shifts = [reach, 1, 0.9, 0.5];
  const [lows, highs] =
    value <= 0 || (LOCATION.test(name) && holdsAt(-reach))
      ? [-1, 1].map((side) => shifts.map((shift) => Number((value + side * shift).toPrecision(6))))
      : [[value / 10, value / 2, 1, 0.9 * value].map(rounded), [5 * value, 0.99, 2 * value, 1.2 * value].map(rounded)];
  const whole = isWhole ? Math.ceil : (x: number): number => x;
  const low = lows.map(whole).find((x) => x < value && holdsAt(x)) ?? value;
  const high = highs.map(whole).find((x) => x > value && holdsAt(x)) ?? value;
  return [low, high];
}
