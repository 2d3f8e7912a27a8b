// Simple mistakes that would explain a failed sample.
import { unlessRefused } from '../../base/diagnostics';
import { formatNumber } from '../../base/format';
import { constant } from '../../functions/tree';
import type { FamilyDistribution } from '../../language/model';
import { constantValue, type Bindings } from '../../language/resolve';
import { fixedLaw } from '../../model/fixedLaw';
import { evenPoints, roundest } from '../../numerics/doubles';
import type { TestInput } from './test';

type Cdf = (x: number) => number;
type Mistake = [message: string, cdf: Cdf | undefined];

/** Whether the draws' CDF stays within the 99.9% band of Kolmogorov around `cdf`. */
function fits({ sorted, cells }: TestInput, cdf: Cdf): boolean {
  const n = sorted.length;
  // 2 exp(-2 × 3.8) = 0.001
  const band = Math.sqrt(3.8 / n);
  return evenPoints(0, n - 1, 100)
    .map(Math.round)
    .every((rank) => {
      const [from, to] = cells.of(sorted[rank]);
      return cdf(to) >= (rank + 1) / n - band && cdf(from) <= rank / n + band;
    });
}

const CONFUSIONS: Record<string, [taken: string, (value: number) => number][]> = {
  sd: [['a variance', Math.sqrt], ['a variance and squared', (v) => v * v]],
  sigma: [['a variance', Math.sqrt]],
  variance: [['the standard deviation', (v) => v * v]],
  rate: [['a scale or mean', (v) => 1 / v]],
  scale: [['a rate', (v) => 1 / v]],
  mean: [['a rate', (v) => 1 / v]],
  p: [['the chance of failure', (v) => 1 - v]],
}; // prettier-ignore

function parameterMistakes(name: string, distribution: FamilyDistribution, bindings: Bindings): Mistake[] {
  const values = distribution.args.map(({ formula }) => constantValue(formula, bindings, 'a parameter'));
  const cdfAt = (others: number[]): Cdf | undefined => {
    const args = distribution.args.map((arg, i) => ({ ...arg, formula: constant(others[i]) }));
    const law = unlessRefused(() => fixedLaw({ ...distribution, args }, name, bindings));
    return law && ((x) => law.cdf(x));
  };
  const confused = distribution.args.flatMap((arg, i) =>
    (CONFUSIONS[arg.name] ?? []).map(([taken, change]): Mistake => {
      const other = change(values[i]);
      return [
        `they fit ${arg.name} = ${formatNumber(other)}: the ${arg.name}, ${formatNumber(values[i])}, seems to have been taken for ${taken}`,
        cdfAt(values.with(i, other)),
      ];
    }),
  );
  return values.length === 2
    ? [...confused, ['they fit the law with its two parameters swapped', cdfAt(values.toReversed())]]
    : confused;
}

function affineMistakes(input: TestInput): Mistake[] {
  const { law, sorted } = input;
  const [ours, theirs] = [(p: number) => law.quantile(p), (p: number) => sorted[Math.floor(p * sorted.length)]].map(
    (at) => [0.1, 0.5, 0.9].map(at),
  );
  const moved =
    (shift: number, scale: number): Cdf =>
    (x) =>
      law.cdf((x - shift) / scale);
  const tidy = (value: number, cdf: (value: number) => Cdf): number =>
    roundest(value, (candidate) => fits(input, cdf(candidate)));
  const shift = tidy(theirs[1] - ours[1], (by) => moved(by, 1));
  const shifted: Mistake = [`they fit the law shifted by ${formatNumber(shift, 4)}`, moved(shift, 1)];
  const factor = (theirs[2] - theirs[0]) / (ours[2] - ours[0]);
  if (law.lattice || !(factor > 0)) return [shifted];
  const size = (points: number[]): number => points.reduce((total, x) => total + Math.abs(x), 0);
  const scale = tidy(size(theirs) / size(ours), (by) => moved(0, by));
  const offset = theirs[1] - factor * ours[1];
  return [
    shifted,
    [`they fit the law scaled by ${formatNumber(scale, 4)}`, moved(0, scale)],
    [
      `they fit the law scaled by ${formatNumber(factor, 3)} and then shifted by ${formatNumber(offset, 3)}`,
      moved(offset, factor),
    ],
  ];
}

/** The simplest mistake under which the draws fit, if they plainly do not as they are. */
export function mistakeBehind(
  input: TestInput,
  family: FamilyDistribution | undefined,
  bindings: Bindings,
): string | undefined {
  const { law, name } = input;
  if (fits(input, (x) => law.cdf(x))) return undefined;
  const below = (x: number): number => law.cdf(x) - law.massAt(x);
  const signs: Mistake[] = [
    [`they fit |${name}|: the sign seems to be lost`, (x) => (x < 0 ? 0 : law.cdf(x) - below(-x))],
    [`they fit −${name}: the sign seems to be wrong`, (x) => 1 - below(-x)],
  ];
  const first = (mistakes: Mistake[]): string | undefined => mistakes.find(([, cdf]) => cdf && fits(input, cdf))?.[0];
  return first(signs) ?? first(family ? parameterMistakes(name, family, bindings) : []) ?? first(affineMistakes(input));
}
