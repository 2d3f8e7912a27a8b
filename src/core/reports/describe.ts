import { unlessRefused, type Diagnostic, type Span } from '../base/diagnostics';
import { formatNumber, listInWords } from '../base/format';
import { DensityLaw } from '../laws/density/densityLaw';
import { describeTail, type Tail } from '../laws/density/tails';
import { MixtureLaw } from '../laws/derived/mixtureLaw';
import { momentsOf, quantileOf, type Atom, type Law } from '../laws/law';
import type { Built } from '../samplers/method';
import { Plan } from '../sampling/plan';
import { Program, type ModelRequest } from '../model/program';

export interface DescribeRequest extends ModelRequest {
  cdf?: number[];
  quantile?: number[];
}

export interface Features {
  modes: number[];
  poles: number[];
  jumps: number[];
  tails: [Tail, Tail];
}

export interface Description extends Partial<Features> {
  variable: string;
  /** Not known of a mixture. */
  support?: readonly [number, number];
  /** The logarithm of the integral or sum as typed, and c, one over that integral. */
  logMass: number;
  constant: number;
  /** Null where none exists, and left out where it could not be worked out. */
  mean?: number | null;
  variance?: number | null;
  cdf: number[];
  quantile: number[];
  atoms: Atom[];
  warnings: string[];
}

export function featuresOf(law: Law): Features | undefined {
  if (!(law instanceof DensityLaw)) return undefined;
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

/** The variables behind the subject whose laws are fixed. */
function fixedLaws({ program }: Plan): { law: Law; span: Span }[] {
  const roots = program
    .statementsFor([program.subject])
    .filter((each) => each.kind === 'draw' && program.parentsOf(each).length === 0);
  return roots.map(({ targets, span }) => ({ law: program.variableOf(targets[0].name).lawGiven([]), span }));
}

export function warningsOf(plan: Plan, built?: Pick<Built, 'warnings'>): Diagnostic[] {
  const sources = [...fixedLaws(plan), { law: built, span: plan.focus?.method?.span }];
  return sources.flatMap(({ law, span }) => (law?.warnings ?? []).map((message) => ({ message, span })));
}

/** Of the subject's own formula or weights, joint ones included. A law that is derived has mass 1. */
export function logMassOf({ program }: Plan): number {
  const definition = program.definitionOf(program.subject);
  if (definition.kind !== 'draw' || program.parentsOf(definition).length > 0) return 0;
  const law = program.variableOf(program.subject, [program.subject]).lawGiven([]);
  return 'logMass' in law ? Number(law.logMass) : 0;
}

export function describe(request: DescribeRequest, plan = new Plan(Program.of(request))): Description {
  const law = plan.law();
  const logMass = logMassOf(plan);
  return {
    variable: plan.program.subject,
    support: law instanceof MixtureLaw ? undefined : law.support,
    logMass,
    constant: Math.exp(-logMass),
    // A mixture's moments have only a few digits, and come far sooner from its quicker law.
    ...(law instanceof MixtureLaw ? unlessRefused(() => momentsOf(plan.truth().law ?? law)) : momentsOf(law)),
    ...featuresOf(law),
    cdf: (request.cdf ?? []).map((x) => law.cdf(x)),
    quantile: (request.quantile ?? []).map((p) => quantileOf(law, p)),
    atoms: law.atoms(),
    warnings: warningsOf(plan).map(({ message }) => message),
  };
}
