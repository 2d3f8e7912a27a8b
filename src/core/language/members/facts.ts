// The members of a family that have a given mean, spread, mode or percentiles.
import { Refusal, unlessRefused } from '../../base/diagnostics';
import { formatNumber, listInWords } from '../../base/format';
import { lazy } from '../../base/lazy';
import type { Family, Parameter } from '../../families/family';
import { valueOf } from '../../formula/evaluate';
import { constant } from '../../functions/tree';
import { inverseCdf } from '../../laws/common/law';
import { boundedMomentsOf } from '../../laws/common/moments';
import { spacing } from '../../numerics/doubles';
import { solveLinear } from '../../numerics/matrices';
import { jacobianOf, newton, sizeOf } from '../../numerics/newton';
import type { Fact } from '../model';
import { isPlace, isWhole, type Extent, type FreeParameters } from './freeParameters';
import { closedMembersOf, memberOf, movingParameters, standardValues, supportsOf, templateFunction } from './laws';

type Known = Pick<Fact, 'kind' | 'level'>;
type Stated = Fact & { value: number };

const isSpread = ({ kind }: Known): boolean => kind === 'sd' || kind === 'variance';

/** For a member's parameters: the value of any fact, or NaN if it has none. Closed forms come before an analysis. */
function factsOf(family: Family): (values: number[]) => (fact: Known) => number {
  const [locationOf, scaleOf] = (family.locationScale ?? ['0', '1']).map((each) => templateFunction(family, each));
  const moments = family.moments?.map((each) => templateFunction(family, each));
  return (values) => {
    if (!supportsOf(family)(values)) return () => NaN;
    const [location, scale] = [locationOf(values), scaleOf(values)];
    const standard = lazy(() =>
      unlessRefused(() => memberOf(family, standardValues(family, values.map(constant)).map(valueOf))),
    );
    const analysedMoments = lazy(() => {
      const law = standard();
      return law && unlessRefused(() => boundedMomentsOf(law));
    });
    const variance = (): number => moments?.[1](values) ?? scale ** 2 * (analysedMoments()?.variance?.value ?? NaN);
    return ({ kind, level = NaN }) => {
      if (kind === 'sd') return Math.sqrt(variance());
      if (kind === 'variance') return variance();
      if (kind === 'mean') return moments?.[0](values) ?? location + scale * (analysedMoments()?.mean?.value ?? NaN);
      const closed = kind === 'percentile' ? closedMembersOf(family)?.(values) : undefined;
      if (closed) return closed.inverse(Math.min(level, 1 - level), level > 0.5);
      const law = standard();
      if (law?.kind !== 'density') return NaN;
      if (kind === 'percentile') return location + scale * inverseCdf(law, level);
      const { modes } = law.shape();
      return modes.length === 1 ? location + scale * modes[0] : NaN;
    };
  };
}

function extentOf(facts: Stated[], typed: number[]): Extent {
  const stated = facts.flatMap((fact) => (isSpread(fact) ? [] : [fact.value]));
  const places = [...stated, ...typed].sort((a, b) => a - b);
  const [low = 0, high = 0] = [places[0], places.at(-1)];
  const width = facts.find(isSpread);
  const sd = width && (width.kind === 'sd' ? width.value : Math.sqrt(width.value));
  const spread = sd ?? ((high - low) / 2 || Math.abs(low) / 2 || 1);
  return { low, centre: places.length > 0 ? low / 2 + high / 2 : spread, high, spread };
}

/** A fact on a scale on which it moves about evenly with the coordinates: in logs, if it must be positive. */
function scaleFor({ support, parameters }: Family, fact: Known, { spread }: Extent): (x: number) => number {
  if (isSpread(fact)) return Math.log;
  const isPositive =
    support[0] === '0' || parameters.some(({ name, rule }) => name === support[0] && rule === 'positive');
  if (!isPositive) return (x) => x / spread;
  return support[1] === '1' ? (x) => Math.log(x / (1 - x)) : Math.log;
}

/**
 * What is left of the equations at a solution. A mode is a flat place, so it is found to half of the digits. A narrow law
 * far from zero is placed only as finely as doubles are spaced there.
 */
function toleranceOf(facts: Known[], { centre, spread }: Extent): number {
  const rounding = Math.min(1e-4, (4 * spacing(centre)) / spread);
  return Math.max(rounding, facts.some(({ kind }) => kind === 'mode') ? 1e-6 : 1e-9);
}

/** Facts that move by less than this with a unit step of some coordinates do not fix them. */
const LEAST_SLOPE = 1e-6;
/** The best of the starts that are followed. */
const MOST_STARTS = 4;

