// Our samplers beside their peers, on one thread, taking turns in one run.
import { readdirSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import stdlibNormal from '@stdlib/random-base-improved-ziggurat';
import { randomNormal } from 'd3-random';
import { aligned } from '../../src/cli/text';
import { keyOf } from '../../src/core/kernel/blocks';
import { BLOCK } from '../../src/core/kernel/layout';
import { fillUniforms } from '../../src/core/kernel/random';
import { drawBlocks } from '../../src/core/kernel/sampler';
import { Program } from '../../src/core/sampling/program';
import { medianAndSpread, timerOf } from '../../src/core/reports/bench';
import { estimates } from '../../src/core/reports/estimates';
import { Plan } from '../../src/core/sampling/plan';
import { startPeers } from './peers.mjs';

const ROUNDS = 21;
const NORMAL = 'x ~ density exp(-x^2/2)';
const HEAVY = 'x ~ density (1 + 4*x^2)^(-5/8) on [0, inf)';
const WEIGHTS = 'k ~ pmf 1/k on [1, 100]';

/** Each is exported, and raced against the same model as one would write it by hand. */
const EXPORTED = {
  mixture: 'v ~ Gamma(1.5, scale = 1/1.5); x ~ Normal(0, 1/sqrt(v))',
  compound: 'n ~ Poisson(3); c[n] ~ Gamma(2, scale = 5); total = sum(c)',
};

const MODELS = [
  ['A scale mixture', 'student', 'v ~ Gamma(1.5, scale = 1/1.5); x ~ Normal(0, 1/sqrt(v))'],
  ['A transform with exp', 'payoff', 'z ~ Normal(0, 1); y = max(exp(z/4) - 1, 0)'],
  ['A transform with log and cos', 'box-muller', 'u ~ Uniform(); v ~ Uniform(); z = sqrt(-2*log(u))*cos(2*pi*v)'],
  ['A drawn Poisson mean', 'poisson', 'm ~ Gamma(3, scale = 2); k ~ Poisson(m)'],
  ['A drawn gamma shape', 'gamma', 'a ~ Uniform(0.5, 4); x ~ Gamma(a, rate = 1)'],
  ['The largest of 20 normals', 'largest', 'z[20] ~ Normal(0, 1); m = max(z)'],
  ['A condition', 'disc', 'x ~ Uniform(); y ~ Uniform(); given x^2 + y^2 < 1'],
];

const quickest = (text) => new Plan(Program.of({ text })).quickest();
const build = (text, choice = {}) => new Plan(Program.of({ text })).build(choice);

function milliseconds(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

function ours(text, choice, make = build) {
  const [setupMs] = medianAndSpread(
    [0, 1, 2, 3, 4].map(() => milliseconds(() => drawBlocks(make(text, choice).sampler, keyOf(1), 1))),
  );
  return { setupMs, time: timerOf(make(text, choice).sampler, 1) };
}

/** Each group starts with ours, which the others are measured against. */
function groupsOf(peers) {
  const [output, d3Normal] = [new Float64Array(BLOCK), randomNormal()];
  const loop = (fill) => ({ setupMs: 0, time: timerOf({ fill }, 1) });
  return {
    'Normal, typed as a density': {
      'ours: ziggurat': ours(NORMAL),
      'ours: the generator alone': loop(fillUniforms),
      'ours: ziggurat, 256 layers': ours(NORMAL, { layers: 256 }),
      'ours: inversion': ours(NORMAL, { method: 'inversion' }),
      'ours: rejection from Cauchy': ours(`${NORMAL} using rejection from Cauchy(0, 1)`),
      'ours: bisection': ours(NORMAL, { method: 'bisection' }),
      'stdlib ziggurat': loop(() => {
        for (let i = 0; i < BLOCK; i++) output[i] = stdlibNormal();
      }),
      'd3-random': loop(() => {
        for (let i = 0; i < BLOCK; i++) output[i] = d3Normal();
      }),
      'NumPy standard_normal': peers.get('numpy-normal'),
      'Julia randn!': peers.get('julia-normal'),
      'MKL, by mkl_random': peers.get('mkl-normal'),
      'SciPy PINV': peers.get('pinv-normal'),
      'GSL ziggurat': peers.get('gsl-normal'),
    },
    'The same in C, on SFC64': {
      'ours: exported': peers.get('exported-normal'),
      'the generator alone': peers.get('sfc64'),
      'Boost normal_distribution': peers.get('boost-normal'),
    },
    'Half Student t, 1/4 degree': {
      'ours: ziggurat': ours(HEAVY),
      'ours: inversion': ours(HEAVY, { method: 'inversion' }),
      'SciPy PINV': peers.get('pinv-heavy'),
    },
    '100 weights': {
      'ours: alias': ours(WEIGHTS),
      'ours: exported C': peers.get('exported-weights'),
      'NumPy choice': peers.get('choice'),
      'SciPy alias urn': peers.get('urn'),
      'Boost discrete_distribution': peers.get('boost-weights'),
      'GSL discrete': peers.get('gsl-weights'),
    },
    ...Object.fromEntries(
      Object.entries({ mixture: 'A scale mixture', compound: 'A compound sum' }).flatMap(([name, label]) => [
        [`${label} in C`, { 'ours: exported': peers.get(`exported-${name}`), Boost: peers.get(`boost-${name}`) }],
        [
          `${label} in Python`,
          { 'ours: exported': peers.get(`python-${name}`), NumPy: peers.get(name === 'mixture' ? 'student' : name) },
        ],
      ]),
    ),
    ...Object.fromEntries(
      MODELS.map(([name, peer, text]) => [name, { ours: ours(text, undefined, quickest), NumPy: peers.get(peer) }]),
    ),
  };
}

async function drawTimes(peers) {
  const all = Object.entries(groupsOf(peers)).flatMap(([group, samplers]) =>
    Object.entries(samplers).map(([name, sampler]) => ({ group, name, ...sampler, times: [] })),
  );
  const [entries, absent] = [true, false].map((isHere) => all.filter(({ time }) => Boolean(time) === isHere));
  if (absent.length > 0) console.log(`Not on this machine: ${absent.map(({ name }) => name).join(', ')}.\n`);
  for (let round = 0; round < ROUNDS + 3; round++) for (const { time, times } of entries) times.push(await time());
  const medians = entries.map(({ times }) => medianAndSpread(times.slice(3)));
  const rows = entries.map(({ group, name, setupMs }, i) => {
    const first = entries.findIndex((entry) => entry.group === group);
    const [median, spread] = medians[i];
    const figures = [median.toFixed(2), `±${(100 * spread).toFixed(0)}%`, (median / medians[first][0]).toFixed(1)];
    return [i === first ? group : '', name, setupMs < 0.05 ? '–' : setupMs.toFixed(1), ...figures];
  });
  return aligned([['law', 'sampler', 'set-up ms', 'ns/draw', 'spread', 'times first'], ...rows], 2);
}

/** From the text to a sampler that is ready. */
function setUpTimes() {
  const decreasing = readdirSync('examples/decreasing').map((file) =>
    readFileSync(`examples/decreasing/${file}`, 'utf8'),
  );
  const shapes = JSON.parse(readFileSync('test/fixtures/shapes.json', 'utf8')).map(({ model }) => model);
  const row = (label, texts, choice) => {
    const times = texts.map((text) => milliseconds(() => build(text, choice)));
    return [label, medianAndSpread(times)[0].toFixed(1), Math.max(...times).toFixed(1)];
  };
  const controls = { draws: 1e6, seed: 1, sliders: [] };
  estimates({ text: NORMAL, controls });
  const redraws = [-1.5, -1, -0.5, 0.5, 1].map((smoothing) =>
    milliseconds(() => estimates({ text: NORMAL, controls: { ...controls, smoothing } })),
  );
  return aligned(
    [
      ['work', 'median ms', 'most ms'],
      row(`${decreasing.length} decreasing densities, 256 layers`, decreasing, { layers: 256 }),
      row(`${shapes.length} hard shapes, 4,096 layers`, shapes, {}),
      row(`${shapes.length} hard shapes, inversion`, shapes, { method: 'inversion' }),
      [
        'KDE of a million draws, at a new width',
        medianAndSpread(redraws)[0].toFixed(1),
        Math.max(...redraws).toFixed(1),
      ],
    ],
    1,
  );
}

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}\n`);
console.log(await drawTimes(await startPeers({ normal: NORMAL, weights: WEIGHTS, ...EXPORTED })));
console.log(setUpTimes());
process.exit(0);
