// The law of a pmf, given as a formula: a table of values, and long, slowly varying runs that are held as densities.
import { Refusal, unlessRefused } from '../../base/diagnostics';
import { formatCount, formatInterval, formatNumber } from '../../base/format';
import { lazy } from '../../base/lazy';
import { variable } from '../../functions/tree';
import { HUGE, logSum, sum } from '../../numerics/doubles';
import { CDF_TOLERANCE, massInWords, unsettledWarning } from '../common/accuracy';
import { DensityLaw } from '../density/densityLaw';
import { NoMass, type Integrand } from '../density/integrand';
import { DiscreteLaw, type Part } from './discreteLaw';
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

function precisionWarnings(g: Integrand, parts: Part[]): string[] {
  const unsafe = parts.map(({ weight, density }) =>
    density ? weight * Math.max(density.survival(2 ** 53), density.cdf(-(2 ** 53))) : 0,
  );
  const { at, density } = parts.reduce((best, part) => (part.weight > best.weight ? part : best));
  const typical = density ? Math.round(density.quantile(0.5)) : at;
  const noise = g.evaluator.at(typical).roundingError();
  return [
    sum(unsafe) > CDF_TOLERANCE &&
      'doubles cannot hold this law: some of its mass is on whole numbers past 2^53, which round to their neighbours',
    noise > 1e-7 &&
      `the formula loses precision to rounding: near ${g.place(typical)} it may be off by ${formatNumber(noise, 1)} of its value`,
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
  const parts: Part[] = [
    ...tabled.map(([at, log]) => ({ at, weight: Math.exp(log - logUnit) })),
    ...densities.map((density) => ({
      at: Math.max(density.support[0] + 0.5, -HUGE),
      weight: Math.exp(density.logMass - logUnit),
      density,
    })),
  ];
  const total = sum(parts.map(({ weight }) => weight));
  if (!(total > 0 && total < Infinity))
    throw new Refusal(`the pmf varies too wildly on ${formatInterval(g.from, g.to)} to be summed`);

  const gaps = lazy(() =>
    gapsBetween(
      g,
      tabled.map(([k]) => k),
    ),
  );
  const law: DiscreteLaw = new DiscreteLaw(parts, {
    logUnit,
    support: [g.from, g.to],
    warnings: [...warnings, ...precisionWarnings(g, parts)],
    expectBeyond: (statistic, logScale) =>
      expectationOver(g, law.logMass, gaps(), statistic(variable(g.name)), logScale),
    isEndless: () => g.to === Infinity && [1e15, 1e15 + 1].some((k) => g.rawLog(k) > -Infinity),
  });
  return law;
}
