// Sums and products of independent laws.
import { charge } from '../../base/budget';
import { roundest, spacing, sum } from '../../numerics/doubles';
import { convexSupportOf, distinct, inheritedFrom, MOST_ATOMS, type Law } from '../common/law';
import { OutOfReach } from '../common/outOfReach';
import { FiniteMixture } from './finiteMixture';
import { DiscreteLaw } from '../discrete/discreteLaw';
import { convolvedTail, PRODUCT, SUM, type Operation } from '../tabulated/convolution';
import { curveOf, FEW_BREAKS, MOST_BREAKS } from '../tabulated/curve';
import type { Tails } from '../tabulated/fitter';
import {
  atomsAlone,
  LEAST_CONTINUOUS,
  tabulated,
  TabulatedLaw,
  tooManyAtoms,
  type Parts,
} from '../tabulated/tabulatedLaw';

/** Budgets of under a second: in pairs of whole numbers, in pairs of other atoms, and in atoms that shift a curve. */
const [MOST_LATTICE_PAIRS, MOST_PAIRS, MOST_SHIFTS] = [1e8, 1e6, 3000];
/** An atom of less mass is dropped, or a table would grow with the number of terms and not with its root. */
const LEAST_ATOM = 1e-22;

function discrete(places: Float64Array, weights: Float64Array): DiscreteLaw {
  const kept = Uint32Array.from(weights.keys()).filter((i) => weights[i] > LEAST_ATOM);
  return new DiscreteLaw({
    places: Float64Array.from(kept, (i) => places[i]),
    weights: Float64Array.from(kept, (i) => weights[i]),
  });
}

/** Sums and products of such numbers are not rounded, so their order does not matter. */
const isExact = (x: number): boolean => Number.isSafeInteger(x * 1024);

function rangeOf(a: readonly number[], b: readonly number[], operation: Operation): [number, number] {
  const ends =
    operation === PRODUCT ? a.flatMap((x) => b.map((y) => operation.apply(x, y))) : a.map((x, i) => x + b[i]);
  return [Math.min(...ends), Math.max(...ends)];
}

function pairedAtoms(a: DiscreteLaw, b: DiscreteLaw, operation: Operation): DiscreteLaw {
  const [m, n] = [a.places.length, b.places.length];
  const span = a.places[m - 1] - a.places[0] + b.places[n - 1] - b.places[0] + 1;
  const isLattice = operation !== PRODUCT && a.lattice && b.lattice && span < MOST_PAIRS;
  if (m * n > (isLattice ? MOST_LATTICE_PAIRS : MOST_PAIRS)) throw tooManyAtoms();
  const first = a.places[0] + b.places[0];
  const places = isLattice ? new Float64Array(span).map((_, k) => first + k) : new Float64Array(m * n);
  const weights = new Float64Array(places.length);
  for (let i = 0; i < m; i++)
    for (let j = 0; j < n; j++) {
      const k = isLattice ? a.places[i] + b.places[j] - first : i * n + j;
      if (!isLattice) places[k] = operation.apply(a.places[i], b.places[j]);
      weights[k] += a.masses[i] * b.masses[j];
    }
  charge(places.length + (m * n) / 150);
  return discrete(places, weights);
}

/** Parts of a law, each with its probability. Those of `continuous` are tails that are already multiplied by it. */
function assembled(
  atomic: [DiscreteLaw, number][],
  continuous: Tails[],
  breaks: number[],
  rest: Omit<Parts, 'weight'>,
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
  if (continuous.length === 0 || 1 - weight < LEAST_CONTINUOUS)
    return new TabulatedLaw(atomsAlone({ ...rest, atoms, weight }));
  const curve = curveOf(
    (x, isUpper) => sum(continuous.map((tails) => tails(x, isUpper))) / (1 - weight),
    rest.support,
    breaks,
  );
  return new TabulatedLaw({ ...rest, atoms, curve, weight });
}

/** The atoms that are followed as breaks. */
const marksOf = ({ atoms }: Parts): number[] =>
  atoms && atoms.places.length < MOST_BREAKS
    ? [...atoms.places].filter((_, i) => atoms.masses[i] > LEAST_CONTINUOUS)
    : [];

