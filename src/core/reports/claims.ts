// Judges `expect`: a claimed law is held, as typed, against the true one, or against draws where that is out of reach.
import { Refusal, unlessRefused, type Span } from '../base/diagnostics';
import { formatInterval, formatNumber } from '../base/format';
import { constant } from '../functions/tree';
import { within } from '../language/familyFunctions';
import type { Claim } from '../language/model';
import { supportOf } from '../language/resolve';
import type { Atom } from '../laws/common/law';
import type { FixedLaw } from '../laws/fixedLaw';
import { fixedLaw } from '../model/fixedLaw';
import type { Program } from '../sampling/program';
import { countUpTo, roundingInterval, sum } from '../numerics/doubles';
import { Plan } from '../sampling/plan';
import { chiSquare } from '../statistics/chiSquare';
import { firstDraws, pilotSample, sketchOf } from '../statistics/pilot';

export interface Judgement {
  variable: string;
  holds: boolean;
  /** Of the formula as typed. */
  integral?: number;
  message: string;
  span: Span;
}

/** It lets a constant that was typed to seven digits pass. */
const TOLERANCE = 1e-6;
/** Where the true law is out of reach: enough to see an error of about 0.003 in the CDF. */
const DRAWS = 400_000;
const FALSE_ALARM_RATE = 1e-4;
const CUTS = [0.001, 0.01, ...Array.from({ length: 19 }, (_, i) => (i + 1) / 20), 0.99, 0.999];

export const claimsOf = ({ model }: Program): Claim[] =>
  model.statements.filter(
    (statement): statement is Claim => statement.kind === 'expect' || statement.kind === 'compare',
  );

/** A formula after `expect` keeps its constant. All else is normalised. */
export function claimedLaw(
  { kind, distribution, target }: Claim,
  program: Program,
): { law: FixedLaw; integral: number } {
  const law = fixedLaw(distribution, target.name, program.bindings);
  return { law, integral: kind === 'expect' && distribution.kind === 'formula' ? Math.exp(law.logMass) : 1 };
}

interface Truth {
  cuts: number[];
  cdf(x: number): number;
  atoms: Atom[];
  isExact: boolean;
}

/** The CDF of a variable, from its law if possible, and otherwise that of its draws. */
function truthOf(plan: Plan, seed: number): Truth {
  const { law } = plan.truth();
  const isChained = plan.program.chainsBehind([plan.program.subject]).length > 0;
  const sketch = isChained && law?.cost === 'lookup' ? law : sketchOf(pilotSample(plan.independent(), seed));
  const cuts = CUTS.map((p) => roundingInterval(sketch.quantile(p))[1]);
  if (law) return { cuts, cdf: (x) => law.cdf(x), atoms: law.atoms(), isExact: true };
  const values = firstDraws(plan.independent(), DRAWS, seed);
  return { cuts, cdf: (x) => countUpTo(values, x) / DRAWS, atoms: sketchOf(values.sort()).atoms(), isExact: false };
}

/** Each cut costs a value of the true CDF, which may be an integral. */
const MOST_CUT_ATOMS = 20;
/** A share of an atom's place that is far more than its rounding. */
const BESIDE = 1e-9;

/** Cuts on both sides of a mixed law's heaviest atoms, which tell an atom from mass that lies near it. */
function aroundAtoms(law: FixedLaw): number[] {
  const atoms = law.kind === 'mixed' ? law.atoms().sort((a, b) => b.mass - a.mass) : [];
  return atoms
    .slice(0, MOST_CUT_ATOMS)
    .flatMap(({ at }) => [-1, 1].map((side) => at + side * BESIDE * (Math.abs(at) || 1)));
}

/** A CDF that starts above zero is drawn as truncated. Read as typed, it has an atom at its lower end. */
function withAtomAtStart({ distribution, target }: Claim, { bindings }: Program): FixedLaw | undefined {
  if (distribution.kind !== 'cdf') return undefined;
  const [from] = supportOf(distribution.supports, bindings, false);
  if (from === -Infinity) return undefined;
  const formula = within(
    { kind: 'name', name: target.name },
    [constant(from), constant(Infinity)],
    distribution.formula,
  );
  return unlessRefused(() => fixedLaw({ ...distribution, formula }, target.name, bindings));
}

