// Ten billion draws of each of a few densities, against closed forms.
import { aligned } from '../../src/cli/text';
import { eachBlock } from '../../src/core/kernel/blocks';
import { drawBlocks } from '../../src/core/kernel/sampler';
import { Program } from '../../src/core/sampling/program';
import { evenPoints, sum } from '../../src/core/numerics/doubles';
import { boundary } from '../../src/core/numerics/roots';
import { erfc } from '../../src/core/numerics/special';
import { Tally } from '../../src/core/pictures/tally';
import { ZigguratSampler } from '../../src/core/samplers/ziggurat/sampler';
import { cornerX } from '../../src/core/samplers/ziggurat/stack';
import { buildTable } from '../../src/core/samplers/ziggurat/table';
import { Plan } from '../../src/core/sampling/plan';
import { chiSquare } from '../../src/core/statistics/chiSquare';

const DRAWS = Number(process.env.SOAK_DRAWS ?? 1e10);
/** Of each of the 25 tests, so a sound sampler fails the run once in 400 seeds. */
const FALSE_ALARM = 1e-4;

const normal = (x) => erfc(-x / Math.SQRT2) / 2;
const LAWS = [
  ['exp(-x^2/2)', 4096, normal],
  ['exp(-x^2/2)', 256, normal],
  ['(1 + x)^-1.25 on [0, inf)', 4096, (x) => -Math.expm1(-Math.log1p(Math.max(0, x)) / 4)],
  ['exp(-sqrt(x))/sqrt(x) on (0, inf)', 4096, (x) => -Math.expm1(-Math.sqrt(Math.max(0, x)))],
  ['exp(-x^2/2) + exp(-2*(x - 5)^2)', 3000, (x) => (2 * normal(x) + normal(2 * (x - 5))) / 3],
];

function soak([formula, layers, cdf], seed) {
  const quantile = (p) => boundary((x) => cdf(x) >= p, -1e300, 1e300)[1];
  const table = buildTable(new Plan(Program.of({ text: `x ~ density ${formula}` })).law(), layers);
  const bulk = evenPoints(0, 1, 4000).slice(1, -1).map(quantile);
  const far = evenPoints(-9, -4, 15).map((power) => 10 ** power);
  const tails = [...far, ...far.map((p) => 1 - p).reverse()].map(quantile);
  const wedges = table.stacks.flatMap((stack) =>
    stack.widths
      .slice(1)
      .map((outer, k) => evenPoints(stack.widths[k], outer, 4).map((width) => cornerX(stack, width))),
  );
  const fine = [...new Set(wedges.flat())].sort((a, b) => a - b);
  const scale = { kind: 'asinh', centre: 0, width: Math.abs(quantile(0.52) - quantile(0.48)) };
  const tally = new Tally([...bulk, ...tails, ...fine], { scale, from: bulk[0], to: bulk.at(-1) });

  const sampler = new ZigguratSampler(table);
  const lowBits = new Float64Array(512);
  eachBlock(seed, DRAWS, (key, count) => {
    const values = drawBlocks(sampler, key, count);
    tally.add(values);
    const words = new Uint32Array(values.buffer, values.byteOffset, 2 * count);
    for (let at = 0; at < words.length; at += 2) lowBits[words[at] & 511]++;
  });

  const masses = (edges) => [...edges.map(cdf), 1].map((p, i, all) => p - (all[i - 1] ?? 0));
  const fit = (edges) => chiSquare(tally.countsBetween(edges), masses(edges)).p;
  // A fault in the wedge test would tilt every wedge the same way, so their quarters are pooled too.
  const places = new Map(fine.map((x, i) => [x, i]));
  const pooled = (values) => {
    const quarters = [0, 1, 2, 3].map((j) =>
      sum(wedges.map((xs) => (xs[j] === xs[j + 1] ? 0 : values[places.get(Math.max(xs[j], xs[j + 1]))]))),
    );
    return [...quarters, sum(values) - sum(quarters)];
  };
  const pooledFit = chiSquare(pooled(tally.countsBetween(fine)), pooled(masses(fine))).p;
  // A sum's ties round to even, so the last bit of any shifted draw leans to 0. It is shown, and the next eight are tested.
  const nextBits = Array.from({ length: 256 }, (_, i) => lowBits[2 * i] + lowBits[2 * i + 1]);
  const bitsFit = chiSquare(nextBits, new Array(256).fill(1 / 256)).p;
  const odd = sum(lowBits.filter((_, bits) => bits % 2)) / DRAWS;
  return { results: [fit(bulk), fit(tails), fit(fine), pooledFit, bitsFit], odd };
}

const rows = LAWS.map((law, i) => {
  console.error(`${i + 1} of ${LAWS.length}: ${law[0]}`);
  const { results, odd } = soak(law, i + 1);
  if (!results.every((p) => p > FALSE_ALARM)) process.exitCode = 1;
  return [law[0], String(law[1]), ...results.map((p) => p.toPrecision(2)), odd.toFixed(5)];
});
console.log(
  aligned(
    [['density', 'layers', '4,000 bins', 'tails', 'each wedge', 'wedges pooled', 'low bits', 'last bit'], ...rows],
    1,
  ),
);
