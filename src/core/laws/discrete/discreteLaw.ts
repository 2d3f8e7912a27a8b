import { charge } from '../../base/budget';
import { Evaluator } from '../../formula/evaluate';
import { variable } from '../../functions/tree';
import { ascendingOrder, clamp, countBelow, countUpTo, doublesOf, partialSums, sum } from '../../numerics/doubles';
import { errorOfTail } from '../common/accuracy';
import { CumulativeMasses } from '../common/cumulative';
import { MOST_ATOMS, type Accuracy, type Atom, type Expected, type Law, type Statistic } from '../common/law';
import type { DensityLaw } from '../density/densityLaw';

/** The entries of a discrete law, as columns, since there may be millions. They may come in any order. */
interface Entries {
  places: Float64Array;
  weights: Float64Array;
  /** By their first places: the entries that are long runs of whole numbers, held as densities whose draws are rounded. */
  runs?: ReadonlyMap<number, DensityLaw>;
  /** How far rounding may have moved entry i, if its place was computed. */
  errorOf?(i: number): number;
}

interface Options extends Partial<Accuracy> {
  /** The weights' unit, as a logarithm. */
  logUnit?: number;
  support?: [number, number];
  /** Of a law that goes on beyond its table. */
  convexSupport?(): [number, number];
  vanishesOn?(from: number, to: number): boolean;
  /** Of a pmf: the part of a mean that lies outside its single values, whose terms have the size e^logScale. */
  expectBeyond?(statistic: Statistic, logScale: number): Expected;
  /** Of a law that is made from another, which knows its means better. */
  expect?(statistic: Statistic): Expected;
}

/** A sum that should equal a probability may fall short of it by this share. */
const ROUNDING = 16 * Number.EPSILON;

export class DiscreteLaw implements Law {
  readonly kind = 'discrete';
  readonly cost = 'lookup';
  /** Ascending, with masses that are positive and sum to 1. */
  readonly places: Float64Array;
  readonly masses: Float64Array;
  readonly logMass: number;
  readonly lattice: boolean;
  readonly support: [number, number];
  readonly warnings: readonly string[];
  readonly error: number;
  readonly leftOut: number;
  readonly isSupportLoose: boolean;
  private readonly cumulative: CumulativeMasses;
  private readonly runs: Entries['runs'];
  private readonly errorOf: Entries['errorOf'];

  /** Entries at one place are merged. At least one weight must be positive. */
  constructor(
    { places, weights, runs, errorOf }: Entries,
    private readonly options: Options = {},
  ) {
    const largest = weights.reduce((most, weight) => Math.max(most, weight), 0);
    const total = partialSums(weights.map((weight) => weight / largest))[weights.length];
    const [merged, masses, sources] = [
      new Float64Array(places.length),
      new Float64Array(places.length),
      ascendingOrder(places),
    ];
    let kept = 0;
    for (const i of sources) {
      const mass = weights[i] / largest / total;
      if (kept > 0 && merged[kept - 1] === places[i]) masses[kept - 1] += mass;
      // Adding zero turns -0 into 0.
      else if (mass > 0) [merged[kept], masses[kept], sources[kept++]] = [places[i] + 0, mass, i];
    }
    [this.places, this.masses, this.runs] = [merged.subarray(0, kept), masses.subarray(0, kept), runs];
    this.errorOf = errorOf && ((i) => errorOf(sources[i]));
    this.logMass = Math.log(total) + Math.log(largest) + (options.logUnit ?? 0);
    this.lattice = this.places.every((at) => at === Math.floor(at));
    this.support = options.support ?? [this.places[0], this.places[kept - 1]];
    this.warnings = options.warnings ?? [];
    this.error = options.error ?? 0;
    this.leftOut = options.leftOut ?? 0;
    this.isSupportLoose = options.isSupportLoose ?? false;
    charge(2 + places.length / 10);
    this.cumulative = new CumulativeMasses(this.masses);
  }

  /** The masses need not sum to 1. */
  static of(atoms: readonly Atom[], options?: Options): DiscreteLaw {
    const [places, weights] = [doublesOf(atoms, ({ at }) => at), doublesOf(atoms, ({ mass }) => mass)];
    return new DiscreteLaw({ places, weights, errorOf: (i) => atoms[i].error ?? 0 }, options);
  }

  /** The density of entry i, if that is a long run. */
  runAt(i: number): DensityLaw | undefined {
    return this.runs?.get(this.places[i]);
  }