export function combined(left: TabulatedLaw, right: TabulatedLaw, operation: Operation): TabulatedLaw {
  const [a, b] = [left.parts, right.parts];
  const { apply, solve, reverses } = operation;
  const atomic: [DiscreteLaw, number][] =
    a.atoms && b.atoms ? [[pairedAtoms(a.atoms, b.atoms, operation), a.weight * b.weight]] : [];
  // The draws add their terms in another order, so fractions that are rounded would not meet these atoms.
  if (atomic.some(([{ places }]) => !places.every(isExact))) throw new OutOfReach({ kind: 'rounded atoms' });
  const continuous: Tails[] = [];
  for (const [{ atoms, weight }, { curve, weight: other }] of [
    [a, b],
    [b, a],
  ]) {
    if (!atoms || !curve) continue;
    if (atoms.places.length > MOST_SHIFTS) throw tooManyAtoms();
    const [share, isProduct] = [weight * (1 - other), operation === PRODUCT];
    if (isProduct) atomic.push([DiscreteLaw.of([{ at: 0, mass: 1 }]), share * atoms.massAt(0)]);
    continuous.push(
      (z, isUpper) =>
        (charge(atoms.places.length / 5), share) *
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

  const paired = (xs: number[], ys: number[]): number[] => xs.flatMap((x) => ys.map((y) => apply(x, y)));
  // Two densities smooth each other's breaks. Where there are many, they are mild, and halving finds them.
  const mild = distinct(paired(first?.breaks ?? [], second?.breaks ?? []));
  const shifted = [...paired(marksOf(a), second?.breaks ?? []), ...paired(first?.breaks ?? [], marksOf(b))];
  const isCostly = first && second && distinct(shifted).length > 3 * FEW_BREAKS;
  const breaks = [
    ...(isCostly ? [] : shifted),
    ...(mild.length > FEW_BREAKS ? [] : mild),
    ...(operation === PRODUCT ? [0] : []),
  ];
  // A continuous law spreads out what the other could not resolve at a pole.
  const inherited = inheritedFrom(left, right);
  const spreadBy = (other: Parts, { curve, weight }: Parts): number =>
    other.atoms || !curve ? 0 : (1 - weight) * curve.unresolved;
  const spread = spreadBy(b, a) + spreadBy(a, b);
  return assembled(atomic, continuous, breaks, {
    ...inherited,
    error: inherited.error - spread,
    leftOut: inherited.leftOut + (atomic[0]?.[0].places.length ?? 0) * LEAST_ATOM,
    support: rangeOf(a.support, b.support, operation),
  });
}

const powers = {
  sums: new WeakMap<Law, Map<number, TabulatedLaw>>(),
  products: new WeakMap<Law, Map<number, TabulatedLaw>>(),
};

/** Of n independent copies, by doubling. Each result is kept, so that a run of n costs one operation each. */
export function repeated(law: TabulatedLaw, n: number, operation: Operation): TabulatedLaw {
  if (n <= 1) return n ? law : tabulated(DiscreteLaw.of([{ at: Number(operation === PRODUCT), mass: 1 }]));
  const ofOperation = powers[operation === SUM ? 'sums' : 'products'];
  const known = ofOperation.get(law) ?? new Map<number, TabulatedLaw>();
  ofOperation.set(law, known);
  const first = n % 2 ? n - 1 : n / 2;
  const isRounded = !law.parts.curve && !law.parts.atoms?.places.every(isExact);
  const result =
    known.get(n) ??
    (isRounded
      ? inTurn(law, n, operation)
      : combined(repeated(law, first, operation), repeated(law, n - first, operation), operation));
  known.set(n, result);
  return result;
}

/** Fractions are rounded at each step, so their atoms are found by taking the terms in the order of the draws. */
function inTurn({ parts }: TabulatedLaw, n: number, operation: Operation): TabulatedLaw {
  const term = parts.atoms as DiscreteLaw;
  let [total, support] = [term, parts.support];
  for (let i = 1; i < n; i++)
    [total, support] = [pairedAtoms(total, term, operation), rangeOf(support, parts.support, operation)];
  const { places, masses: weights } = total;
  const size = (i: number): number =>
    operation === SUM ? Math.max(...support.map(Math.abs).filter(Number.isFinite), Math.abs(places[i])) : places[i];
  const atoms = new DiscreteLaw({ places, weights, errorOf: (i) => n * spacing(size(i)) });
  const [from, to] = support.map((end) => roundest(end, (x) => Math.abs(x - end) <= n * spacing(end)));
  return new TabulatedLaw({
    ...parts,
    leftOut: n * parts.leftOut,
    atoms,
    support: [from, to],
    components: undefined,
    expect: undefined,
  });
}

/** A drawn number of terms is followed until this much of its mass is left. */
const COUNT_TAIL = 1e-14;

/**
 * Of a drawn number of independent terms. That is the count's generating function at the terms' law, a polynomial,
 * which takes twice the root of its degree in operations (Paterson and Stockmeyer 1973).
 */
export function compound(term: TabulatedLaw, count: Law, operation: Operation): TabulatedLaw {
  const [least, most] = [count.quantile(COUNT_TAIL), count.upperQuantile(COUNT_TAIL)];
  if (most - least >= MOST_ATOMS) throw tooManyAtoms();
  const stride = Math.ceil(Math.sqrt(most - least + 1));
  let rest: { law: TabulatedLaw; mass: number } | undefined;
  for (let start = least + stride * Math.floor((most - least) / stride); start >= least; start -= stride) {
    const counts = Array.from({ length: stride }, (_, at) => ({
      at,
      mass: start + at > most ? 0 : count.massAt(start + at),
    }));
    const later = rest && combined(repeated(term, stride, operation), rest.law, operation);
    const shares = [...counts, { at: stride, mass: rest?.mass ?? 0 }];
    const mixture = new FiniteMixture(DiscreteLaw.of(shares), (n) =>
      later && n === stride ? later : repeated(term, n, operation),
    );
    rest = { law: tabulated(mixture), mass: sum(shares.map(({ mass }) => mass)) };
  }
  const { law } = rest as { law: TabulatedLaw };
  const { parts } = least > 0 ? combined(repeated(term, least, operation), law, operation) : law;
  const support = operation === SUM ? rangeOf(convexSupportOf(count), term.parts.support, PRODUCT) : parts.support;
  return new TabulatedLaw({
    ...parts,
    error: parts.error + (count.error ?? 0),
    leftOut: parts.leftOut + count.cdf(least - 1) + count.survival(most) + (count.leftOut ?? 0),
    support,
    components: undefined,
    expect: undefined,
    isSupportLoose: parts.isSupportLoose || operation !== SUM,
  });
}
