import { Evaluator } from '../../formula/evaluate';
import { variable } from '../../functions/tree';
import { clamp, countUpTo, doublesOf, partialSums } from '../../numerics/doubles';
import { CumulativeMasses } from '../common/cumulative';
import { MOST_ATOMS, type Atom, type Expected, type Law, type Statistic } from '../common/law';
import type { DensityLaw } from '../density/densityLaw';

/** One value; or a long run of whole numbers from `at` on, which is held as a density whose draws are rounded. */
export interface Part {
  at: number;
  weight: number;
  density?: DensityLaw;
}

interface Options {
  /** The weights' unit, as a logarithm. */
  logUnit?: number;
  support?: [number, number];
  warnings?: readonly string[];
  isEndless?(): boolean;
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
  /** Ascending, with weights that are positive and sum to 1. */
  readonly parts: Part[];
  readonly logMass: number;
  readonly lattice: boolean;
  readonly support: [number, number];
  readonly warnings: readonly string[];
  private readonly places: Float64Array;
  private readonly cumulative: CumulativeMasses;

  /** Parts at one place are merged. At least one weight must be positive. They are taken over, since there may be millions. */
  constructor(
    parts: Part[],
    private readonly options: Options = {},
  ) {
    const largest = parts.reduce((most, { weight }) => Math.max(most, weight), 0);
    const total = partialSums(doublesOf(parts, ({ weight }) => weight / largest))[parts.length];
    if (parts.some(({ at }, i) => i > 0 && at < parts[i - 1].at)) parts.sort((a, b) => a.at - b.at);
    let kept = 0;
    for (const part of parts) {
      const last = kept > 0 ? parts[kept - 1] : undefined;
      part.at += 0;
      part.weight = part.weight / largest / total;
      if (last?.at === part.at) last.weight += part.weight;
      else if (part.weight > 0) parts[kept++] = part;
    }
    parts.length = kept;
    this.parts = parts;
    this.logMass = Math.log(total) + Math.log(largest) + (options.logUnit ?? 0);
    this.places = doublesOf(parts, ({ at }) => at);
    this.lattice = this.places.every((at) => at === Math.floor(at));
    this.support = options.support ?? [this.places[0], this.places[this.places.length - 1]];
    this.warnings = options.warnings ?? [];
    this.cumulative = new CumulativeMasses(doublesOf(parts, ({ weight }) => weight));
  }

  allAtoms(): Atom[] | undefined {
    return this.parts.some(({ density }) => density)
      ? undefined
      : this.parts.map(({ at, weight }) => ({ at, mass: weight }));
  }

  isEndless(): boolean {
    return this.options.isEndless?.() ?? false;
  }

  pdf(): number {
    return 0;
  }

  massAt(x: number): number {
    const part = this.parts[countUpTo(this.places, x) - 1];
    if (part?.density) return Number.isInteger(x) ? part.weight * part.density.pdf(x) : 0;
    return part?.at === x ? part.weight : 0;
  }

  atoms(): Atom[] {
    const first = clamp(
      this.cumulative.holdingLower(0.5) + 1 - MOST_ATOMS / 2,
      0,
      Math.max(0, this.parts.length - MOST_ATOMS),
    );
    return this.parts
      .slice(first, first + MOST_ATOMS)
      .flatMap(({ at, weight, density }) => (density ? [] : [{ at, mass: weight }]));
  }

  cdf(x: number): number {
    const i = countUpTo(this.places, x) - 1;
    const density = this.parts[i]?.density;
    return Math.min(
      1,
      density
        ? this.cumulative.before(i) + this.parts[i].weight * density.cdf(Math.floor(x) + 0.5)
        : this.cumulative.before(i + 1),
    );
  }

  survival(x: number): number {
    const i = countUpTo(this.places, x) - 1;
    const inside = this.parts[i]?.density?.survival(Math.floor(x) + 0.5);
    return Math.min(1, this.cumulative.after(i) + (inside ? inside * this.parts[i].weight : 0));
  }

  quantile(p: number): number {
    const least = p * (1 - ROUNDING);
    const i = this.cumulative.holdingLower(least);
    const { at, weight, density } = this.parts[i];
    return density
      ? roundInto(density, density.quantile(Math.min(1, (least - this.cumulative.before(i)) / weight)))
      : at;
  }

  upperQuantile(q: number): number {
    const i = this.cumulative.holdingUpper(q);
    const { at, weight, density } = this.parts[i];
    return density ? roundInto(density, density.upperQuantile((q - this.cumulative.after(i)) / weight)) : at;
  }

  expect(statistic: Statistic): Expected {
    const { expect, expectBeyond } = this.options;
    if (expect) return expect(statistic);
    const h = new Evaluator(statistic(variable('k')), ['k']);
    let [total, size] = [0, 0];
    for (const { at, weight, density } of this.parts) {
      if (density) continue;
      let term = weight * h.at(at).value();
      if (!Number.isFinite(term)) {
        const { value, log } = h.wide();
        if (!(log < Infinity)) return null;
        term = Math.sign(value) * Math.exp(log + Math.log(weight));
      }
      total += term;
      size += Math.abs(term);
    }
    if (size === Infinity) return undefined;
    const beyond = expectBeyond ? expectBeyond(statistic, Math.log(size)) : 0;
    return typeof beyond === 'number' ? total + beyond : beyond;
  }
}

/** The whole number of a part's run that is nearest to x. */
export const roundInto = ({ support }: DensityLaw, x: number): number =>
  clamp(Math.round(x), support[0] + 0.5, support[1] - 0.5);