  table(): { places: Float64Array; masses: Float64Array } | undefined {
    return this.runs?.size ? undefined : this;
  }

  convexSupport(): readonly [number, number] {
    return this.options.convexSupport?.() ?? [this.places[0], this.places[this.places.length - 1]];
  }

  vanishesOn(from: number, to: number): boolean {
    return this.options.vanishesOn?.(from, to) ?? countBelow(this.places, from) === countUpTo(this.places, to);
  }

  regimeAt(x: number): number {
    return countUpTo(this.places, x);
  }

  pdf(): number {
    return 0;
  }

  massAt(x: number): number {
    const i = countUpTo(this.places, x) - 1;
    const run = this.runAt(i);
    if (run) return Number.isInteger(x) ? this.masses[i] * run.pdf(x) : 0;
    return this.places[i] === x ? this.masses[i] : 0;
  }

  atoms(): Atom[] {
    const count = Math.min(MOST_ATOMS, this.places.length);
    const first = clamp(this.cumulative.holdingLower(0.5) + 1 - MOST_ATOMS / 2, 0, this.places.length - count);
    const atoms: Atom[] = [];
    charge(count / 20);
    for (let i = first; i < first + count; i++) {
      const [at, mass, error] = [this.places[i], this.masses[i], this.errorOf?.(i)];
      if (!this.runAt(i)) atoms.push(error ? { at, mass, error } : { at, mass });
    }
    return atoms;
  }

  cdf(x: number): number {
    const i = countUpTo(this.places, x) - 1;
    const run = this.runAt(i);
    return Math.min(
      1,
      run ? this.cumulative.before(i) + this.masses[i] * run.cdf(Math.floor(x) + 0.5) : this.cumulative.before(i + 1),
    );
  }

  survival(x: number): number {
    const i = countUpTo(this.places, x) - 1;
    const inside = this.runAt(i)?.survival(Math.floor(x) + 0.5);
    return Math.min(1, this.cumulative.after(i) + (inside ? inside * this.masses[i] : 0));
  }

  errorAt(x: number): number {
    return errorOfTail(this, Math.min(this.cdf(x), this.survival(x)));
  }

  quantile(p: number): number {
    const least = p * (1 - ROUNDING);
    const i = this.cumulative.holdingLower(least);
    const run = this.runAt(i);
    return run
      ? roundInto(run, run.quantile(Math.min(1, (least - this.cumulative.before(i)) / this.masses[i])))
      : this.places[i];
  }

  upperQuantile(q: number): number {
    const i = this.cumulative.holdingUpper(q);
    const run = this.runAt(i);
    return run ? roundInto(run, run.upperQuantile((q - this.cumulative.after(i)) / this.masses[i])) : this.places[i];
  }

  expect(statistic: Statistic): Expected {
    const { expect, expectBeyond } = this.options;
    if (expect) return expect(statistic);
    const [from, to] = this.convexSupport();
    // A table says nothing of the values beyond it.
    if (!expectBeyond && (from < this.support[0] || to > this.support[1])) return undefined;
    const h = new Evaluator(statistic(variable('k')), ['k']);
    let [total, size] = [0, 0];
    for (let i = 0; i < this.places.length; i++) {
      if (this.runAt(i)) continue;
      let term = this.masses[i] * h.at(this.places[i]).value();
      if (!Number.isFinite(term)) {
        const { value, log } = h.wide();
        // A pole at an atom proves that there is no mean. A value beyond even wide numbers does not.
        if (!(log < Infinity)) return log === Infinity && h.domainError() ? null : undefined;
        term = Math.sign(value) * Math.exp(log + Math.log(this.masses[i]));
      }
      total += term;
      size += Math.abs(term);
    }
    const beyond = expectBeyond ? expectBeyond(statistic, Math.log(size)) : 0;
    if (size === Infinity && beyond !== null) return undefined;
    return typeof beyond === 'number' ? total + beyond : beyond;
  }
}

/** Sorts atoms, and merges those at one place. */
export function mergedAtoms(atoms: readonly Atom[]): Atom[] {
  const total = sum(atoms.map(({ mass }) => mass));
  return total > 0
    ? DiscreteLaw.of(atoms)
        .atoms()
        .map((atom) => ({ ...atom, mass: atom.mass * total }))
    : [];
}

/** The whole number of a run that is nearest to x. */
export const roundInto = ({ support }: DensityLaw, x: number): number =>
  clamp(Math.round(x), support[0] + 0.5, support[1] - 0.5);
