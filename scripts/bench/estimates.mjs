// The speed of `estimate`: plain ones beside `sample`, and Sobol ones beside SciPy's qmc with NumPy.
import { spawnSync } from 'node:child_process';
import { aligned } from '../../src/cli/text';
import { Estimator } from '../../src/core/reports/estimate/estimator';
import { Program } from '../../src/core/sampling/program';

const ROUNDS = 3;

function secondsOf(work) {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

/** Each one's quickest run, taken in turns. */
function bestOf(...runs) {
  const rounds = Array.from({ length: ROUNDS }, () => runs.map((run) => run()));
  return runs.map((_, i) => Math.min(...rounds.map((round) => round[i])));
}

const command =
  (name, text, draws, ...more) =>
  () =>
    secondsOf(() => {
      const args = ['dist/cli.js', name, '-e', text, '-n', `${draws}`, '--seed', '1', ...more];
      if (spawnSync(process.execPath, args, { stdio: 'ignore' }).status !== 0)
        throw new Error(`${name} failed on ${text}`);
    });

const PLAIN = [
  ['x ~ Normal(0, 1)', 2e9, ['E(x)', 'P(x > 2)', 'Var(x)', 'quantile(x, 0.975)']],
  ['v ~ Exponential(rate = 2); x ~ Normal(0, sqrt(v))', 1e9, ['Var(x)', 'quantile(x, 0.975)', '']],
  ['z[10] ~ Normal(0, 1); x = sqrt(10)*mean(z)/sd(z)', 1e8, ['P(abs(x) < 2)', '']],
];
const plain = PLAIN.flatMap(([model, draws, questions]) => {
  const estimates = questions.map((question) =>
    command('estimate', question ? `${model}; estimate ${question}` : model, draws),
  );
  const [sampling, ...times] = bestOf(command('sample', model, draws, '--format', 'f64'), ...estimates);
  return questions.map((question, i) => [
    i ? '' : model,
    question || 'the summary',
    draws.toExponential(0),
    sampling.toFixed(1),
    times[i].toFixed(1),
    `${Math.round((100 * sampling) / times[i])}%`,
  ]);
});
console.log(aligned([['model', 'question', 'draws', 'sample, s', 'estimate, s', 'of its speed'], ...plain], 2));

// The same work on one thread: 32 scramblings of 2^17 points, and the mean of a call on a basket of six shares.
const [REPLICATES, POINTS] = [32, 2 ** 17];
const PEER = `
import time, numpy as np
from scipy.special import ndtri
from scipy.stats import qmc
start = time.perf_counter()
means = [np.maximum(np.exp(0.2*ndtri(qmc.Sobol(6, seed=seed).random(${POINTS}))).mean(axis=1) - 1, 0).mean() for seed in range(${REPLICATES})]
print(time.perf_counter() - start, np.mean(means), np.std(means, ddof=1)/np.sqrt(${REPLICATES}))`;
const python = ['python3', '/usr/bin/python3', 'python'].find(
  (each) => spawnSync(each, ['-c', 'import scipy']).status === 0,
);
const results = {};
const ours = () =>
  secondsOf(() => {
    const program = Program.of({ text: 'z[6] ~ Normal(0, 1); estimate E(max(mean(exp(0.2*z)) - 1, 0)) using sobol' });
    const draws = REPLICATES * POINTS;
    const { value, standardError } = new Estimator(program, { line: 0 }, { draws, seed: 1, truthWork: 0 }).answer(
      draws,
    );
    results['Sampler Lab'] = [value, standardError];
  });
const theirs = () => {
  const [seconds, ...result] = spawnSync(python, ['-c', PEER], { encoding: 'utf8' }).stdout.split(' ').map(Number);
  results["SciPy's qmc"] = result;
  return seconds;
};
const times = python ? bestOf(ours, theirs) : bestOf(ours);
const sobol = Object.entries(results).map(([name, [value, error]], i) => [
  name,
  value.toFixed(7),
  error.toExponential(1),
  ((1e9 * times[i]) / (REPLICATES * POINTS)).toFixed(0),
  (times[i] / times[0]).toFixed(1),
]);
console.log(aligned([['Sobol, six normals', 'estimate', 'standard error', 'ns a point', 'times ours'], ...sobol], 1));
