// Laws that are made from independent ones: sums, products, extremes, order statistics and mixtures.
import { betaTails } from '../../families/tails';
import { sum } from '../../numerics/doubles';
import { OutOfReach } from '../common/law';
import { DiscreteLaw } from '../discrete/discreteLaw';
import { convolvedTail, PRODUCT, type Operation } from './convolution';
import { curveOf, type Tails } from './curve';
import { LEAST_CONTINUOUS, TabulatedLaw, type Parts } from './tabulatedLaw';

/** Budgets of under a second: in pairs of whole numbers, in pairs of other atoms, and in atoms that shift a curve. */
const [MOST_LATTICE_PAIRS, MOST_PAIRS, MOST_SHIFTS] = [1e8, 1e6, 3000];
/** An atom of less mass is dropped, or a table would grow with the number of terms and not with its root. */
const LEAST_ATOM = 1e-22;

const tooMany = (): OutOfReach => new OutOfReach('it has too many values to be tabulated');

function discrete(places: Float64Array, weights: Float64Array): DiscreteLaw {
  const kept = Uint32Array.from(weights.keys()).filter((i) => weights[i] > LEAST_ATOM);
  return new DiscreteLaw({
    places: Float64Array.from(kept, (i) => places[i]),
    weights: Float64Array.from(kept, (i) => weights[i]),
  });
}

function pairedAtoms(a: DiscreteLaw, b: DiscreteLaw, operation: Operation): DiscreteLaw {
  const [m, n] = [a.places.length, b.places.length];
  const span = a.places[m - 1] - a.places[0] + b.places[n - 1] - b.places[0] + 1;
  const isLattice = operation !== PRODUCT && a.lattice && b.lattice && span < MOST_PAIRS;
  if (m * n > (isLattice ? MOST_LATTICE_PAIRS : MOST_PAIRS)) throw tooMany();
  const first = a.places[0] + b.places[0];
  const places = isLattice ? new Float64Array(span).map((_, k) => first + k) : new Float64Array(m * n);
  const weights = new Float64Array(places.length);
  for (let i = 0; i < m; i++)
    for (let j = 0; j < n; j++) {
      const k = isLattice ? a.places[i] + b.places[j] - first : i * n + j;
      if (!isLattice) places[k] = operation.apply(a.places[i], b.places[j]);
      weights[k] += a.masses[i] * b.masses[j];
    }
  // The draws add their terms in another order, so fractions that are rounded would not meet these atoms.
  if (!places.every((x) => Number.isSafeInteger(x * 1024)))
    throw new OutOfReach('the places of its atoms depend on rounding');
  return discrete(places, weights);
}

/** Parts of a law, each with its probability. Those of `continuous` are tails that are already multiplied by it. */
function assembled(
  atomic: [DiscreteLaw, number][],
  continuous: Tails[],
  breaks: number[],
  rest: Pick<Parts, 'support' | 'error' | 'warnings'>,
): TabulatedLaw {
  const some = atomic.filter(([, share]) => share > LEAST_ATOM);
  const weight = sum(some.map(([, share]) => share));
  const joined = (of: (law: DiscreteLaw, share: number) => Float64Array): Float64Array =>
    Float64Array.from(some.flatMap((each) => [...of(...each)]));
  const atoms =
    some.length > 1
      ? discrete(
          joined(({ places }) => places),
          joined(({ masses }, share) => masses.map((mass) => mass * share)),
        )
      : some.at(0)?.[0];
  if (continuous.length === 0 || 1 - weight < LEAST_CONTINUOUS) return new TabulatedLaw({ ...rest, atoms, weight: 1 });
  const curve = curveOf(
    (x, isUpper) => sum(continuous.map((tails) => tails(x, isUpper))) / (1 - weight),
    rest.support,
    breaks,
  );
  return new TabulatedLaw({ ...rest, atoms, curve, weight, error: rest.error + curve.error + curve.unresolved });
}

const inherited = (...parts: Parts[]): Pick<Parts, 'error' | 'warnings'> => ({
  error: sum(parts.map(({ error }) => error)),
  warnings: [...new Set(parts.flatMap(({ warnings }) => warnings))],
});

/** With more atoms than this, they are not followed as breaks. */
const MOST_MARKED = 100;
const marksOf = ({ atoms, curve }: Parts): number[] => [
  ...(curve?.breaks ?? []),
  ...(atoms && atoms.places.length < MOST_MARKED ? atoms.places : []),
];

