// How often the verdict on a run of chains is wrong, how often the interval of an estimate from them holds, and how far
// R-hat and the effective number are from those of R's posterior. An argument divides the number of runs.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { aligned } from '../../src/cli/text';
import { firstBlockOf } from '../../src/core/chains/chain';
import { CHAINS } from '../../src/core/chains/pilot';
import { keyOf } from '../../src/core/kernel/blocks';
import { BLOCK } from '../../src/core/kernel/layout';
import { drawBlocks } from '../../src/core/kernel/sampler';
import { Estimator } from '../../src/core/reports/estimate/estimator';
import { runBuilt } from '../../src/core/reports/run';
import { planOf, printCounts } from './calibration.mjs';

const fewer = Number(process.argv[2] ?? 1);
const firstSeed = Math.floor(Math.random() * 1e9);
let seed = firstSeed;
const MODES = 'x ~ 0.5*Normal(-10, 1) + 0.5*Normal(10, 1)';
const NORMAL = 'x ~ Normal(0, 1)';
const RIDGE = 'x, y ~ MultivariateNormal([0, 0], [[1, 0.95], [0.95, 1]])';
const FUNNEL = 'x, v ~ logdensity -v^2/18 - v/2 - x^2*exp(-v)/2';
const BANANA = 'x, y ~ logdensity -x^2/2 - 2*(y - x^2/2)^2';

/** `sizes` has the states of a run and the number of such runs. */
function verdicts(title, models, sizes) {
  const rows = models.map((text) => {
    const plan = planOf(text);
    const built = plan.build({});
    const all = sizes.flatMap(([draws, runs]) =>
      Array.from(
        { length: Math.ceil(runs / fewer) },
        () => runBuilt(plan, built, { draws, seed: seed++, bins: 8 }).verdict,
      ),
    );
    return [text, ...['pass', 'untested', 'fail'].map((verdict) => all.filter((each) => each === verdict).length)];
  });
  printCounts([title, 'pass', 'untested', 'fail'], rows);
}

const SOUND = [
  `${NORMAL} using metropolis step 2.4`,
  `${NORMAL} using metropolis step 0.3`,
  `${NORMAL} using metropolis step 30`,
  `${NORMAL} using metropolis from Cauchy(0, 2)`,
  `${NORMAL} using hamiltonian step 0.8 leaps 3`,
  'x ~ density exp(2*x^2 - x^4) using metropolis step 0.6 start 3',
  'x ~ 0.5*Normal(-3, 1) + 0.5*Normal(3, 1) using metropolis step 2',
  'x ~ Exponential(rate = 1) using metropolis',
  'x ~ Gamma(0.3, rate = 1) using slice',
  'x ~ Cauchy(0, 1) using slice',
  'x ~ StudentT(3) using metropolis',
  'k ~ Poisson(4) using metropolis step 1',
  'k ~ Binomial(10, 0.3) using slice',
  `${RIDGE} using gibbs`,
  `${BANANA} using hamiltonian step 0.1 leaps 15`,
  `${BANANA} using metropolis`,
];
// These keep their law too, but their time in a tail or at a pole has no finite variance, or nearly so.
const STICKY = [
  'x ~ Cauchy(0, 1) using metropolis',
  'x ~ Gamma(0.3, rate = 1) using metropolis',
  'x ~ Beta(0.5, 0.5) using metropolis from Uniform(0, 1)',
  `${FUNNEL} using metropolis`,
];
const STUCK = [
  `${MODES} using metropolis step 0.5 start 10`,
  `${MODES} using metropolis step 0.5`,
  'x ~ 0.98*Normal(0, 1) + 0.02*Normal(30, 1) using slice start 0',
  `${NORMAL} using metropolis from Normal(0, 0.3) start 0`,
  `${FUNNEL} using hamiltonian step 0.7 leaps 10`,
];

function coverage() {
  const questions = [
    [SOUND[0], 'E(x)', 0],
    [SOUND[1], 'E(x)', 0],
    [SOUND[1], 'Var(x)', 1],
    [SOUND[1], 'P(x > 2)', 0.02275013194817921],
    [SOUND[1], 'E(x | x > 0)', Math.sqrt(2 / Math.PI)],
    [SOUND[0], 'quantile(x, 0.975)', 1.959963984540054],
    [SOUND[4], 'E(x^2)', 1],
    [SOUND[6], 'P(x > 0)', 0.5],
    [SOUND[7], 'E(x)', 1],
    [SOUND[11], 'E(k)', 4],
    [SOUND[13], 'E(x*y)', 0.95],
    [SOUND[15], 'E(y)', 0.5],
  ];
  const rows = questions.map(([model, question, truth]) => {
    const { program } = planOf(`${model}; estimate ${question}`);
    const intervals = [20_000, 100_000].flatMap((draws) => {
      const answer = () => new Estimator(program, { line: 0 }, { draws, seed: seed++, truthWork: 0 }).answer(draws);
      return Array.from({ length: Math.ceil(200 / fewer) }, () => answer().interval);
    });
    const bars = intervals.filter(Boolean);
    return [
      `${question} of ${model}`,
      intervals.length - bars.length,
      bars.length,
      bars.filter(([from, to]) => from <= truth && truth <= to).length,
    ];
  });
  printCounts(['estimate', 'no interval', 'intervals', 'hold'], rows);
}

function againstPosterior() {
  const length = 5 * BLOCK;
  const file = '.cache/chains.f64';
  const program = `x <- matrix(readBin("${file}", "double", ${CHAINS * length}), ncol = ${CHAINS}); cat(sprintf("%.17g", c(posterior::rhat(x), posterior::ess_bulk(x), length(x)/posterior::ess_basic(x))))`;
  const rows = [SOUND[1], SOUND[4], SOUND[9], SOUND[11], SOUND[13], STUCK[1]].flatMap((text) => {
    const plan = planOf(text);
    const built = plan.build({});
    const { chain } = runBuilt(plan, built, { draws: CHAINS * length, seed });
    const states = new Float64Array(CHAINS * length);
    for (let start = 0; start < states.length; start += BLOCK)
      states.set(
        drawBlocks(
          built.sampler,
          keyOf(seed, firstBlockOf(Math.floor(start / length)) + (start % length) / BLOCK),
          BLOCK,
        ),
        start,
      );
    writeFileSync(file, states);
    const theirs = spawnSync('Rscript', ['-e', program], { encoding: 'utf8' }).stdout?.split(' ').map(Number) ?? [];
    const ours = [chain.rHat, chain.effectiveDraws, chain.autocorrelationTime];
    const apart = Math.max(...ours.map((value, i) => Math.abs(value / theirs[i] - 1)));
    return theirs.length === ours.length
      ? [[text, ...ours.map((value) => value.toPrecision(5)), apart.toExponential(0)]]
      : [];
  });
  console.log(
    rows.length
      ? aligned([["against R's posterior", 'R-hat', 'effective', 'time', 'largest relative difference'], ...rows], 1)
      : "R's posterior is absent.",
  );
}

console.log(`seeds from ${firstSeed}`);
againstPosterior();
coverage();
verdicts('stuck', STUCK, [[100_000, 40]]);
verdicts('sticky', STICKY, [[100_000, 100]]);
verdicts('sound', SOUND, [[8000, 400], [30_000, 200], [150_000, 30]]); // prettier-ignore
