// Importance sampling with a proposal that is found. Every draw is made from a normal score, and the proposal is a law
// of those scores.
import { Refusal } from '../../base/diagnostics';
import { formatCount } from '../../base/format';
import { ONE } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { keyOf } from '../../kernel/blocks';
import { formulaStep } from '../../kernel/formulas';
import { BLOCK } from '../../kernel/layout';
import type { Column } from '../../kernel/loops';
import { valuesOf, withColumns } from '../../kernel/memory';
import { sourceOf, substream, type Key } from '../../kernel/random';
import type { Question } from '../../language/model';
import type { Law } from '../../laws/common/law';
import { ascendingOrder, clamp, sum } from '../../numerics/doubles';
import { normalQuantile } from '../../numerics/special';
import type { Program } from '../../sampling/program';
import { inlined, levelOf, withoutConditions } from '../asked';
import { Inversion } from '../inversion';
import { independentRows, keyAt, rowsAt, type Source } from '../source';
import { findMixture, type Found, type Goal, type Round } from './crossEntropy';
import { MixtureDraws, type Mixture } from './mixture';
import { waysOf, type Way } from './ways';

/** A round's points are all held, and a fit takes time in proportion to their coordinates. */
const MOST_DIMENSIONS = 500;
/** A shorter search has too few points to fit. One that has not arrived after the most is seldom on its way. */
const [FEWEST_SEARCHED, MOST_SEARCHED] = [1000, 2 ** 19];
/** More ways than this share goals, since each goal needs draws of its own. */
const MOST_GOALS = 8;

/** With more values, the cells are so narrow that they gain nothing. */
const MOST_CELLS = 64;

/** The scores at which a discrete law's quantile steps. */
function cutsOf(law: Law | undefined): number[] | undefined {
  const places = law?.table?.()?.places;
  if (!law || !places || places.length > MOST_CELLS) return undefined;
  const cuts = Array.from(places.subarray(0, -1), (x) =>
    law.cdf(x) < 0.5 ? normalQuantile(law.cdf(x)) : -normalQuantile(law.survival(x)),
  );
  return cuts.filter(Number.isFinite);
}

/** The model as a function of scores that are drawn from a mixture. */
class Scored {
  readonly draws: MixtureDraws;
  readonly inversion: Inversion;
  private reach = Infinity;

  constructor(program: Program, wanted: string[]) {
    const fill = (dimension: number, count: number, to: Column): void => {
      const [scores, values] = [this.draws.scores[dimension], valuesOf(to, count)];
      for (let i = 0; i < count; i++) values[i] = clamp(scores[i], -this.reach, this.reach);
    };
    this.inversion = new Inversion(program, wanted, { areScores: true, fill }, 'importance');
    const { length } = this.inversion.labels;
    if (length === 0) throw new Refusal('this estimate depends on no draw, so there is no proposal to find');
    if (length > MOST_DIMENSIONS)
      throw new Refusal(
        `a proposal is found for up to ${MOST_DIMENSIONS} drawn numbers, but this has ${formatCount(length)}: name one`,
      );
    this.draws = new MixtureDraws(this.inversion.laws.map(cutsOf));
  }

  fill(mixture: Mixture, key: Key, count: number, columns: Column[]): void {
    this.reach = mixture.reach;
    this.draws.draw(mixture, key, count);
    this.inversion.fill(key, count, columns);
  }
}

interface Measured extends Round {
  columns: Map<Expression, Float64Array>;
}

const columnOf = ({ columns }: Measured, expression: Expression): Float64Array =>
  columns.get(expression) as Float64Array;

/** The goal of reaching any of some ways. Margins are compared in units of their typical size in the first round. */
function goalOfWays(ways: Way[], integral: number, size?: Expression): Goal<Measured> {
  const units = new Map<Expression, number>();
  const unitOf = (margin: Expression, values: Float64Array): number => {
    const failing = units.has(margin) ? undefined : values.filter((x) => x < 0).sort();
    if (failing) units.set(margin, -failing[failing.length >> 1] || 1);
    return units.get(margin) as number;
  };
  return {
    integral,
    measure(round) {
      const levels = round.weights.map(() => -Number.MAX_VALUE);
      for (const way of ways) {
        const own = round.weights.map(() => 1);
        for (const margin of way) {
          const values = columnOf(round, margin);
          const unit = unitOf(margin, values);
          values.forEach((x, i) => (own[i] = x > 0 ? own[i] : Math.min(own[i], x / unit)));
        }
        own.forEach((level, i) => (levels[i] = level > levels[i] ? level : levels[i]));
      }
      return { levels, wanted: 1, sizes: size && columnOf(round, size).map(Math.abs) };
    },
  };
}

