// Measures how often `check` fails sound samples. They are made without our samplers, from Node's own generator.
import { randomFillSync } from 'node:crypto';
import { aligned } from '../../src/cli/text';
import { Program } from '../../src/core/sampling/program';
import { check } from '../../src/core/reports/check';
import { Plan } from '../../src/core/sampling/plan';

const words = new Uint32Array(1 << 16);
let used = words.length;
function uniform() {
  if (used === words.length) used = randomFillSync(words) && 0;
  return ((words[used++] >>> 12) * 2 ** 32 + words[used++] + 0.5) / 2 ** 52;
}

const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
const exponential = () => -Math.log(uniform());

/** Jöhnk's method. */
function beta(a, b) {
  const [x, y] = [uniform() ** (1 / a), uniform() ** (1 / b)];
  return x + y <= 1 ? x / (x + y) : beta(a, b);
}

const SAMPLERS = [
  ['normal', 'x ~ Normal(0, 1)', normal],
  ['normal, two decimals', 'x ~ Normal(0, 1)', () => Number(normal().toFixed(2))],
  ['exponential, single precision', 'x ~ Exponential(rate = 1)', () => Math.fround(exponential())],
  ['Cauchy, six digits', 'x ~ Cauchy(0, 1)', () => Number((normal() / normal()).toPrecision(6))],
  [
    'gamma of shape 0.05, single precision',
    'x ~ Gamma(0.05, rate = 1)',
    () => Math.fround(exponential() * beta(0.05, 0.95)),
  ],
  ['beta with poles at both ends', 'x ~ Beta(0.1, 0.1)', () => beta(0.1, 0.1)],
  ['normal, whole numbers', 'x ~ Normal(170, 7)', () => Math.round(170 + 7 * normal())],
  ['geometric', 'k ~ Geometric(0.3)', () => Math.ceil(exponential() / -Math.log(0.7))],
  ['normal with an atom', 'x ~ Normal(0, 1); y = max(x, -0.5)', () => Math.max(normal(), -0.5)],
];
const RUNS = new Map([[30, 400], [300, 300], [3000, 200], [30_000, 100]]); // prettier-ignore
const LEVELS = [0.001, 0.01, 0.05];

const rows = SAMPLERS.map(([name, text, draw]) => {
  const plan = new Plan(Program.of({ text }));
  const reports = [...RUNS].flatMap(([size, runs]) =>
    Array.from(
      { length: runs },
      () => check(plan, { values: Float64Array.from({ length: size }, draw), notes: [] }).report,
    ),
  );
  return [name, reports.length, ...LEVELS.map((alpha) => reports.filter(({ p }) => p < alpha).length)];
});
const totals = ['all', ...rows[0].slice(1).map((_, i) => rows.reduce((sum, row) => sum + row[i + 1], 0))];
console.log(
  aligned(
    [['sound sampler', 'samples', ...LEVELS.map((alpha) => `fail at ${alpha}`)], ...rows, totals].map((row) =>
      row.map(String),
    ),
    1,
  ),
);
