// The methods of Markov chains, each as one record.
import { Refusal } from '../base/diagnostics';
import { formatNumber } from '../base/format';
import { lazy } from '../base/lazy';
import { derivativeOf } from '../formula/derivative';
import { reduce } from '../formula/reduce';
import { divide, multiply, where, apply, ZERO } from '../functions/algebra';
import { labelOf } from '../functions/identity';
import { constant, substitute, variable } from '../functions/tree';
import type { ChainName } from '../language/methods';
import type { Distribution, MethodClause } from '../language/model';
import type { Bindings } from '../language/resolve';
import type { FixedLaw } from '../laws/fixedLaw';
import { coverRefusal, densityOf, hasHeavyWeights, missedBy, type Density } from '../model/densities';
import { fixedLaw } from '../model/fixedLaw';
import { clamp, roundest } from '../numerics/doubles';
import { plainSampler } from '../samplers/plain';
import { conditionalsOf, type ConditionalLaw } from './conditionals';
import type { Moves, Settings } from './moves';
import type { Options } from './options';
import { factorFor, lengthInside, WIDTH_IN_SCALES, type Pilot, type Survey } from './pilot';
import { Target } from './target';

export interface Prepared extends Moves {
  warnings?: string[];
  proposalLaw?: FixedLaw;
  conditionals?: ConditionalLaw[];
}

interface Context {
  options: Options;
  clause?: MethodClause;
  bindings: Bindings;
}

interface ChainMethod {
  /** Why it cannot move on this law, if it cannot. */
  obstacle?(target: Target): string | undefined;
  prepare(target: Target, context: Context): Prepared;
  /** What was typed is kept, and the rest is tuned. */
  settings?(target: Target, options: Options, survey: () => Survey, pilot: () => Pilot): Settings;
}

/** A tuned step is a number that the user could have typed. */
const rounded = (step: number): number => roundest(step, (other) => Math.abs(other / step - 1) < 0.03);

const needsWholeNumbers = ({ discrete, isWhole }: Target): string | undefined =>
  discrete && !isWhole
    ? 'its values are not whole numbers, so no step leads from one to the next: use "metropolis from" a law of those values'
    : undefined;

/** Two neighbouring values that are further apart than the step. */
function gapWarnings({ law }: Target, step = Infinity): string[] {
  const places = law?.kind === 'discrete' ? law.places : new Float64Array();
  // A long run of whole numbers is one entry of the table, so the law itself is asked too.
  const after = places.findIndex((place, i) => places[i + 1] - place > step && law?.massAt(place + 1) === 0);
  if (after < 0) return [];
  return [
    `no step of ${formatNumber(step)} or less leads from ${formatNumber(places[after])} to ${formatNumber(places[after + 1])}, so this chain cannot reach all of the law`,
  ];
}

const RANDOM_WALK: ChainMethod = {
  obstacle: needsWholeNumbers,
  prepare(target, { options: { steps }, clause }) {
    const broken = target.isWhole ? steps?.find((step) => !Number.isInteger(step)) : undefined;
    if (broken !== undefined)
      throw new Refusal(
        `on whole numbers the step must be whole too, but it is ${formatNumber(broken)}`,
        clause?.step?.[0].span,
      );
    return { loop: 'randomWalk', weight: target, warnings: gapWarnings(target, steps?.[0]) };
  },
  settings({ names, isWhole }, { steps }, survey, pilot) {
    if (steps) return { steps, leaps: 0 };
    // On a normal law, the best step is 2.38 sd/√d. It accepts 44% in one dimension, and 23% in many (Gelman et al. 1996).
    const d = isWhole ? 1 : names.length;
    const settingsFor = (factor: number): Settings => ({
      steps: survey()
        .scales.map((scale) => (2.38 * factor * scale) / Math.sqrt(d))
        .map((step) => (isWhole ? Math.max(1, Math.round(step)) : rounded(step))),
      leaps: 0,
    });
    return settingsFor(factorFor(pilot(), 0.234 + 0.206 / d, 200, settingsFor));
  },
};

function densityOfVariable(target: Target, j: number): Density {
  const { law, discrete, density, names, supports } = target;
  return {
    isDiscrete: discrete,
    at: (x) => (law ? substitute(density, new Map([[names[j], x]])) : constant(1)),
    typical: constant(NaN),
    ends: (law?.convexSupport() ?? supports[j]).map(constant),
    law,
  };
}

