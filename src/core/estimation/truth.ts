// What the true law says of a question: its exact answer, and whether the draws' error bar can hold.
import { ifDoneWithin } from '../base/budget';
import { Refusal, unlessRefused } from '../base/diagnostics';
import { labelOf } from '../functions/identity';
import type { Quantity } from '../language/model';
import { centralPower, type Bounded, type Law, type Moment } from '../laws/common/law';
import { boundedMomentsOf, momentsOf } from '../laws/common/moments';
import { OutOfReach } from '../laws/common/outOfReach';
import { statedQuantile } from '../laws/common/stated';
import type { Program } from '../sampling/program';

/** The law of a program's subject, if it comes within so much work. */
export function lawWithin(program: Program, work: number): Law | undefined {
  if (work === 0) return undefined;
  // A part of a formula may be at fault where no draw falls. The draws can still be summed.
  const truth = unlessRefused(() => ifDoneWithin(work, () => program.truth()));
  return truth instanceof OutOfReach ? undefined : truth?.law;
}

/** An exact value is given only if it has the six digits that are printed, as a share of itself or of the law's spread. */
const MOST_ERROR = 1e-6;

const isClose = ({ value, error }: Bounded, law?: Law): boolean =>
  error <= MOST_ERROR * Math.max(Math.abs(value), law ? law.quantile(0.99) - law.quantile(0.01) : 0);

function probabilityOf(law: Law): Moment {
  const [value, error] = [law.massAt(1), law.errorAt(0.5)];
  const [from, to] = law.convexSupport?.() ?? [0, 1];
  if (from === to && !law.isSupportLoose && !law.leftOut && !law.error) return { value, error: 0 };
  return value > 0 && isClose({ value, error }) ? { value, error } : undefined;
}

/** Null where it does not exist. */
export function exactValue(law: Law, quantity: Quantity, level: number): Moment {
  if (quantity === 'probability') return probabilityOf(law);
  if (quantity === 'quantile') {
    const found = statedQuantile(law, level);
    return isClose(found, law) ? found : undefined;
  }
  const bounded = boundedMomentsOf(law);
  const name = quantity === 'mean' ? 'mean' : 'variance';
  const value = momentsOf(law, bounded)[name];
  if (typeof value !== 'number') return value;
  const error = bounded[name]?.error ?? 0;
  if (!isClose({ value, error }, name === 'mean' ? law : undefined)) return undefined;
  return quantity === 'sd' ? { value: Math.sqrt(value), error: error / (2 * Math.sqrt(value)) || 0 } : { value, error };
}

/** The variance of x for a mean, and that of (x - mean)² for a variance. Null if it is infinite. */
export function termVariance(law: Law, order: 1 | 2): number | null | undefined {
  const { mean, variance } = momentsOf(law);
  if (order === 1 || variance === null) return variance;
  if (typeof mean !== 'number' || variance === undefined) return undefined;
  const fourth = unlessRefused(() => law.expect?.(centralPower(mean, 4)));
  return fourth && fourth - variance ** 2;
}

/** The true mean of a program's subject, which is a control. */
export function controlMean(program: Program): Bounded {
  const label = labelOf(program.subject);
  const truth = program.truth();
  if (truth instanceof OutOfReach)
    throw new Refusal(`a control needs its true mean, but the law of ${label} is out of reach: ${truth.message}`);
  const mean = exactValue(truth.law, 'mean', NaN);
  if (!mean)
    throw new Refusal(
      `a control needs its true mean, but ${mean === null ? `${label} has none` : `that of ${label} could not be worked out`}`,
    );
  if (momentsOf(truth.law).variance === null)
    throw new Refusal(`a control needs a finite variance, which ${label} does not have`);
  return mean;
}
