// A mixture of families: as one formula, or where it uses a draw, as a choice among draws of its parts.
import { valueOf } from '../formula/evaluate';
import { Refusal } from '../base/diagnostics';
import { formatNumber } from '../base/format';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { newIdentity } from '../functions/identity';
import { call, constant, isConstant, substitute, variable } from '../functions/tree';
import { within } from '../language/familyFunctions';
import {
  formulasOf,
  type Draw,
  type FamilyDistribution,
  type MixtureDistribution,
  type Transform,
} from '../language/model';
import { drawsIn, expand, type Bindings, type Expanded } from '../language/resolve';
import type { DensityLaw } from '../laws/density/densityLaw';
import { NoMass } from '../laws/density/integrand';
import type { DiscreteLaw } from '../laws/discrete/discreteLaw';
import type { FixedLaw } from '../laws/fixedLaw';
import { MixedLaw } from '../laws/mixedLaw';
import { sum } from '../numerics/doubles';

/** Weights that were typed to seven digits pass. */
const TOLERANCE = 1e-6;

/** Drawn weights are tried at two arbitrary values, since their sum must not depend on the draw. */
function checkMixtureWeights({ parts, span }: MixtureDistribution, bindings: Bindings): void {
  const weights = parts.map(({ weight }) => substitute(weight, bindings));
  const drawn = drawsIn(weights, bindings);
  for (const trial of [0.37, 0.61]) {
    const values = weights.map((weight) =>
      valueOf(substitute(weight, new Map(drawn.map((name, i) => [name, constant(trial / (i + 1))])))),
    );
    const negative = drawn.length > 0 ? -1 : values.findIndex((value) => !(value >= 0));
    if (negative >= 0)
      throw new Refusal(
        `a weight of a mixture must not be negative, but this is ${formatNumber(values[negative])}`,
        parts[negative].weight.span ?? span,
      );
    const total = sum(values);
    if (Math.abs(total - 1) <= TOLERANCE) continue;
    if (drawn.length > 0)
      throw new Refusal('the weights of a mixture must sum to 1 whatever is drawn, as p and 1 - p do', span);
    const mixture = parts.map(({ text }, i) => `${formatNumber(values[i] / total, 7)}*${text}`).join(' + ');
    const names = parts.map((_, i) => `z${i + 1}`);
    const draws = parts.map(({ text }, i) => `${names[i]} ~ ${text}; `).join('');
    const terms = names.map((name, i) => (values[i] === 1 ? name : `${formatNumber(values[i])}*${name}`)).join(' + ');
    throw new Refusal(
      `the weights of a mixture sum to 1, but these sum to ${formatNumber(total, 7)}. For a mixture, write "${mixture}"; for a sum of variables, write "${draws}x = ${terms}"`,
      span,
    ).offering(mixture);
  }
}

/** A value that a parameter may have. They rise with its place, since a lower end comes before an upper one. */
const harmless = ({ family }: FamilyDistribution, i: number): number =>
  ({ count: 1, probability: 0.5, chance: 0.5, skew: 0, stability: 1, exponent: 2 })[
    family.parameters[i].rule as string
  ] ?? i + 1;

/** Undefined unless it is a mixture that uses a draw, and is neither truncated nor given a method. */
export function statementsOfMixture(draw: Draw, bindings: Bindings): (Draw | Transform)[] | undefined {
  const { distribution: mixture, targets, method, length, span } = draw;
  const isDrawn = (formulas: Formula[]): boolean => drawsIn(formulas, bindings, [targets[0].name]).length > 0;
  if (mixture.kind !== 'mixture' || mixture.supports.length > 0 || method || !isDrawn(formulasOf(mixture)))
    return undefined;
  checkMixtureWeights(mixture, bindings);
  const parts = mixture.parts.filter(({ weight }) => !isConstant(reduce(substitute(weight, bindings)), 0));
  // Each hidden draw has a component for each of the mixture's, also where it uses none of the vectors itself.
  const alongside = drawsIn(formulasOf(mixture), bindings);
  const hidden = (label: string, distribution: Draw['distribution']): Draw => ({
    kind: 'draw',
    targets: [{ name: newIdentity(label), span }],
    distribution,
    length,
    alongside,
    span,
  });
  const weights = parts.map(({ weight }) => weight);
  const choice = hidden(`the part of ${targets[0].name}`, {
    ...mixture,
    kind: 'weights',
    weights,
    shape: [parts.length],
  });
  // Every part is drawn, so one that has no weight in this draw must not fail.
  const draws = parts.map(({ weight, law, text }) => {
    const guarded = (formula: Formula, i: number): Formula => ({
      ...call('where', call('<', constant(0), weight), formula, constant(harmless(law, i))),
      span: formula.span,
    });
    const mayFail =
      isDrawn([weight]) &&
      law.args.some(
        ({ formula }, i) => isDrawn([formula]) && (law.family.constraint || law.family.parameters[i].rule !== 'real'),
      );
    return hidden(
      text,
      mayFail
        ? { ...law, args: law.args.map(({ name, formula }, i) => ({ name, formula: guarded(formula, i) })) }
        : law,
    );
  });
  const [chosen, ...values] = [choice, ...draws].map((each): Formula => variable(each.targets[0].name));
  const formula = values.reduceRight((rest, value, i) => call('where', call('==', chosen, constant(i)), value, rest));
  return [choice, ...draws, { kind: 'transform', targets: [targets[0]], formula, span }];
}

/** Of its discrete parts, or else of its continuous ones. Undefined if it has none. */
export function expandMixture(
  mixture: MixtureDistribution,
  name: string,
  bindings: Bindings,
  discrete: boolean,
): Expanded | undefined {
  checkMixtureWeights(mixture, bindings);
  const parts = mixture.parts.filter(
    ({ law, weight }) =>
      (law.family.discrete ?? false) === discrete && !isConstant(reduce(substitute(weight, bindings)), 0),
  );
  if (parts.length === 0) return undefined;
  const expanded = parts.map(({ law }) => expand(law, name, bindings));
  const ends = expanded.map(({ supports: [{ from, to }] }) => [from, to].map((end) => substitute(end, bindings)));
  const [from, to] = (['min', 'max'] as const).map((op, side) =>
    ends.map((each) => each[side]).reduce((a, b): Formula => call(op, a, b)),
  );
  const terms = expanded.map(({ formula }, i): Formula =>
    call('*', parts[i].weight, within(variable(name), ends[i], formula)),
  );
  return {
    formula: terms.reduce((a, b) => call('+', a, b)),
    discrete,
    supports: [{ from, to, open: [false, false], span: mixture.span }, ...mixture.supports],
  };
}

/** Each of the two kinds has the mass that truncation leaves it. */
export function mixedOf(
  discrete: DiscreteLaw | undefined,
  density: DensityLaw | undefined,
  onAtoms = Math.exp(discrete?.logMass ?? 0),
): FixedLaw {
  if (discrete && density) return new MixedLaw(discrete, density, onAtoms / (onAtoms + Math.exp(density.logMass)));
  const law = discrete ?? density;
  if (law) return law;
  throw new NoMass('this law has no mass there');
}
