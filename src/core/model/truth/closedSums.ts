// A sum of independent normals is normal. One of gamma laws with one scale, such as squares of centred normals, is a gamma.
import { listInWords } from '../../base/format';
import { familyNamed } from '../../families';
import type { Family } from '../../families/family';
import { valueOf } from '../../formula/evaluate';
import { add, multiply } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { argumentsOf, constant, isConstant, substitute } from '../../functions/tree';
import { memberOf } from '../../language/members/laws';
import type { FamilyDistribution } from '../../language/model';
import { parameterFormulas, type Bindings } from '../../language/resolve';
import { sum } from '../../numerics/doubles';
import { independentGroups, sumOf } from './parts';
import { isVector, ownName, partLabel, sourceNode, sourceOf, type DrawSource } from './sources';

type Pair = [number, number];

/** The shape and scale of each family of gamma laws, from its parameters. */
const GAMMAS: Record<string, ((...parameters: number[]) => Pair) | undefined> = {
  Exponential: (rate) => [1, 1 / rate],
  Gamma: (shape, rate) => [shape, 1 / rate],
  ChiSquared: (df) => [df / 2, 2],
};

export const gammaOf = (law: FamilyDistribution, bindings: Bindings): Pair | undefined =>
  GAMMAS[law.family.name]?.(...parameterFormulas(law).map((formula) => valueOf(substitute(formula, bindings))));

/** Past these, doubles cannot hold a gamma law, and its terms are convolved like any others. */
const [LEAST_SHAPE, MOST_SHAPE] = [0.05, 1e6];

/** The draw that a term is, or is the square of, with the term's own law. */
function closedFormOf(term: Expression): Pick<DrawSource, 'normal' | 'gamma'> & { draw: Expression } {
  const [base, other] = argumentsOf(term, 'pow') ?? [];
  const draw = other && isConstant(other, 2) ? base : term;
  const source = sourceOf(draw);
  const { normal, gamma } = source?.kind === 'draw' ? source : {};
  if (draw === term)
    return { draw, normal, gamma: gamma && gamma[0] >= LEAST_SHAPE && gamma[1] > 0 ? gamma : undefined };
  return { draw, gamma: normal?.[0] === 0 ? [0.5, 2 * normal[1] ** 2] : undefined };
}

/** Makes the node of a draw of some law. */
type Maker = (source: Omit<DrawSource, 'kind'>) => Expression;

const normalOf = (make: Maker, mean: number, sd: number): Expression =>
  add(
    constant(mean),
    multiply(constant(sd), make({ lawGiven: () => memberOf(familyNamed('Normal') as Family), normal: [0, 1] })),
  );

const gammaWith = (make: Maker, shape: number, scale: number): Expression | undefined =>
  shape > MOST_SHAPE
    ? undefined
    : multiply(
        constant(scale),
        make({ lawGiven: () => memberOf(familyNamed('Gamma') as Family, [shape, 1]), gamma: [shape, 1] }),
      );

/** The sum of `count` components like `term`. */
export function closedTotal(label: string, term: Expression, count: number): Expression | undefined {
  const { draw, normal, gamma } = closedFormOf(term);
  if (draw.kind !== 'call' || count === 0) return undefined;
  // It keeps the vector's own name, since it still depends on the vector's other reductions.
  const make: Maker = (source) => sourceNode(label, { ...source, kind: 'draw' }, draw.args[0]);
  if (normal) return normalOf(make, count * normal[0], Math.sqrt(count) * normal[1]);
  return gamma && gammaWith(make, count * gamma[0], gamma[1]);
}

/** A sum with some of its terms made one, if two or more can be. */
export function withClosedSums(terms: Map<Expression, number>): Expression | undefined {
  const alone = independentGroups([...terms], ([term]) => term).flatMap(([[term, weight], ...others]) =>
    others.length === 0 ? [{ term, weight, ...closedFormOf(term) }] : [],
  );
  const merged = (
    some: typeof alone,
    kind: string,
    total: (make: Maker) => Expression | undefined,
  ): Expression | undefined => {
    if (some.length < 2) return undefined;
    const names = some.length > 3 ? `${some.length} draws` : listInWords(some.map(({ draw }) => partLabel(draw)));
    const isOfVector = some.some(({ term }) => isVector(term));
    const one = total((source) =>
      sourceNode(
        `the ${kind} law that comes of ${names}`,
        { ...source, kind: 'draw', isVector: isOfVector },
        ownName(),
      ),
    );
    return one && add(one, sumOf([...terms].filter(([term]) => !some.some((each) => each.term === term))));
  };
  const normals = alone.filter(({ normal }) => normal);
  const [mean, sd] = [0, 1].map((i) => normals.map(({ normal, weight }) => weight * (normal?.[i] ?? NaN)));
  const scaleOf = ({ gamma, weight }: (typeof alone)[number]): number => weight * (gamma?.[1] ?? NaN);
  const scales = alone.map(scaleOf);
  const scale = scales.find((each, i) => scales.indexOf(each, i + 1) > 0) ?? NaN;
  const gammas = alone.filter((each) => scaleOf(each) === scale);
  return (
    merged(normals, 'normal', (make) => normalOf(make, sum(mean), Math.hypot(...sd))) ??
    merged(gammas, 'gamma', (make) => gammaWith(make, sum(gammas.map(({ gamma }) => gamma?.[0] ?? NaN)), scale))
  );
}
