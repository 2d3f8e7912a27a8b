// The command line on one thread and on all, and how its time and memory grow with the input.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { aligned } from '../../src/cli/text';

const folder = mkdtempSync(join(tmpdir(), 'sampler-lab-'));
const meter = join(folder, 'meter.cjs');
writeFileSync(meter, `process.on('exit', () => console.error(process.resourceUsage().maxRSS));`);
const NODE = `"${process.execPath}" --max-old-space-size=256 -r "${meter}" dist/cli.js`;

/** Seconds, start-up included, and the most memory in MB. */
function measure(args) {
  const start = performance.now();
  const { stderr } = spawnSync(`${NODE} ${args}`, {
    shell: true,
    stdio: ['ignore', 'ignore', 'pipe'],
    encoding: 'utf8',
  });
  if (!/^(\d+\n)+$/.test(stderr)) throw new Error(`${args}: ${stderr}`);
  return [(performance.now() - start) / 1000, Number(stderr.trim().split('\n').at(-1)) / 1024];
}

/** Each one's quickest of three runs, taken in turns. */
function bestOf(...commands) {
  const rounds = [0, 1, 2].map(() => commands.map(measure));
  return commands.map((_, i) => rounds.map((round) => round[i]).sort(([a], [b]) => a - b)[0]);
}

const NORMAL = '-e "x ~ density exp(-x^2/2)" --seed 1';
const threaded = Object.entries({
  'run, 10^10 normal draws': `run ${NORMAL} -n 1e10`,
  'run, 10^9 of a mixture': 'run -e "u ~ Exponential(rate = 2); x ~ Normal(0, sqrt(u))" --seed 1 -n 1e9',
  'sample, 10^10 as f64': `sample ${NORMAL} -n 1e10 --format f64`,
  'sample, 5 x 10^7 as text': `sample ${NORMAL} -n 5e7`,
}).map(([name, args]) => {
  const [[one], [all, memory]] = bestOf(`${args} --threads 1`, args);
  return [name, one.toFixed(1), all.toFixed(1), (one / all).toFixed(2), memory.toFixed(0)];
});
console.log(
  aligned([['work', '1 thread, s', `${availableParallelism()} threads, s`, 'speed-up', 'MB'], ...threaded], 1),
);

function fileOf(name, text) {
  writeFileSync(join(folder, name), text);
  return `"${join(folder, name)}"`;
}
const list = (count, item, between) => Array.from({ length: count }, (_, i) => item(i)).join(between);
const drawing = (text) => `sample ${fileOf('model.sampler', text)} --seed 1`;
const GROWING = [
  ['weights', 1e5, (n) => drawing(`k ~ weights [${list(n, (i) => 1 + (i % 97), ', ')}]`)],
  ['statements in a chain', 1e3, (n) => drawing(`x0 ~ Normal(0, 1)\n${list(n, (i) => `x${i + 1} = x${i} + 1`, '\n')}`)],
  ['terms of a density', 30, (n) => drawing(`x ~ density ${list(n, (i) => `exp(-x^2/${i + 1})`, ' + ')}`)],
  ['components of a vector', 1e3, (n) => `${drawing(`x[${n}] ~ Normal(0, 1)`)} --all -n 1000 --format f64`],
  ['checked values', 1e6, (n) => `check -e "x ~ Uniform(0, 1)" ${fileOf('draws.txt', list(n, Math.random, '\n'))}`],
];
const grown = GROWING.map(([name, size, argsFor]) => {
  const [[small], [large, memory]] = [size, 10 * size].map((n) => measure(argsFor(n)));
  return [name, size.toLocaleString('en-US'), small.toFixed(2), large.toFixed(2), memory.toFixed(0)];
});
console.log(aligned([['input', 'size', 'seconds', 'at ten times the size', 'MB'], ...grown], 1));
console.log(`sample into a reader that waits 5 s: ${measure(`sample ${NORMAL} -n 1e12 | sleep 5`)[1].toFixed(0)} MB\n`);
rmSync(folder, { recursive: true });