function checkFacts({ family, parameters }: FreeParameters, facts: Stated[]): void {
  for (const fact of facts) {
    const { word, value, formula } = fact;
    if (!Number.isFinite(value) || (isSpread(fact) && value <= 0))
      throw new Refusal(
        `the ${word} must be ${isSpread(fact) ? 'positive and ' : ''}finite, but it is ${formatNumber(value)}`,
        formula.span,
      );
    if (family.discrete && (fact.kind === 'mode' || fact.kind === 'percentile'))
      throw new Refusal(
        `${family.name} is discrete, so many of its members have the same ${fact.kind}: give its mean, sd or variance`,
        formula.span,
      );
    const lower = facts.find(({ level = NaN, value: other }) => level < (fact.level ?? NaN) && other >= value);
    if (lower) throw new Refusal(`no member has these percentiles: ${word} must lie above ${lower.word}`, formula.span);
  }
  const whole = parameters.find(isWhole);
  if (whole && !family.moments)
    throw new Refusal(
      `the ${whole.name} of ${family.name} is a whole number, which facts cannot pick: give it in brackets`,
    );
}

/** A count that comes out within rounding of a whole number is that number. */
function withWholeCounts({ family, parameters }: FreeParameters, free: number[], inWords: string): number[] {
  return free.map((value, j) => {
    if (!isWhole(parameters[j])) return value;
    if (Math.abs(value - Math.round(value)) <= 1e-7 * Math.max(1, Math.abs(value))) return Math.round(value);
    throw new Refusal(
      `no ${family.name} has ${inWords}: its ${parameters[j].name} would be ${formatNumber(value)}, which is not whole`,
    );
  });
}

/** The parameters of each, from the lightest tails to the heaviest. There is at least one, or it refuses. */
export function membersWith(free: FreeParameters, facts: Stated[]): number[][] {
  const { family } = free;
  checkFacts(free, facts);
  const typed = free.completed(free.places.map(() => NaN));
  const extent = extentOf(
    facts,
    typed.filter((value, i) => isPlace(family.parameters[i]) && Number.isFinite(value)),
  );
  const { valuesAt, starts } = free.over(extent);
  const factsFor = factsOf(family);
  const scales = facts.map((fact) => scaleFor(family, fact, extent));
  const residuals = (t: number[]): number[] => {
    const factOf = factsFor(free.completed(valuesAt(t)));
    return facts.map((fact, i) => scales[i](factOf(fact)) - scales[i](fact.value));
  };
  const ranked = starts
    .map((t) => ({ t, size: sizeOf(residuals(t)) }))
    .filter(({ size }) => size < Infinity)
    .sort((a, b) => a.size - b.size);
  // A moment beside a percentile or the mode often fits a second member, with a far heavier tail.
  const mayHaveSeveral = new Set(facts.map(({ kind }) => kind === 'percentile' || kind === 'mode')).size > 1;
  const isShape = ({ name }: Parameter): boolean => !movingParameters(family).some((names) => names.has(name));
  const best = mayHaveSeveral && ranked.length > 0 ? ranked[0].t : [];
  const further = best.flatMap((own, j) =>
    isShape(free.parameters[j]) ? [best.with(j, own + 2), best.with(j, own - 3)] : [],
  );
  const tolerance = toleranceOf(facts, extent);
  const solutions: number[][] = [];
  const follow = (start: number[]): void => {
    const found = newton(residuals, start, Math.sqrt(tolerance / 10), tolerance / 1000);
    const isNew = solutions.every((t) => sizeOf(t.map((each, j) => each - found.x[j])) > 1e-3);
    if (sizeOf(found.residuals) <= tolerance && isNew) solutions.push(found.x);
  };
  for (const { t } of ranked.slice(0, MOST_STARTS)) if (solutions.length === 0) follow(t);
  further.forEach(follow);
  const inWords = listInWords(facts.map(({ word, value }) => `${word} = ${formatNumber(value, 12)}`));
  if (solutions.length === 0) throw new Refusal(`no ${family.name} has ${inWords}, as far as a search can find`);
  const fixed = solutions.filter((t) => solveLinear(jacobianOf(residuals, t, 0.01), t, LEAST_SLOPE));
  if (fixed.length === 0)
    throw new Refusal(
      `${inWords} ${facts.length > 1 ? 'do' : 'does'} not single out one ${family.name}: give another kind of fact`,
    );
  const members = fixed.map((t) => free.completed(withWholeCounts(free, valuesAt(t), inWords)));
  const reachOf = (values: number[]): number => {
    const [far, high, low] = [0.9999, 0.75, 0.25].map((level) => factsFor(values)({ kind: 'percentile', level }));
    return (far - low) / (high - low);
  };
  return members.length > 1 ? members.sort((a, b) => reachOf(a) - reachOf(b)) : members;
}
