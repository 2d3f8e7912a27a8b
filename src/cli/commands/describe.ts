import { hastened } from '../../core/base/budget';
import { formatBound, formatEarned, formatExp, formatInterval } from '../../core/base/format';
import { errorOfTail } from '../../core/laws/common/accuracy';
import { MOST_ATOMS_TOLD } from '../../core/laws/common/stated';
import { readingHeadline } from '../../core/reports/data';
import { describe, featuresInWords, warningsWithTruth } from '../../core/reports/describe';
import { numbers } from '../numbers';
import { jsonOption } from '../options';
import { modelCommand, print, printJson } from '../session';
import { aligned } from '../text';

interface Options {
  cdf?: number[];
  quantile?: number[];
  json?: boolean;
}

const DIGITS = 10;

/** Of processor time, which leaves time to finish within ten. A typed law has no rougher result, so it is given longer. */
const LATE_SECONDS = { derived: 8.5, typed: 9.3 };

function secondsUsed(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

const show = (value: number | null | undefined, error = 0): string =>
  value === null
    ? 'does not exist'
    : value === undefined
      ? 'could not be worked out'
      : formatEarned(value, error, DIGITS);

/** A mean or a quantile that is zero to ten decimals is zero. */
const showPlace = (value: number | null | undefined, error = 0): string =>
  show(value, value === 0 && error < 1e-9 ? 0 : error);

const showChance = (value: number, error: number): string =>
  value < error ? `under ${formatBound(value + error)}` : show(value, error);

export const DESCRIBE = modelCommand<Options>(
  'describe',
  'the constant, moments, CDF and quantiles',
  ({ request, plan, warn }, { cdf = [], quantile = [], json }) => {
    const isTyped = plan.program.statementsFor([plan.program.subject]).length === 1;
    const report = hastened(
      () => secondsUsed() > LATE_SECONDS[isTyped ? 'typed' : 'derived'],
      () => describe({ ...request, cdf, quantile }, plan),
      () => {
        throw plan.outOfReach({ kind: 'too long' });
      },
    );
    warn(warningsWithTruth(plan));
    if (json) return printJson(report);
    const { variable: name, errors } = report;
    print(
      aligned([
        ['variable', name],
        ...report.data.flatMap((each) => [['data', readingHeadline(each)], ...each.notes.map((note) => ['', note])]),
        ...report.members.map(({ variable, text }) => [`law of ${variable}`, text]),
        ...(report.support ? [['support', formatInterval(...report.support)]] : []),
        ['constant c', formatExp(-report.logMass, DIGITS)],
        ...(report.conditionProbability === undefined
          ? []
          : [['P(given)', showChance(report.conditionProbability, errors.conditionProbability ?? 0)]]),
        ['mean', showPlace(report.mean, errors.mean)],
        ['variance', showPlace(report.variance, errors.variance)],
        ...featuresInWords(report, name).map((phrase, i) => [i ? '' : 'shape', phrase]),
        ...report.atoms
          .slice(0, MOST_ATOMS_TOLD)
          .map(({ at, mass }) => [`P(${name} = ${show(at)})`, show(mass, errorOfTail({ error: errors.atoms }, mass))]),
        ...cdf.map((x, i) => [`P(${name} <= ${show(x)})`, showChance(report.cdf[i], errors.cdf[i])]),
        ...quantile.map((p, i) => [`quantile ${show(p)}`, showPlace(report.quantile[i], errors.quantile[i])]),
        ...(report.derivation ? [['found as', report.derivation]] : []),
      ]),
    );
  },
)
  .option('--cdf <a,b,...>', 'give P(X <= x) at these points', numbers)
  .option('--quantile <p,q,...>', 'give these quantiles', numbers)
  .addOption(jsonOption());
