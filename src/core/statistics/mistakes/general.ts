// Mistakes that any sampler can have: of sign, of a parameter, of place and of scale.
import { unlessRefused } from '../../base/diagnostics';
import { formatNumber } from '../../base/format';
import { constant } from '../../functions/tree';
import { constantValue } from '../../language/resolve';
import { convexSupportOf, type Law } from '../../laws/common/law';
import { fixedLaw } from '../../model/fixedLaw';
import { sum } from '../../numerics/doubles';
import { folded, moved } from './laws';
import { oncePerCheck, type Candidate, type Evidence, type Mistake } from './mistake';

const CONFUSIONS: Record<string, [taken: string, (value: number) => number][]> = {
  sd: [['a variance', Math.sqrt], ['a variance and squared', (v) => v * v]],
  sigma: [['a variance', Math.sqrt]],
  variance: [['the standard deviation', (v) => v * v]],
  rate: [['a scale or mean', (v) => 1 / v]],
  scale: [['a rate', (v) => 1 / v]],
  mean: [['a rate', (v) => 1 / v]],
  p: [['the chance of failure', (v) => 1 - v]],
}; // prettier-ignore

/** The parameters of a named family, and the candidate that has others in their place. */
function familyIn({ plan, input }: Evidence) {
  const { bindings } = plan.program;
  const distribution = plan.isDirect ? plan.focus?.distribution : undefined;
  if (distribution?.kind !== 'family') return undefined;
  return {
    names: distribution.args.map(({ name }) => name),
    values: distribution.args.map(({ formula }) => constantValue(formula, bindings, 'a parameter')),
    candidateAt(values: number[], message: string): Candidate[] {
      const args = distribution.args.map((arg, i) => ({ ...arg, formula: constant(values[i]) }));
      const law = unlessRefused(() => fixedLaw({ ...distribution, args }, input.name, bindings));
      return law ? [{ message, law }] : [];
    },
  };
}

/** Three quantiles of the law, and of the draws. An end of the support is the sharpest mark of all, where there is one. */
const marksOf = oncePerCheck(({ input: { law, sorted } }) => {
  const ends = convexSupportOf(law);
  const isSharp = ends.map((end) => Number.isFinite(end) && law.pdf(end) > 0);
  const levels = [isSharp[0] ? 0 : 0.1, 0.5, isSharp[1] ? 1 : 0.9];
  return {
    ours: levels.map((p) => (p === 0 ? ends[0] : p === 1 ? ends[1] : law.quantile(p))),
    theirs: levels.map((p) => sorted[Math.floor(p * (sorted.length - 1))]),
  };
});

const spreadOf = (marks: number[]): number => marks[2] - marks[0];

function shifted(evidence: Evidence): Candidate[] {
  const { input, bins } = evidence;
  const { ours, theirs } = marksOf(evidence);
  const lawAt = (shift: number): Law => moved(input.law, 1, shift);
  const start = theirs[1] - ours[1];
  const reach = spreadOf(ours) / 2;
  const candidate = (shift: number, shown: number): Candidate => ({
    message: `they fit the law shifted by ${formatNumber(shown)}`,
    law: lawAt(shift),
    fitted: 1,
  });
  if (input.law.lattice)
    return [start - 1, start, start + 1]
      .filter((shift) => shift !== 0 && Number.isInteger(shift))
      .map((shift) => candidate(shift, shift));
  const shift = bins.fit(lawAt, start - reach, start + reach, start);
  return [candidate(shift, bins.rounded(lawAt, shift))];
}

function scaled(evidence: Evidence): Candidate[] {
  const { input, bins } = evidence;
  const { ours, theirs } = marksOf(evidence);
  const lawAt = (scale: number): Law => moved(input.law, scale, 0);
  const start = sum(theirs.map(Math.abs)) / sum(ours.map(Math.abs));
  if (input.law.lattice || !(start > 0 && start < Infinity)) return [];
  const scale = bins.fit(lawAt, start / 2, 2 * start, start);
  return [
    { message: `they fit the law scaled by ${formatNumber(bins.rounded(lawAt, scale))}`, law: lawAt(scale), fitted: 1 },
  ];
}

/** What is fitted is where two marks go. Those are nearly independent, so a few turns at each are enough. */
const TURNS = 3;

function scaledAndShifted(evidence: Evidence): Candidate[] {
  const { input, bins } = evidence;
  const { ours, theirs } = marksOf(evidence);
  const reach = spreadOf(theirs) / 3;
  if (input.law.lattice || !(reach > 0 && spreadOf(ours) > 0)) return [];
  const scaleOf = (low: number, high: number): number => (high - low) / spreadOf(ours);
  const lawAt = (low: number, high: number): Law =>
    moved(input.law, scaleOf(low, high), low - scaleOf(low, high) * ours[0]);
  let [low, , high] = theirs;
  for (let turn = 0; turn < TURNS; turn++) {
    low = bins.fit((value) => lawAt(value, high), theirs[0] - reach, theirs[0] + reach, low);
    high = bins.fit((value) => lawAt(low, value), theirs[2] - reach, theirs[2] + reach, high);
  }
  const scale = scaleOf(low, high);
  const message = `they fit the law scaled by ${formatNumber(scale, 4)} and then shifted by ${formatNumber(low - scale * ours[0], 3)}`;
  return [{ message, law: lawAt(low, high), fitted: 2 }];
}

const FIXED_KINDS = ['sign-wrong', 'parameter-confused', 'parameters-swapped'];

export const GENERAL_MISTAKES: Mistake[] = [
  {
    kind: 'sign-lost',
    includes: ['sign-wrong'],
    candidates: ({ input: { name, law } }) => [
      { message: `they fit |${name}|: the sign seems to be lost`, law: folded(law) },
    ],
  },
  {
    kind: 'sign-wrong',
    candidates: ({ input: { name, law } }) => [
      { message: `they fit −${name}: the sign seems to be wrong`, law: moved(law, -1, 0) },
    ],
  },
  {
    kind: 'parameter-confused',
    candidates(evidence) {
      const family = familyIn(evidence);
      return (family?.names ?? []).flatMap((name, i) =>
        (CONFUSIONS[name] ?? []).flatMap(([taken, change]) => {
          const value = family?.values[i] ?? NaN;
          const message = `they fit ${name} = ${formatNumber(change(value))}: the ${name}, ${formatNumber(value)}, seems to have been taken for ${taken}`;
          return family?.candidateAt(family.values.with(i, change(value)), message) ?? [];
        }),
      );
    },
  },
  {
    kind: 'parameters-swapped',
    candidates(evidence) {
      const family = familyIn(evidence);
      return family?.values.length === 2
        ? family.candidateAt(family.values.toReversed(), 'they fit the law with its two parameters swapped')
        : [];
    },
  },
  { kind: 'shifted', includes: FIXED_KINDS, candidates: shifted },
  { kind: 'scaled', includes: FIXED_KINDS, candidates: scaled },
  { kind: 'scaled-and-shifted', includes: [...FIXED_KINDS, 'shifted', 'scaled'], candidates: scaledAndShifted },
];
