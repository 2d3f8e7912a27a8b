import { METER } from '../base/budget';
import { type Diagnostic, type Span } from '../base/diagnostics';
import { formatBound, formatInterval, formatNumber, listInWords, withError } from '../base/format';
import { errorWarnings } from '../laws/common/accuracy';
import { describeTail, type Tail } from '../laws/common/features';
import type { Atom, Bounded, Law, Moment } from '../laws/common/law';
import { boundedMomentsOf, momentsOf } from '../laws/common/moments';
import { errorOfMasses, innerEndOf, statedAtoms, statedCdf, statedQuantile } from '../laws/common/stated';
import { derivationInWords } from '../model/truth/derivation';
import { Program, type ModelRequest } from '../sampling/program';
import { Plan } from '../sampling/plan';
import { warningsIn, type Setup } from '../sampling/setup';
import { dataWarnings, readingsOf, type Reading } from './data';
import { membersOf, memberWarnings, type Member } from './members';

interface DescribeRequest extends ModelRequest {
  cdf?: number[];
  quantile?: number[];
}

interface Features {
  modes: number[];
  poles: number[];
  jumps: number[];
  tails: [Tail, Tail];
}

interface Description extends Partial<Features> {
  variable: string;
  /** Left out where it is not known, as of some mixtures. */
  support?: readonly [number, number];
  /** Of a model with `given`, if it could be worked out. */
  conditionProbability?: number;
  /** The logarithm of the integral or sum as typed, and c, one over that integral. */
  logMass: number;
  constant: number;
  /** Null where none exists, and left out where it could not be worked out. */
  mean?: number | null;
  variance?: number | null;
  cdf: number[];
  quantile: number[];
  /** How far each of those numbers may be off, and any one atom's mass. */
  errors: {
    mean?: number;
    variance?: number;
    conditionProbability?: number;
    cdf: number[];
    quantile: number[];
    atoms: number;
  };
  atoms: Atom[];
  /** How the law was found, unless it was typed. */
  derivation?: string;
  /** What was read of each file that the model names. */
  data: Reading[];
  /** What came of each "with" and "fit". */
  members: Member[];
  warnings: string[];
}

export function featuresOf(law: Law): Features | undefined {
  if (!law.shape || !law.tails) return undefined;
  const { modes, poles, jumps } = law.shape();
  return { modes, poles, jumps, tails: law.tails() };
}

/** What the analysis found, a phrase for each kind of thing. */
export function featuresInWords(
  { modes = [], poles = [], jumps = [], tails }: Partial<Features>,
  name: string,
): string[] {
  const places = (noun: string, at: number[]): string[] => {
    const shown = at.map((x) => formatNumber(x));
    if (at.length > 4) return [`${at.length} ${noun}s from ${shown[0]} to ${shown.at(-1)}`];
    return at.length ? [`${noun}${at.length > 1 ? 's' : ''} at ${listInWords(shown)}`] : [];
  };
  const [left, right] = (tails ?? []).map((tail) => (tail.kind === 'bounded' ? '' : describeTail(tail, name)));
  const ends =
    left && left === right ? [`both tails ${left}`] : [left && `left tail ${left}`, right && `right tail ${right}`];
  return [...places('mode', modes), ...places('pole', poles), ...places('jump', jumps), ...ends.filter(Boolean)];
}

/** Those of the fixed laws behind the subject, and those of a method that was set up. */
export function warningsOf({ program, focus }: Plan, setup?: Setup, wanted?: string): Diagnostic[] {
  const at = (span: Span | undefined, messages: readonly string[]): Diagnostic[] =>
    messages.map((message) => ({ message, span }));
  return [
    ...program.roots().flatMap((root) => at(root.span, program.warningsOf(root, wanted))),
    ...program.model.warnings,
    ...dataWarnings(program),
    ...memberWarnings(program),
    ...at((focus?.method ?? focus)?.span, warningsIn(setup)),
  ];
}