function compare(name: string, claimed: FixedLaw, integral: number, truth: Truth): [boolean, string] {
  const cuts = [...truth.cuts, ...CUTS.map((p) => roundingInterval(claimed.quantile(p))[1]), ...aroundAtoms(claimed)];
  const edges = [-Infinity, ...[...new Set(cuts)].sort((a, b) => a - b), Infinity];
  // A density speaks only of what the atoms leave.
  const atoms = claimed.kind === 'density' ? truth.atoms : [];
  const atomsUpTo = (x: number): number => sum(atoms.filter(({ at }) => at <= x).map(({ mass }) => mass));
  const real = edges.map((x) => (Number.isFinite(x) ? truth.cdf(x) : Number(x > 0)) - atomsUpTo(x));
  const shape = edges.map((x) => claimed.cdf(x));
  const due = real[real.length - 1];
  const steps = (values: number[]): number[] => values.slice(1).map((value, i) => Math.max(0, value - values[i]));
  const agrees = (scale: number): boolean => {
    if (truth.isExact) return real.every((p, i) => Math.abs(p - scale * shape[i]) <= TOLERANCE);
    if (atoms.length === 0 ? Math.abs(scale - 1) > TOLERANCE : scale > 1) return false;
    const counts = [...steps(real), 1 - due].map((p) => Math.round(p * DRAWS));
    return chiSquare(counts, [...steps(shape).map((p) => p * scale), Math.max(0, 1 - scale)]).p > FALSE_ALARM_RATE;
  };
  const total = `it ${claimed.kind === 'discrete' ? 'sums' : 'integrates'} to ${formatNumber(integral, 7)}`;
  const rest = atoms.length ? `, and atoms hold ${formatNumber(1 - due)}` : '';
  if (agrees(integral))
    return [true, `the claim on ${name} ${truth.isExact ? 'is right' : 'fits the draws'}: ${total}${rest}`];
  if (due > TOLERANCE && agrees(due)) {
    return [
      false,
      `the claim on ${name} has the right shape but the wrong constant: ${total}${rest}, so it lacks a factor of ${formatNumber(due / integral)}`,
    ];
  }
  const excess = real.map((p, i) => integral * shape[i] - p);
  const [from, to] = [Math.min(...excess), Math.max(...excess)]
    .map((value) => excess.indexOf(value))
    .sort((a, b) => a - b);
  const [given, actual] = [integral * (shape[to] - shape[from]), real[to] - real[from]];
  const digits = Math.abs(given - actual) < 1e-3 ? 7 : 4;
  const place = formatInterval(edges[from], edges[to]);
  return [
    false,
    `the claim on ${name} is wrong, most on ${place}: it puts ${formatNumber(given, digits)} there, where ${formatNumber(actual, digits)} lies; ${total}${rest}`,
  ];
}

export function judgeClaims(program: Program, seed: number): Judgement[] {
  return claimsOf(program)
    .filter(({ kind }) => kind === 'expect')
    .map((claim) => {
      const [variable, span] = [claim.target.name, claim.span];
      let claimed;
      try {
        claimed = claimedLaw(claim, program);
      } catch (error) {
        if (!(error instanceof Refusal) || claim.distribution.kind !== 'formula') throw error;
        return { variable, holds: false, message: `the claim on ${variable} is no law: ${error.message}`, span };
      }
      const { law, integral } = claimed;
      const truth = truthOf(new Plan(program.about(variable)), seed);
      const asDrawn = compare(variable, law, integral, truth);
      const other = asDrawn[0] || truth.atoms.length === 0 ? undefined : withAtomAtStart(claim, program);
      const [holds, message] = other ? compare(variable, other, integral, truth) : asDrawn;
      return { variable, holds, integral, message, span };
    });
}