/** Of several variables, each is proposed from the same law. */
const INDEPENDENCE: ChainMethod = {
  prepare(target, { clause, bindings }) {
    const { names, discrete, law } = target;
    const distribution = clause?.proposal as Distribution;
    const { span } = distribution;
    const proposalLaw = fixedLaw(distribution, names[0], bindings);
    const q = densityOf(distribution, names[0], bindings);
    if (q.isDiscrete !== discrete)
      throw new Refusal(`the target has ${discrete ? 'a pmf' : 'a density'}, so the proposal needs one too`, span);
    names.forEach((name, j) => {
      const own = densityOfVariable(target, j);
      const [missed] = missedBy(q, own, bindings);
      if (missed) throw Object.assign(coverRefusal(labelOf(name), missed, own), { span });
    });
    const ratio = divide(target.expression, names.map((name) => reduce(q.at(variable(name)))).reduce(multiply));
    const expression = names.reduce(
      (inner, name) =>
        target.isWhole ? where(apply('==', variable(name), apply('floor', variable(name))), inner, ZERO) : inner,
      ratio,
    );
    const isHeavy = law && hasHeavyWeights(densityOfVariable(target, 0), q);
    return {
      loop: 'independence',
      weight: new Target({ names, discrete, supports: target.supports, expression }, law),
      proposal: plainSampler(proposalLaw, true),
      proposalLaw,
      warnings: isHeavy
        ? [
            'the proposal is far thinner than the target in a tail or at a point. The chain seldom gets there, and then sticks: take a wider proposal',
          ]
        : [],
    };
  },
};

const SLICE: ChainMethod = {
  obstacle: needsWholeNumbers,
  prepare: (target) => ({ loop: 'slice', weight: target }),
  settings: (_, { steps }, survey) => ({
    steps: steps ?? survey().scales.map((scale) => rounded(WIDTH_IN_SCALES * scale)),
    leaps: 0,
  }),
};

const GIBBS: ChainMethod = {
  prepare(target) {
    const conditionals = conditionalsOf(target);
    return {
      loop: 'gibbs',
      weight: target,
      formulas: conditionals.map(({ parameters }) => parameters),
      forms: conditionals.flatMap(({ form }) => form),
      conditional: (j, state, uniform) => conditionals[j].draw(state, uniform),
      conditionals,
    };
  },
};

/** A trajectory of a quarter of a period, π/2 sd, takes a normal law to an independent draw. */
const QUARTER = Math.PI / 2;
const [FEWEST_LEAPS, MOST_TUNED_LEAPS] = [3, 100];

const leapsFor = (length: number, step: number): number => clamp(Math.round(length / step), 1, MOST_TUNED_LEAPS);

const HAMILTONIAN: ChainMethod = {
  obstacle: ({ discrete }) =>
    discrete
      ? 'Hamiltonian moves follow a gradient, which a discrete law does not have: use metropolis, slice or gibbs'
      : undefined,
  prepare(target, { options: { steps }, clause }) {
    if (steps?.some((step) => step !== steps[0]))
      throw new Refusal('with unit mass, all the variables have the same step', clause?.step?.[1].span);
    return {
      loop: 'hamiltonian',
      weight: target,
      formulas: [target.names.map((name) => derivativeOf(target.log(), name))],
    };
  },
  settings({ names }, { steps, leaps }, survey, pilot) {
    const evenly = (step: number, count: number): Settings => ({ steps: names.map(() => step), leaps: count });
    const length = lazy(() => {
      const shortest = Math.min(...survey().scales) / 2;
      const over = (time: number): Settings => evenly(time / leapsFor(time, shortest), leapsFor(time, shortest));
      return lengthInside(pilot(), QUARTER * survey().spread, over);
    });
    const withStep = (step: number): Settings => evenly(step, leaps ?? leapsFor(length(), step));
    if (steps) return withStep(steps[0]);
    const longest = leaps ? Infinity : length() / FEWEST_LEAPS;
    const settingsFor = (factor: number): Settings =>
      withStep(rounded(Math.min(longest, (factor * Math.min(...survey().scales)) / 2)));
    // Stan aims at 80% too.
    return settingsFor(factorFor(pilot(), 0.8, 25, settingsFor));
  },
};

const METHODS = { metropolis: RANDOM_WALK, slice: SLICE, gibbs: GIBBS, hamiltonian: HAMILTONIAN };

export const chainMethod = (name: ChainName, clause?: MethodClause): ChainMethod =>
  name === 'metropolis' && clause?.proposal ? INDEPENDENCE : METHODS[name];
