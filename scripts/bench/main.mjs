// Our samplers beside their peers, on one thread, taking turns in one run.
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { createInterface } from 'node:readline';
import stdlibNormal from '@stdlib/random-base-improved-ziggurat';
import { randomNormal } from 'd3-random';
import { aligned } from '../../src/cli/text';
import { medianAndSpread, timerOf } from '../../src/core/experiments/bench';
import { estimates } from '../../src/core/experiments/estimates';
import { Kernel } from '../../src/core/kernel/kernel';
import { BLOCK } from '../../src/core/kernel/layout';
import { Plan } from '../../src/core/model/plan';
import { Program } from '../../src/core/model/program';

const ROUNDS = 21;
const NORMAL = 'x ~ density exp(-x^2/2)';
const HEAVY = 'x ~ density (1 + 4*x^2)^(-5/8) on [0, inf)';

const build = (text, choice = {}) => new Plan(Program.of({ text })).build(choice);
const ours = (text, choice) => timerOf(build(text, choice).sampler, 1);

function milliseconds(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** A timer for each of peers.py's names, or nothing if no Python here has SciPy. */
async function startPython() {
  for (const command of ['python3', '/usr/bin/python3', 'python']) {
    const child = spawn(command, ['scripts/bench/peers.py'], { stdio: ['pipe', 'pipe', 'ignore'] });
    child.on('error', () => child.stdout.destroy());
    const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    if (!child.pid || (await lines.next()).value !== 'ready') continue;
    return (name) => async () => {
      child.stdin.write(`${name}\n`);
      return Number((await lines.next()).value);
    };
  }
  console.log('No Python with SciPy was found, so NumPy and SciPy are left out.');
  return () => undefined;
}

/** Each group starts with ours, which the others are measured against. */
function groupsOf(python) {
  const [kernel, output, d3Normal] = [new Kernel(), new Float64Array(BLOCK), randomNormal()];
  const timerOfLoop = (draw) => timerOf({ draw }, 1);
  return {
    'Normal, typed as a density': {
      ziggurat: ours(NORMAL),
      'its uniforms alone': timerOfLoop((key) => kernel.reseed(key).uniforms(BLOCK)),
      'stdlib ziggurat': timerOfLoop(() => {
        for (let i = 0; i < BLOCK; i++) output[i] = stdlibNormal();
      }),
      'd3-random': timerOfLoop(() => {
        for (let i = 0; i < BLOCK; i++) output[i] = d3Normal();
      }),
      'NumPy standard_normal': python('normal'),
    },
    'Normal, by inversion': { inversion: ours(NORMAL, { method: 'inversion' }), 'SciPy PINV': python('pinv-normal') },
    'Half Student t, 1/4 degree': {
      ziggurat: ours(HEAVY),
      inversion: ours(HEAVY, { method: 'inversion' }),
      'SciPy PINV': python('pinv-heavy'),
    },
    '100 weights': {
      alias: ours('k ~ pmf 1/k on [1, 100]'),
      'NumPy choice': python('choice'),
      'SciPy alias urn': python('urn'),
    },
    'Laplace as a mixture': {
      model: ours('u ~ Exponential(rate = 2); x ~ Normal(0, sqrt(u))'),
      NumPy: python('laplace'),
    },
    'Student t as a mixture': {
      model: ours('v ~ Gamma(1.5, scale = 1/1.5); u = 1/v; x ~ Normal(0, variance = u)'),
      NumPy: python('student'),
    },
  };
}

async function drawTimes(python) {
  const entries = Object.entries(groupsOf(python)).flatMap(([group, timers]) =>
    Object.entries(timers).flatMap(([name, time]) => (time ? [{ group, name, time, times: [] }] : [])),
  );
  for (let round = 0; round < ROUNDS + 3; round++) for (const { time, times } of entries) times.push(await time());
  const medians = entries.map(({ times }) => medianAndSpread(times.slice(3)));
  const rows = entries.map(({ group, name }, i) => {
    const first = entries.findIndex((entry) => entry.group === group);
    const [median, spread] = medians[i];
    return [
      i === first ? group : '',
      name,
      median.toFixed(2),
      `±${(100 * spread).toFixed(0)}%`,
      (median / medians[first][0]).toFixed(1),
    ];
  });
  return aligned([['law', 'sampler', 'ns/draw', 'spread', 'times ours'], ...rows], 2);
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

async function main() {
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}\n`);
  console.log(await drawTimes(await startPython()));
  console.log(setUpTimes());
  process.exit(0);
}

void main();
