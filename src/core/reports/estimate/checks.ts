// What can take an estimate's error bar away after the run: the true law, and the behaviour of its chains.
import { formatNumber, formatPercent } from '../../base/format';
import type { Chain } from '../../chains/chain';
import { heldToBatches } from '../../estimation/chains';
import { withoutErrorBar, type Reading } from '../../estimation/estimate';
import type { Quantity } from '../../language/model';
import type { Law, Moment } from '../../laws/common/law';
import type { Watched } from '../chain/notices';

/** A question, and what is known of its answer. */
interface KnownAnswer {
  quantity: Quantity;
  level: number;
  law?: Law;
  exact: Moment;
}

/** An exact value this many half-widths outside an interval is some six standard errors away. */
const FAR_OFF = 2;
/** The same in standard errors, for an interval that has no width. */
const ERRORS_OFF = 6;
/** The rounding error of an exact value. */
const ROUNDING = 1e-12;

const MISSED = 'so they have missed a part that matters';

/** Why the truth lies far outside an interval, if it does. */
function conflictWith(
  { value, interval, effectiveDraws }: Reading,
  { quantity, level, law, exact }: KnownAnswer,
): string | undefined {
  if (!interval) return undefined;
  const [from, to] = interval;
  const reach = (FAR_OFF * (to - from)) / 2;
  if (exact && from < to) {
    const slack = reach + exact.error + ROUNDING * Math.abs(exact.value);
    return exact.value >= from - slack && exact.value <= to + slack
      ? undefined
      : `the exact value, ${formatNumber(exact.value)}, lies far outside the error that these draws show, ${MISSED}`;
  }
  if (quantity !== 'quantile' || !law) return undefined;
  // A quantile between far modes has no exact value, and one on an atom has no width. The CDF still tells where it is not.
  const error = from < to ? 0 : effectiveDraws ? Math.sqrt((level * (1 - level)) / effectiveDraws) : Infinity;
  const slack = ERRORS_OFF * error + law.errorAt(value) + ROUNDING;
  const low = from - reach - ROUNDING * Math.abs(from);
  const high = to + reach + ROUNDING * Math.abs(to);
  return law.cdf(low) - law.massAt(low) > level + slack || law.cdf(high) < level - slack
    ? `the true law has ${formatPercent(law.cdf(value), 3)} of its mass up to this value, far outside the error that these draws show, ${MISSED}`
    : undefined;
}

/** The two routes check each other: an error bar that the exact value lies far outside is not shown. */
export function heldToTruth(reading: Reading, truth: KnownAnswer): Reading {
  if (truth.exact === null)
    return withoutErrorBar(
      reading,
      `the ${truth.quantity} does not exist, and there is no finite variance to give an error bar: this value will not settle however many draws are made`,
    );
  const conflict = conflictWith(reading, truth);
  return conflict ? withoutErrorBar(reading, conflict) : reading;
}

const UNCHECKED =
  'there is no exact value to check the chains by, so the error bar holds only if they have found every mode';

export function heldToChains(
  found: Reading,
  truth: KnownAnswer,
  states: number,
  chains: Chain[],
  notices: Watched[],
): Reading {
  const { quantity, level, law, exact } = truth;
  const share = quantity === 'probability' ? found.value : level;
  const batched = heldToBatches(found, states, Math.min(share, 1 - share) || undefined);
  const grave = batched.interval ? notices.find(({ isGrave }) => isGrave) : undefined;
  const held = heldToTruth(
    grave ? withoutErrorBar(found, `there is no error bar, since ${grave.message}`) : batched,
    truth,
  );
  const isChecked = exact !== undefined || (quantity === 'quantile' && law !== undefined);
  const others = new Set([
    ...chains.flatMap(({ configuration }) => configuration.warnings),
    ...(batched.interval ? notices.map(({ message }) => message) : []),
    ...(held.interval && !isChecked ? [UNCHECKED] : []),
  ]);
  return { ...held, warnings: [...held.warnings, ...[...others].filter((message) => message !== grave?.message)] };
}
