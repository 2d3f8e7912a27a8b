// The laws of a variable for the values of a continuous y, which is taken by its log-odds.
import { charge } from '../../base/budget';
import { Refusal } from '../../base/diagnostics';
import type { Law } from '../common/law';
import { OutOfReach } from '../common/outOfReach';
import { unlessExcused } from './finiteMixture';

/** Laws are cached, up to some tens of megabytes. */
export const MOST_KEPT = 20_000;
/** The nodes of a few panels. Laws that lived longer would take the garbage collector a third of the time. */
const MOST_RECENT = 200;

export function atLogOdds(law: Law, s: number): number {
  const tail = 1 / (1 + Math.exp(Math.abs(s)));
  charge(2);
  const y = s > 0 ? law.upperQuantile(tail) : law.quantile(tail);
  // Rounding gives a median of exactly zero some mass, and zero is where a divisor fails.
  return y === 0 && Math.abs(s) < 1e-12 && law.massAt(0) === 0 ? s / 4 / (law.pdf(0) || Infinity) : y;
}

/** A break with less mass beyond it, e^-30 = 1e-13, is left to the quadrature. */
export const LAST_BREAK = 30;

/** Ascending. */
export function logOddsOf(law: Law, places: number[]): number[] {
  return (
    places
      .map((y) => Math.log(law.cdf(y) / law.survival(y)))
      // The median is an end of a panel already, and rounding must not leave a sliver beside it.
      .map((s) => (Math.abs(s) < 1e-13 ? 0 : s))
      .filter((s) => Math.abs(s) < LAST_BREAK)
      .sort((a, b) => a - b)
      .filter((s, i, all) => !(s - all[i - 1] < 1e-9))
  );
}

/** The laws given y, by its log-odds. Nodes that follow a corner depend on x, so a law is kept only once it is met again. */
export class Conditionals {
  private readonly kept = new Map<number, Law | undefined>();
  private readonly recent = new Map<number, Law | undefined>();
  private readonly met = new Set<number>();

  constructor(
    private readonly outer: Law,
    readonly given: (y: number) => Law,
  ) {}

  at(s: number): Law | undefined {
    const { kept, recent, met } = this;
    const known = kept.get(s) ?? recent.get(s);
    if (known || kept.has(s)) return known;
    charge(3);
    const law = unlessExcused(Math.exp(-Math.abs(s)), () => this.near(s));
    if (kept.size > MOST_KEPT) kept.clear();
    if (recent.size > MOST_RECENT) recent.clear();
    if (met.size > MOST_KEPT) met.clear();
    (met.has(s) ? kept : recent).set(s, law);
    met.add(s);
    return law;
  }

  /** A single y has no mass, and may be a pole of a parameter. Then one beside it stands in. */
  private near(s: number): Law {
    try {
      return this.given(atLogOdds(this.outer, s));
    } catch (error) {
      if (!(error instanceof Refusal) || error instanceof OutOfReach) throw error;
      return this.given(atLogOdds(this.outer, s + (s > 0 ? -1e-11 : 1e-11)));
    }
  }
}
