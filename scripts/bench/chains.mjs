// The steps a second of a random walk on a typed density, on one thread: beside the same loop in Julia, and R's mcmc::metrop.
import { spawnSync } from 'node:child_process';
import { aligned } from '../../src/cli/text';
import { firstBlockOf } from '../../src/core/chains/chain';
import { CHAINS } from '../../src/core/chains/pilot';
import { keyOf } from '../../src/core/kernel/blocks';
import { BLOCK } from '../../src/core/kernel/layout';
import { drawBlocks } from '../../src/core/kernel/sampler';
import { Plan } from '../../src/core/sampling/plan';
import { Program } from '../../src/core/sampling/program';

const ROUNDS = 5;
/** Of each chain in a round. The first 256 take their normals from small tables, and are not timed. */
const [UNTIMED, BLOCKS] = [260, 500];
const WANTED = { Julia: 0.5, R: 5 };

// The peers get the log density, simplified by hand, in a syntax that both read.
const TARGETS = [
  { law: 'x ~ density exp(-x^2/2)', step: 2.4, log: '-x^2/2' },
  { law: 'x ~ density exp(2*x^2 - x^4)', step: 0.6, log: '2*x^2 - x^4' },
  { law: 'x ~ density (1 + x^2/5)^(-3)', step: 2.5, log: '-3*log(1 + x^2/5)' },
  { law: 'x ~ density exp(-x^2/2) + exp(-(x - 3)^2)', step: 3, log: 'log(exp(-x^2/2) + exp(-(x - 3)^2))' },
  { law: 'x, y ~ logdensity -x^2/2 - 2*(y - x^2/2)^2', step: 1, log: '-x^2/2 - 2*(y - x^2/2)^2', isPair: true },
];

/** Each function below times a round, in ns a step. */
function ours({ law, step }) {
  const { sampler } = new Plan(Program.of({ text: `${law} using metropolis step ${step}` })).quickest();
  let block = 0;
  const advance = (blocks) => {
    const start = performance.now();
    for (const end = block + blocks; block < end; block++)
      for (let chain = 0; chain < CHAINS; chain++) drawBlocks(sampler, keyOf(1, firstBlockOf(chain) + block), BLOCK);
    return (1e6 * (performance.now() - start)) / (blocks * BLOCK * CHAINS);
  };
  advance(UNTIMED);
  return () => advance(BLOCKS);
}

const printedBy = (command, program) => () =>
  Number(spawnSync(command, ['-e', program], { encoding: 'utf8' }).stdout || NaN);

const julia = ({ step, log, isPair }) =>
  printedBy(
    'julia',
    `using Random
@inline logf(x, y) = ${log}
function walk!(g, out)
    x = y = 0.0; current = logf(x, y)
    @inbounds for i in axes(out, 1)
        u = x + ${step}*randn(g); v = ${isPair ? `y + ${step}*randn(g)` : 'y'}
        candidate = logf(u, v)
        if candidate - current > -randexp(g); x = u; y = v; current = candidate; end
        out[i, 1] = x; ${isPair ? 'out[i, 2] = y' : ''}
    end
end
function timed(g, out); walk!(g, out); @elapsed for _ in 1:2000; walk!(g, out); end; end
print(timed(Xoshiro(1), zeros(4096, 2))/(2000*4096)*1e9)`,
  );

const r = ({ step, log, isPair }) =>
  printedBy(
    'Rscript',
    `f <- function(${isPair ? 'p' : 'x'}) { ${isPair ? 'x <- p[1]; y <- p[2];' : ''} ${log} }; walk <- function(n) mcmc::metrop(f, ${isPair ? 'c(0, 0)' : 0}, n, scale = ${step}); invisible(walk(1e3)); cat(system.time(walk(3e5))[["elapsed"]]/3e5*1e9)`,
  );

const rows = TARGETS.map((target) => {
  const timers = [ours, julia, r].map((make) => make(target));
  const rounds = Array.from({ length: ROUNDS }, () => timers.map((time) => time()));
  const [own, ...peers] = timers.map((_, i) => rounds.map((round) => round[i]).sort((a, b) => a - b)[ROUNDS >> 1]);
  if (Object.values(WANTED).some((wanted, i) => peers[i] / own < wanted)) process.exitCode = 1;
  const shown = (x, digits) => (Number.isNaN(x) ? 'absent' : x.toFixed(digits));
  return [target.law, shown(own, 1), ...peers.flatMap((time) => [shown(time, 1), shown(time / own, 2)])];
});
console.log(
  aligned(
    [['random walk on', 'ours, ns a step', ...Object.keys(WANTED).flatMap((name) => [name, 'times ours'])], ...rows],
    1,
  ),
);
