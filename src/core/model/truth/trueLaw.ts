// The true law of any variable of a model, by whichever route reaches it.
import { METER, unlessTooLong, within } from '../../base/budget';
import { withSpan } from '../../base/diagnostics';
import { where, ZERO } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { MOST_ERROR, TABULATED_TOLERANCE } from '../../laws/common/accuracy';
import type { Law } from '../../laws/common/law';
import { OutOfReach, withinReach } from '../../laws/common/outOfReach';
import { NeverHolds } from '../../laws/derived/events';
import { FinishedLaw, type Means } from '../../laws/tabulated/finishedLaw';
import { FLOOR } from '../../laws/tabulated/fitter';
import { LongLatticeLaw, smoothed } from '../../laws/tabulated/longLattice';
import { tabulated } from '../../laws/tabulated/tabulatedLaw';
import { clamp } from '../../numerics/doubles';
import type { Graph } from '../graph';
import { conditionedRoute, eventsBearingOn } from './conditions';
import type { Derivation } from './derivation';
import { isDivergent } from './divergence';
import { lawByEnumeration } from './enumeration';
import { Inlining } from './inlining';
import { meanByLaw, momentsByLaw } from './means';
import { Algebra } from './moments';
import { conjunctionOf, conjunctsOf } from './parts';
import { Routes } from './routes';
import { planRoute } from './rules';

export interface Truth {
  law: Law;
  derivation: Derivation;
  /** The probability of the model's conditions, if it has some and that is within reach. */
  chance?: number;
  chanceError?: number;
  /** A warning from the audit. */
  doubt?: string;
}

/** Budgets in microseconds, about. With those of the moments and of refining, they keep a description within ten seconds. */
const WORK = { law: 7e6, chance: 4e5, firstEnumeration: 2e4, lastEnumeration: 1e6 };

/** An outcome of less probability is left out of the last enumeration. A million such stay under the tolerance. */
const LEAST_OUTCOME = 1e-17;

/** Where the probability of the conditions is not known, this is assumed of it. Rarer ones cannot be drawn. */
const LEAST_CHANCE = 1e-7;

const tooLong = (): never => {
  throw new OutOfReach({ kind: 'too long' });
};

/** A picture takes some thousand values of a CDF, and a description some hundred. These keep them to seconds. */
const [QUICK_VALUE, SLOW_VALUE] = [1000, 5000];
/** Where there is no table, a law that is this slow is still better than none. */
const LAST_RESORT = 50_000;

/** The work of one value of its CDF. */
function workOfValue(law: Law): number {
  if (law.cost === 'integral') return Infinity;
  const [[from, to], before] = [law.support, METER.units];
  law.cdf(Number.isFinite(to - from) && to - from < 1e6 ? 0.4 * from + 0.6 * to : clamp(0.7, from, to));
  return METER.units - before;
}

/** The form of a law that is quick to use and cannot refuse: a table, unless the law itself is quick or closer. */
function quickFormOf(law: Law, { kind }: Derivation): Law {
  if (law.cost === 'lookup') return law;
  const work = workOfValue(law);
  if (work <= QUICK_VALUE && kind === 'function') return law;
  const table = withinReach(() => tabulated(law));
  const isClose = !(table instanceof OutOfReach) && table.error <= TABULATED_TOLERANCE + (law.error ?? 0);
  const isUseless = table instanceof OutOfReach || table.error > MOST_ERROR;
  if (!isClose && work <= (isUseless ? LAST_RESORT : SLOW_VALUE)) return law;
  if (!(table instanceof OutOfReach)) return table;
  if (law.lattice) return new LongLatticeLaw(smoothed(law));
  throw table;
}

/** A variable and its conditions as expressions, with the routes that have been found among their parts. */
class Problem {
  private readonly routes: Routes;
  private readonly expression: Expression;
  private readonly events: Expression[];

  constructor(graph: Graph, subject: string, conditions: string[]) {
    this.routes = new Routes(subject, planRoute);
    const inlining = new Inlining(graph, this.routes, [subject, ...conditions]);
    [this.expression, ...this.events] = [subject, ...conditions].map((name) => inlining.expressionOf(name));
  }

  /** The law that the rules lead to, and its quick form. */
  solve(): Truth & { quick: Law } {
    const { at, derivation } = conditionedRoute(this.routes, this.expression, this.events);
    const law = at(this.routes.typical);
    return { law, derivation, quick: quickFormOf(law, derivation) };
  }

  chance(): Pick<Truth, 'chance' | 'chanceError'> {
    if (this.events.length === 0) return {};
    const all = conjunctionOf(this.events.flatMap(conjunctsOf));
    const found = withinReach(() =>
      unlessTooLong(WORK.chance, () => {
        const law = this.routes.lawOf(all);
        // It may be a difference of two values of a CDF.
        return { chance: law.massAt(1), chanceError: law.errorAt(0.5) + 2 * FLOOR };
      }),
    );
    if (!found || found instanceof OutOfReach) return {};
    if (found.chance === 0) throw new NeverHolds();
    return found;
  }

  finished(truth: Truth, quick = truth.law): Truth {
    const { law, derivation, chance } = truth;
    const { routes, expression } = this;
    if (derivation.kind === 'draw' && law.cost === 'lookup' && law.expect) return truth;
    const events = eventsBearingOn(routes, expression, this.events);
    const isConditioned = events.length > 0;
    const bounds = isConditioned ? routes.bounds.given(events) : routes.bounds;
    const subject = { expression, law, quick, bounds, chance: isConditioned ? (chance ?? LEAST_CHANCE) : 1 };
    const byLaw = () => momentsByLaw(subject);
    const counted = isConditioned ? routes.intern(where(conjunctionOf(events), expression, ZERO)) : expression;
    const means: Means = {
      moments: () => (isConditioned ? byLaw() : new Algebra(routes).momentsOf(expression, byLaw)),
      lacksMoment: (order) => isDivergent(routes, counted, order),
      expect: (statistic) => meanByLaw(subject, statistic),
    };
    const finished = new FinishedLaw(quick, means, quick === law ? undefined : law);
    if (finished.error > MOST_ERROR) throw new OutOfReach({ kind: 'too inexact', error: finished.error });
    return { ...truth, law: finished };
  }
}

export function trueLaw(graph: Graph, subject: string, conditions: string[]): Truth {
  for (const condition of conditions) graph.atoms.checkCondition(condition);
  const draws = graph
    .ancestryThroughOwnLaws([subject, ...conditions])
    .filter(({ kind }) => kind === 'draw' || kind === 'reduction');
  const enumerated = (work: number, leastMass: number): Truth | undefined => {
    if (draws.length <= 1) return undefined;
    const found = withinReach(() => unlessTooLong(work, () => lawByEnumeration(graph, subject, conditions, leastMass)));
    return !found || found instanceof OutOfReach ? undefined : { ...found, derivation: { kind: 'enumeration' } };
  };
  const few = enumerated(WORK.firstEnumeration, 0);
  if (few) return few;
  return withSpan(graph.definitionOf(subject).span, () => {
    let problem: Problem | undefined;
    const truth = withinReach(() => {
      const { quick, ...found } = within(
        WORK.law,
        () => (problem = new Problem(graph, subject, conditions)).solve(),
        tooLong,
      );
      return (problem as Problem).finished({ ...found, ...problem?.chance() }, quick);
    });
    if (!(truth instanceof OutOfReach)) return truth;
    const many = enumerated(WORK.lastEnumeration, LEAST_OUTCOME);
    if (many && !many.law.leftOut) return many;
    if (many && problem) return problem.finished(many);
    throw truth;
  });
}
