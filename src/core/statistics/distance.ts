// The Kolmogorov distance: the largest gap between two CDFs.
import { cornersOf, type Law } from '../laws/common/law';
import { evenPoints, roundingInterval } from '../numerics/doubles';
import { minimize } from '../numerics/minimize';

interface Distance {
  value: number;
  at: number;
}

/** Between two neighbouring quantiles of both laws, the gap can grow by no more than 1/QUANTILES. */
const QUANTILES = 40;
const MOST_ATOMS = 200;
const MOST_CORNERS = 50;
/** A smooth gap is level at its peak, so placing that to 1% of an interval gives about four digits of its height. */
const PLACE_TOLERANCE = 0.01;
/** Two laws of equal mean and variance cross twice, which leaves three peaks. */
const PEAKS = 3;

/** A CDF jumps at an atom, so both sides of one are tried. */
function marksOf(law: Law): number[] {
  const heaviest = law.atoms().toSorted((a, b) => b.mass - a.mass);
  const levels = law.cost === 'integral' ? [] : evenPoints(0.5 / QUANTILES, 1 - 0.5 / QUANTILES, QUANTILES - 1);
  const quantiles = levels.map((p) => law.quantile(p));
  const jumps = [...heaviest.slice(0, MOST_ATOMS).map(({ at }) => at), ...(law.lattice ? quantiles : [])];
  return [...quantiles, ...cornersOf(law).slice(0, MOST_CORNERS), ...jumps.flatMap(roundingInterval)];
}

export function kolmogorovDistance(first: Law, second: Law): Distance {
  const gapAt = (x: number): Distance => ({ value: Math.abs(first.cdf(x) - second.cdf(x)), at: x });
  const places = [...new Set([first, second].flatMap(marksOf))].filter(Number.isFinite).sort((a, b) => a - b);
  const gaps = places.map(gapAt);
  const peaks = gaps
    .map((gap, i) => ({ ...gap, before: gaps[i - 1] ?? gap, after: gaps[i + 1] ?? gap }))
    .filter(({ value, before, after }) => value >= before.value && value >= after.value)
    .sort((a, b) => b.value - a.value)
    .slice(0, PEAKS)
    .map(({ at, before, after }) => gapAt(minimize((x) => -gapAt(x).value, before.at, after.at, PLACE_TOLERANCE, at)));
  return peaks.reduce((most, peak) => (peak.value > most.value ? peak : most), { value: 0, at: NaN });
}

/** The gap between the CDF of so many draws and their own law's passes this with probability `alpha` at most (Dvoretzky, Kiefer and Wolfowitz). */
export const dkwBand = (draws: number, alpha: number): number => Math.sqrt(Math.log(2 / alpha) / (2 * draws));
