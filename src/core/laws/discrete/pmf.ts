// The law of a pmf, given as a formula: a table of values, and long gentle stretches that are held as densities.
import { Refusal, unlessRefused } from '../../base/diagnostics';
import { formatCount, formatNumber, formatStretch } from '../../base/format';
import { variable } from '../../functions/tree';
import { lazy } from '../../base/lazy';
import { HUGE, logSum, sum } from '../../numerics/doubles';
import { DensityLaw } from '../density/densityLaw';
import { NoMass, type Integrand } from '../density/integrand';
import { DiscreteLaw, type Part } from './discreteLaw';
import { expectationOver, gapsBetween } from './expectation';
import { joined, logWeight, MOST_VALUES, search, type Found, type Run } from './search';

/** A gentle run that is shorter is tabled too, which is exact, and shows its atoms. */
const SHORTEST_STRETCH = 50_000;

const stretchOn = (g: Integrand, { from, to }: Run): DensityLaw => new DensityLaw(g.on(from - 0.5, to + 0.5));

function findMass(g: Integrand): Found {
  // A fault is easiest to name at a simple point.
  for (const k of [0, 1, -1, 2, 10]) if (k >= g.from && k <= g.to) logWeight(g, k);
  const found = search(g);
  if (found.logMass > -Infinity) return found;
  if (found.unsettled.some(({ from }) => g.rawLog(from) > -Infinity))
    throw new Refusal(
      `the pmf is spread over too many values, which neither fit into a table of ${formatCount(MOST_VALUES)} nor change smoothly`,
    );
  throw new NoMass(
    `the pmf has no mass: no whole number of ${formatStretch(g.from, g.to)} was found where it is not zero`,
  );
}

function precisionWarnings(g: Integrand, parts: Part[]): string[] {
  const unsafe = parts.map(({ weight, stretch }) =>
    stretch ? weight * Math.max(stretch.survival(2 ** 53), stretch.cdf(-(2 ** 53))) : 0,
  );
  const { at, stretch } = parts.reduce((best, part) => (part.weight > best.weight ? part : best));
  const typical = stretch ? Math.round(stretch.quantile(0.5)) : at;
  const noise = g.evaluator.at(typical).roundingError();
  return [
    sum(unsafe) > 1e-9 &&
      'doubles cannot hold this law: some of its mass is on whole numbers past 2^53, which round to their neighbours',
    noise > 1e-7 &&
      `the formula loses precision to rounding: near ${g.place(typical)} it may be off by ${formatNumber(noise, 1)} of its value`,
  ].filter((warning) => warning !== false);
}

export function pmfLaw(g: Integrand): DiscreteLaw {
  const { values, gentle, unsettled, logMass: logUnit } = findMass(g);
  const stretches: DensityLaw[] = [];
  for (const run of gentle) {
    if (run.to - run.from >= SHORTEST_STRETCH || values.length > MOST_VALUES) stretches.push(stretchOn(g, run));
    else for (let k = run.from; k <= run.to; k++) values.push([k, logWeight(g, k)]);
  }
  const warnings: string[] = [];
  const doubt = Math.exp(logSum(unsettled.map(({ bound }) => bound)) - logUnit);
  if (doubt > 1e-9) {
    const runs = joined(unsettled);
    stretches.push(...runs.slice(0, 4).flatMap((run) => unlessRefused(() => stretchOn(g, run)) ?? []));
    const share = doubt < 1 ? `up to ${formatNumber(doubt, 2)} of the mass` : 'mass';
    warnings.push(
      `the analysis could not settle ${g.name} in ${formatStretch(runs[0].from, runs[runs.length - 1].to)}: ${share} may lie there, and the law is only approximate there`,
    );
  }

  // A weight that would underflow is left to the gaps, where it still counts for the moments.
  const tabled = values.filter(([, log]) => log === -Infinity || log > logUnit - 600);
  const parts: Part[] = [
    ...tabled.map(([at, log]) => ({ at, weight: Math.exp(log - logUnit) })),
    ...stretches.map((stretch) => ({
      at: Math.max(stretch.support[0] + 0.5, -HUGE),
      weight: Math.exp(stretch.logMass - logUnit),
      stretch,
    })),
  ];
  const total = sum(parts.map(({ weight }) => weight));
  if (!(total > 0 && total < Infinity))
    throw new Refusal(`the pmf varies too wildly on ${formatStretch(g.from, g.to)} to be summed`);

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