/** Those, and whatever the subject's true law adds. */
export function warningsWithTruth(plan: Plan, setup?: Setup): Diagnostic[] {
  const { subject } = plan.program;
  const [own, { span }] = [warningsOf(plan, setup, setup ? undefined : subject), plan.program.definitionOf(subject)];
  const { law, doubt, derivation } = plan.truth();
  const more = [
    ...(law?.warnings ?? []),
    // A typed law has warned of its own error.
    ...(derivation?.kind === 'draw' || law?.warnings.length ? [] : errorWarnings(law?.error)),
    ...(doubt ? [doubt] : []),
  ].filter((message) => !own.some((each) => each.message === message));
  return [...own, ...more.map((message) => ({ message, span }))];
}

/** Of the subject's own formula or weights, joint ones included. A law that is derived has mass 1. */
export function logMassOf({ program }: Plan): number {
  const definition = program.definitionOf(program.subject);
  if (definition.kind !== 'draw' || program.parentsOf(definition).length > 0) return 0;
  if (definition.marginals || ['own', 'numbers', 'quantile'].includes(definition.distribution.kind)) return 0;
  return program.rootLaw(definition, program.subject).logMass;
}

/** About a second, for all the values that a table knows too roughly. */
const MOST_REFINING = 1e6;

/** A probability with fewer than three right digits is warned of, unless it has left the range of doubles. */
const isRough = ({ value, error }: Bounded): boolean => error > 1e-3 * value && error > 1e-290;

/** What is known of a moment that is not given, if that is at least its first digit. */
const roughly = (moment: Moment): string =>
  moment && moment.error < 0.1 * Math.abs(moment.value)
    ? `: it is ${withError(moment.value, moment.error)}`
    : ', so it is not given';

function looseEndInWords(law: Law, name: string, side: number, bound: number): string {
  const ends = [bound, innerEndOf(law, side)].sort((a, b) => a - b);
  return `the ${side ? 'upper' : 'lower'} end of the support of ${name} is known only to lie in ${formatInterval(ends[0], ends[1])}`;
}

export function describe(request: DescribeRequest, plan = new Plan(Program.of(request))): Description {
  const law = plan.law();
  const { subject } = plan.program;
  const { chance, chanceError, derivation } = plan.truth();
  const logMass = logMassOf(plan);
  const bounded = boundedMomentsOf(law);
  const moments = momentsOf(law, bounded);
  const end = METER.units + MOST_REFINING;
  const cdf = (request.cdf ?? []).map((x) => statedCdf(law, x, end - METER.units));
  const quantile = (request.quantile ?? []).map((p) => statedQuantile(law, p, end - METER.units));
  const unknown = (['mean', 'variance'] as const).find((name) => moments[name] === undefined);
  const shortfalls = [
    ...(unknown && derivation?.kind !== 'draw'
      ? [`the ${unknown} could not be worked out to five digits${roughly(bounded[unknown])}`]
      : []),
    ...cdf.flatMap((each, i) =>
      isRough(each)
        ? [
            `P(${subject} <= ${formatNumber(request.cdf?.[i] ?? NaN)}) is known only to within ${formatBound(each.error)}`,
          ]
        : [],
    ),
    ...(request.quantile ?? []).flatMap((p, i) =>
      (p === 0 || p === 1) && quantile[i].error > 0 ? [looseEndInWords(law, subject, p, quantile[i].value)] : [],
    ),
  ];
  const errorOf = (name: 'mean' | 'variance'): number | undefined =>
    typeof moments[name] === 'number' ? bounded[name]?.error : undefined;
  return {
    variable: subject,
    support: law.isSupportLoose ? undefined : law.convexSupport?.(),
    conditionProbability: chance,
    logMass,
    constant: Math.exp(-logMass),
    ...moments,
    ...featuresOf(law),
    cdf: cdf.map(({ value }) => value),
    quantile: quantile.map(({ value }) => value),
    errors: {
      mean: errorOf('mean'),
      variance: errorOf('variance'),
      conditionProbability: chanceError,
      atoms: errorOfMasses(law),
      cdf: cdf.map(({ error }) => error),
      quantile: quantile.map(({ error }) => error),
    },
    atoms: statedAtoms(law),
    derivation: derivation && derivationInWords(derivation),
    data: readingsOf(plan.program.model),
    members: membersOf(plan.program),
    warnings: [...new Set([...warningsWithTruth(plan).map(({ message }) => message), ...shortfalls])],
  };
}