function goalsOfWays(ways: Way[], integral: number, size?: Expression): Goal<Measured>[] {
  return Array.from({ length: Math.min(MOST_GOALS, ways.length) }, (_, k) =>
    goalOfWays(
      ways.filter((_, i) => i % MOST_GOALS === k),
      integral,
      size,
    ),
  );
}

/** The goal of a quantile is its smaller tail, as far as the round's own weights place it. */
function goalOfQuantile(value: Expression, holds: Expression, p: number): Goal<Measured> {
  return {
    integral: 0,
    measure(round) {
      const [values, held] = [value, holds].map((each) => columnOf(round, each));
      const levels = values.map((x, i) => (held[i] ? (p > 0.5 ? x : -x) : -Number.MAX_VALUE));
      const whole = holds === ONE ? levels.length : sum(round.weights.map((w, i) => w * held[i]));
      let left = Math.min(p, 1 - p) * whole;
      const row = ascendingOrder(levels).findLast((i) => (left -= round.weights[i]) <= 0);
      return { levels, wanted: row === undefined ? Infinity : levels[row] };
    },
  };
}

/** Its rounds use random numbers apart from those of the run. */
export function findProposal(model: Program, question: Question, draws: number, seed: number): Found {
  if (draws < FEWEST_SEARCHED)
    throw new Refusal(`the search for a proposal needs ${formatCount(FEWEST_SEARCHED)} draws or more`);
  const { statements, ...names } = withoutConditions(model, question);
  const program = model.rewritten(statements, names.value);
  const value = inlined(program, names.value);
  const holds = names.holds ? inlined(program, names.holds) : ONE;
  const isQuantile = question.quantity === 'quantile';
  const [ways, waysToHold] = [isQuantile ? [] : waysOf(value), names.holds ? waysOf(holds) : []];
  if (!isQuantile && ways.length === 0)
    throw new Refusal('this is zero whatever is drawn, so there is no proposal to find');
  const goals = [
    ...(isQuantile ? [goalOfQuantile(value, holds, levelOf(model, question))] : goalsOfWays(ways, 0, value)),
    ...goalsOfWays(waysToHold, 1),
  ];
  const expressions = [...new Set([value, holds, ...ways.flat(), ...waysToHold.flat()])];
  const measures = formulaStep(...expressions.map((expression, j) => ({ name: `${j}`, expression })));
  // With the question's own variables, the coordinates are those of the run.
  const own = names.holds ? [names.value, names.holds] : [names.value];
  const scored = new Scored(program, [...measures.inputs, ...own]);
  const dimensions = scored.draws.scores.length;

  const draw = (mixture: Mixture, index: number, rows: number): Measured => {
    const empty = (): Float64Array => new Float64Array(rows);
    const round = {
      scores: scored.draws.scores.map(empty),
      weights: empty(),
      columns: new Map(expressions.map((each) => [each, empty()])),
    };
    withColumns(measures.inputs.length + own.length + expressions.length, (columns) => {
      const [drawn, results] = [columns.slice(0, -expressions.length), columns.slice(-expressions.length)];
      for (let first = 0; first < rows; first += BLOCK) {
        const [key, count] = [substream(keyOf(seed, first / BLOCK), 2 + index), Math.min(BLOCK, rows - first)];
        scored.fill(mixture, key, count, drawn);
        measures.stage(key, count, drawn.slice(0, measures.inputs.length), results);
        expressions.forEach((each, j) => columnOf(round, each).set(valuesOf(results[j], count), first));
        scored.draws.scores.forEach((scores, j) => round.scores[j].set(scores.subarray(0, count), first));
        round.weights.set(scored.draws.weights.subarray(0, count), first);
      }
    });
    return round;
  };
  return findMixture(goals, dimensions, Math.min(draws, MOST_SEARCHED), draw, sourceOf(substream(keyOf(seed), 1)));
}

export interface MixtureSource extends Source {
  labels: string[];
  /** Of the last block: a column for each coordinate. */
  scores: Float64Array[];
}

export function mixtureSource(model: Program, question: Question, mixture: Mixture): MixtureSource {
  const { statements, value, holds } = withoutConditions(model, question);
  const scored = new Scored(model.rewritten(statements, value), holds ? [value, holds] : [value]);
  return {
    weights: { likelihood: true, conditions: holds !== undefined },
    controlMeans: [],
    chance: 1,
    labels: scored.inversion.labels,
    scores: scored.draws.scores,
    designFor: independentRows,
    fill(place, columns) {
      const count = rowsAt(place);
      scored.fill(mixture, keyAt(place), count, holds ? columns : columns.slice(0, 1));
      const weights = valuesOf(columns[1], count);
      for (let i = 0; i < count; i++) weights[i] = holds && !weights[i] ? 0 : scored.draws.weights[i];
    },
  };
}
