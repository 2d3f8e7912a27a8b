// A limit on open-ended numerical work. It counts evaluations of formulas and not time, so it ends alike on any machine.

export const METER = { evaluations: 0 };

/** Some ten to twenty seconds' worth. */
const MOST_EVALUATIONS = 15e6;

export class Budget {
  private spent = 0;
  private isCounting = false;
  private lastReading = 0;

  constructor(private readonly refusal: () => Error) {}

  /** Does a piece of the work, unless the earlier pieces have used up the budget. Pieces may nest. */
  spend<T>(work: () => T): T {
    const wasCounting = this.isCounting;
    this.read(true);
    try {
      if (this.spent > MOST_EVALUATIONS) throw this.refusal();
      return work();
    } finally {
      this.read(wasCounting);
    }
  }

  private read(countsFromNow: boolean): void {
    if (this.isCounting) this.spent += METER.evaluations - this.lastReading;
    this.isCounting = countsFromNow;
    this.lastReading = METER.evaluations;
  }
}