export function combined({ parts: a }: TabulatedLaw, { parts: b }: TabulatedLaw, operation: Operation): TabulatedLaw {
  const { apply, solve, reverses } = operation;
  const atomic: [DiscreteLaw, number][] =
    a.atoms && b.atoms ? [[pairedAtoms(a.atoms, b.atoms, operation), a.weight * b.weight]] : [];
  const continuous: Tails[] = [];
  for (const [{ atoms, weight }, { curve, weight: other }] of [
    [a, b],
    [b, a],
  ]) {
    if (!atoms || !curve) continue;
    if (atoms.places.length > MOST_SHIFTS) throw tooMany();
    const [share, isProduct] = [weight * (1 - other), operation === PRODUCT];
    if (isProduct) atomic.push([DiscreteLaw.of([{ at: 0, mass: 1 }]), share * atoms.massAt(0)]);
    continuous.push(
      (z, isUpper) =>
        share *
        atoms.places.reduce(
          (total, x, i) =>
            isProduct && x === 0 ? total : total + atoms.masses[i] * curve.tail(solve(z, x), isUpper !== reverses(x)),
          0,
        ),
    );
  }
  const [first, second] = [a.curve, b.curve];
  if (first && second)
    continuous.push(
      (z, isUpper) => (1 - a.weight) * (1 - b.weight) * convolvedTail(first, second, operation, z, isUpper),
    );
  const ends =
    operation === PRODUCT
      ? a.support.flatMap((x) => b.support.map((y) => apply(x, y)))
      : a.support.map((x, i) => x + b.support[i]);
  const breaks = [
    ...marksOf(a).flatMap((x) => marksOf(b).map((y) => apply(x, y))),
    ...(operation === PRODUCT ? [0] : []),
  ];
  // A continuous law spreads out what the other could not resolve at a pole.
  const { error, warnings } = inherited(a, b);
  const spread = (b.atoms ? 0 : (first?.unresolved ?? 0)) + (a.atoms ? 0 : (second?.unresolved ?? 0));
  return assembled(atomic, continuous, breaks, {
    error: error - spread,
    warnings,
    support: [Math.min(...ends), Math.max(...ends)],
  });
}

/** Of n independent copies, by doubling. */
export function repeated(law: TabulatedLaw, n: number, operation: Operation): TabulatedLaw {
  if (n === 1) return law;
  const half = repeated(law, n >> 1, operation);
  const twice = combined(half, half, operation);
  return n % 2 ? combined(twice, law, operation) : twice;
}

/** The law whose tails at each x are a function of those of some others, as for an extreme. */
function pointwise(
  laws: TabulatedLaw[],
  tails: (below: number[], above: number[]) => [number, number],
  rest: Pick<Parts, 'support' | 'error' | 'warnings'>,
): TabulatedLaw {
  const at = (x: number, lessAtom = false): [number, number] => {
    const jumps = laws.map((law) => (lessAtom ? law.massAt(x) : 0));
    return tails(
      laws.map((law, i) => Math.max(0, law.cdf(x) - jumps[i])),
      laws.map((law, i) => Math.min(1, law.survival(x) + jumps[i])),
    );
  };
  const places = Float64Array.from(new Set(laws.flatMap(({ parts }) => [...(parts.atoms?.places ?? [])])));
  const masses = places.map((x) => {
    const [before, after] = [at(x, true), at(x)];
    return Math.max(0, after[0] < 0.5 ? after[0] - before[0] : before[1] - after[1]);
  });
  const [weight, atoms] = [
    sum(masses),
    masses.some((mass) => mass > LEAST_ATOM) ? discrete(places, masses) : undefined,
  ];
  const continuous: Tails = (x, isUpper) =>
    at(x)[Number(isUpper)] - weight * ((isUpper ? atoms?.survival(x) : atoms?.cdf(x)) ?? 0);
  return assembled(
    atoms ? [[atoms, weight]] : [],
    laws.some(({ parts }) => parts.curve) ? [continuous] : [],
    laws.flatMap(({ parts }) => marksOf(parts)),
    rest,
  );
}

export function extreme(a: TabulatedLaw, b: TabulatedLaw, isMax: boolean): TabulatedLaw {
  const both = ([p, q]: number[]): number => p * q;
  const either = ([p, q]: number[]): number => p + q - p * q;
  const [from, to] = a.parts.support.map((end, i) => (isMax ? Math.max : Math.min)(end, b.parts.support[i]));
  return pointwise([a, b], (below, above) => (isMax ? [both(below), either(above)] : [either(below), both(above)]), {
    ...inherited(a.parts, b.parts),
    support: [from, to],
  });
}

/** The k-th smallest of n is the law's quantile at a Beta(k, n + 1 - k) draw. */
export function orderStatistic(law: TabulatedLaw, k: number, n: number): TabulatedLaw {
  const tails = ([below]: number[], [above]: number[]): [number, number] =>
    below < above ? betaTails(below, k, n + 1 - k) : (betaTails(above, n + 1 - k, k).toReversed() as [number, number]);
  // The table's error is relative in the tails, so it grows at most as the root of n.
  return pointwise([law], tails, { ...law.parts, error: Math.sqrt(n) * law.parts.error });
}

export function mixed(components: [TabulatedLaw, number][], support: [number, number]): TabulatedLaw {
  const all = components.map(([{ parts }]) => parts);
  return assembled(
    components.flatMap(([{ parts }, share]): [DiscreteLaw, number][] =>
      parts.atoms ? [[parts.atoms, share * parts.weight]] : [],
    ),
    components.flatMap(
      ([
        {
          parts: { curve, weight },
        },
        share,
      ]): Tails[] => (curve ? [(x, isUpper) => share * (1 - weight) * curve.tail(x, isUpper)] : []),
    ),
    all.flatMap(marksOf),
    { ...inherited(...all), error: Math.max(...all.map(({ error }) => error)), support },
  );
}
