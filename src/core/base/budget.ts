// Limits on open-ended numerical work. They count operations and not time, so they end alike on any machine.

/** One unit is about a microsecond of work. Formulas charge for themselves, whenever they are evaluated or bounded. */
export const METER = { units: 0 };

/** About six seconds, which leaves a slow machine room to answer within ten. */
export const MOST_UNITS = 6e6;
/** A cancel is looked for about every two milliseconds. */
const UNITS_BETWEEN_LOOKS = 2000;

/** A budget whose work is going on, with the reading at which it runs out. */
interface Running {
  end: number;
  /** The work does not plan for it, and so is not made rougher by it. */
  isHidden?: boolean;
}

/** It is no refusal, so that nothing between the work and its budget can take it for a fault of the model. */
class Exhausted extends Error {
  constructor(readonly budget: Running) {
    super('a budget has run out');
  }
}

/** The outermost first. */
const running: Running[] = [];
let nextLook = 0;
let interrupt: (() => void) | undefined;

/** Stops the work if it is cancelled or a budget has run out. */
export function look(): void {
  interrupt?.();
  const spent = running.find(({ end }) => METER.units > end);
  if (spent) throw new Exhausted(spent);
  nextLook = METER.units + Math.min(UNITS_BETWEEN_LOOKS, leftOf(running));
}

/** Counts some work, and stops it if it is cancelled or a budget has run out. */
export function charge(units: number): void {
  METER.units += units;
  if (METER.units > nextLook) look();
}

const leftOf = (budgets: Running[]): number =>
  budgets.reduce((least, { end }) => Math.min(least, end - METER.units), Infinity);

/** What the tightest of the running budgets still allows. */
export const workLeft = (): number => leftOf(running.filter(({ isHidden }) => !isHidden));

/** Calls `check` every few milliseconds of the work. It may throw, to cancel. */
export function interruptibly<T>(check: () => void, work: () => T): T {
  const outer = interrupt;
  interrupt = check;
  try {
    return work();
  } finally {
    interrupt = outer;
  }
}

/** Work that goes on once it `isLate` is charged this many times over, so that each budget ends within moments. */
const LATE_RATE = 100;

/** What may still be done then, in units as they really are: about half a second. */
const LATE_WORK = 4e5;

/**
 * For a machine that is slower than the units assume. What it cuts short is rougher, or declined, but never wrong. If
 * the work has still not ended a moment later, the result is that of `otherwise`.
 */
export function hastened<T>(isLate: () => boolean, work: () => T, otherwise: () => T): T {
  const outer = interrupt;
  const budget = { end: Infinity };
  const hasten = (): void => {
    outer?.();
    if (!isLate()) return;
    budget.end = Math.min(budget.end, METER.units + LATE_RATE * LATE_WORK);
    METER.units += LATE_RATE * UNITS_BETWEEN_LOOKS;
  };
  return under(budget, () => interruptibly(hasten, work), otherwise);
}

function under<T, U>(budget: Running, work: () => T, otherwise: () => U): T | U {
  running.push(budget);
  try {
    look();
    return work();
  } catch (error) {
    if (!(error instanceof Exhausted && error.budget === budget)) throw error;
  } finally {
    running.pop();
  }
  return otherwise();
}

/** The result of `work`, or of `otherwise` if that takes more than so many units. */
export const within = <T, U>(units: number, work: () => T, otherwise: () => U): T | U =>
  under({ end: METER.units + units }, work, otherwise);

export const unlessTooLong = <T>(units: number, work: () => T): T | undefined => within(units, work, () => undefined);

/** The very result that `work` would give with no limit, or else nothing. So what it caches is fit to be used later. */
export const ifDoneWithin = <T>(units: number, work: () => T): T | undefined =>
  under({ end: METER.units + units, isHidden: true }, work, () => undefined);

/** An allowance that several pieces of work share. */
export class Budget {
  constructor(
    private readonly refusal: () => Error,
    private left = MOST_UNITS,
  ) {}

  /** Does a piece of the work, unless the earlier pieces have used up the budget. */
  spend<T>(work: () => T): T {
    const end = METER.units + this.left;
    try {
      return within(this.left, work, () => {
        throw this.refusal();
      });
    } finally {
      this.left = end - METER.units;
    }
  }
}
