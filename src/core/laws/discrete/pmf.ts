// The law of a pmf, given as a formula: a table of values, and long, slowly varying runs that are held as densities.
import { lazy } from '../../base/lazy';
import { Refusal, unlessRefused } from '../../base/diagnostics';
import { formatBound, formatCount, formatInterval } from '../../base/format';
import { variable } from '../../functions/tree';
import { doublesOf, HUGE, logSum, sum } from '../../numerics/doubles';
import { CDF_TOLERANCE, massInWords, unsettledWarning } from '../common/accuracy';
import { DensityLaw } from '../density/densityLaw';
import { NoMass, type Integrand } from '../density/integrand';
import { DiscreteLaw } from './discreteLaw';
import { expectationOver, gapsBetween } from './expectation';
import { joined, logWeight, MOST_VALUES, search, type Mass, type Run } from './search';

/** A shorter run is tabled however slowly it varies. That is exact, shows its atoms, and takes some milliseconds. */
const SHORTEST_RUN = 50_000;

const densityOn = (g: Integrand, { from, to }: Run): DensityLaw => new DensityLaw(g.on(from - 0.5, to + 0.5));

function findMass(g: Integrand): Mass {
  // A fault is easiest to name at a simple point.
  for (const k of [0, 1, -1, 2, 10]) if (k >= g.from && k <= g.to) logWeight(g, k);
  const found = search(g);
  if (found.logMass > -Infinity) return found;
  if (found.unsettled.some(({ from }) => g.rawLog(from) > -Infinity))
    throw new Refusal(
      `the pmf is spread over too many values, which neither fit into a table of ${formatCount(MOST_VALUES)} nor change smoothly`,
    );
  throw new NoMass(
    `the pmf has no mass: no whole number of ${formatInterval(g.from, g.to)} was found where it is not zero`,
  );
}

function precisionWarnings(g: Integrand, law: DiscreteLaw): string[] {
  const unsafe = law.masses.map(
    (mass, i) => mass * Math.max(law.runAt(i)?.survival(2 ** 53) ?? 0, law.runAt(i)?.cdf(-(2 ** 53)) ?? 0),
  );
  const heaviest = law.masses.indexOf(law.masses.reduce((a, b) => Math.max(a, b)));
  const typical = Math.round(law.runAt(heaviest)?.quantile(0.5) ?? law.places[heaviest]);
  // This is a bound, which the errors of single values seldom come within a hundredth of.
  const noise = g.evaluator.at(typical).roundingError();
  return [
    sum(unsafe) > CDF_TOLERANCE &&
      'doubles cannot hold this law: some of its mass is on whole numbers past 2^53, which round to their neighbours',
    noise > 100 * CDF_TOLERANCE &&
      `the formula loses precision to rounding: near ${g.place(typical)} it may be off by ${formatBound(noise)} of its value`,
  ].filter((warning) => warning !== false);
}

export function pmfLaw(g: Integrand): DiscreteLaw {
  const { values, smooth, unsettled, logMass: logUnit } = findMass(g);
  const densities: DensityLaw[] = [];
  for (const run of smooth) {
    if (run.to - run.from >= SHORTEST_RUN || values.length > MOST_VALUES) densities.push(densityOn(g, run));
    else for (let k = run.from; k <= run.to; k++) values.push([k, logWeight(g, k)]);
  }
  const warnings: string[] = [];
  const missed = Math.exp(logSum(unsettled.map(({ logBound }) => logBound)) - logUnit);
  if (missed > CDF_TOLERANCE) {
    const runs = joined(unsettled);
    densities.push(...runs.slice(0, 4).flatMap((run) => unlessRefused(() => densityOn(g, run)) ?? []));
    const place = formatInterval(runs[0].from, runs[runs.length - 1].to);
    warnings.push(
      unsettledWarning(g.name, place, `${massInWords(missed)} may lie there, and the law is only approximate there`),
    );
  }

  // A weight that would underflow is left to the gaps, where it still counts for the moments.
  const tabled = values.filter(([, log]) => log === -Infinity || log > logUnit - 600);
  const runs = new Map(densities.map((density) => [Math.max(density.support[0] + 0.5, -HUGE), density]));
  const entries = tabled.concat([...runs].map(([at, density]) => [at, density.logMass]));
  const [places, weights] = [doublesOf(entries, ([k]) => k), doublesOf(entries, ([, log]) => Math.exp(log - logUnit))];
  const total = sum(weights);
  if (!(total > 0 && total < Infinity))
    throw new Refusal(`the pmf varies too wildly on ${formatInterval(g.from, g.to)} to be summed`);

  const gaps = gapsBetween(g, places.subarray(0, tabled.length));
  const law: DiscreteLaw = new DiscreteLaw(
    { places, weights, runs },
    {
      logUnit,
      support: [g.from, g.to],
      warnings,
      expectBeyond: (statistic, logScale) =>
        expectationOver(g, law.logMass, gaps, statistic(variable(g.name)), logScale),
      convexSupport: lazy(() => [
        g.endOfSupport(-1, law.quantile(0.5), true),
        g.endOfSupport(1, law.quantile(0.5), true),
      ]),
      vanishesOn: (from, to) =>
        from >= law.places[0] && to <= law.places[law.places.length - 1] && g.vanishesOn(from, to),
    },
  );
  warnings.push(...precisionWarnings(g, law));
  return law;
}
