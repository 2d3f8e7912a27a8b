// Long runs on several threads. Each test makes sure that a second thread took part, on any number of cores.
import { createHash } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { serially } from '../../../src/core/reports/batches';
import { run } from '../../../src/core/reports/run';
import { sampleBatches } from '../../../src/core/reports/sample';
import { workerPool } from '../../../src/node/workerPool';
import { scratchFolder } from '../../support/folders';

const WORKER = JSON.stringify(resolve('dist/poolWorker.js'));

/**
 * A pool of one worker, which runs `code`. The calling thread holds back its second batch until that code has called
 * `report`, so that the worker surely gets its turn. `made` lists the batches that the calling thread made.
 */
function poolRunning(code, timeoutMs = 60_000) {
  const folder = scratchFolder();
  const [script, flag, made] = [join(folder, 'worker.js'), join(folder, 'reported'), []];
  writeFileSync(
    script,
    `const counters = new Int32Array(require('node:worker_threads').workerData.memory);
    const report = () => require('node:fs').writeFileSync(${JSON.stringify(flag)}, '');
    ${code}`,
  );
  const pool = workerPool(2, { script, cores: 2, leastWorkMs: 0, mostWritingShare: Infinity, timeoutMs });
  const scheduler = (batches, write, progress) => {
    const make = (index, ...rest) => {
      for (const deadline = Date.now() + 60_000; made.length === 1 && !existsSync(flag);) {
        if (Date.now() > deadline) throw new Error('the worker never reported');
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
      }
      made.push(index);
      batches.make(index, ...rest);
    };
    pool({ ...batches, make }, write, progress);
    scheduler.count = batches.count;
  };
  return Object.assign(scheduler, { made, hasReported: () => existsSync(flag) });
}

/** The real worker. It reports when it first announces a finished batch. */
const realPool = () =>
  poolRunning(
    `const { notify } = Atomics; Atomics.notify = (...args) => (report(), notify(...args)); require(${WORKER});`,
  );

const expectShared = (pool) => expect(new Set(pool.made).size).toBeLessThan(pool.count);

function digest(scheduler, text, format = 'f64') {
  const hash = createHash('sha256');
  scheduler(sampleBatches({ kind: 'sample', text, format, draws: 1e6 + 7, seed: 3, all: true }), (bytes) =>
    hash.update(bytes),
  );
  return hash.digest('hex');
}

test.each([
  ['x ~ density exp(-x^2/2)', 'text'],
  ['u ~ Gamma(2, rate = 1); k ~ Poisson(u)', 'f64'],
])('%s gives the same bytes as %s', (text, format) => {
  const pool = realPool();
  expect(digest(pool, text, format)).toBe(digest(serially, text, format));
  expectShared(pool);
});

test('a run gives the same counts', () => {
  const text = 'param a = 1; u ~ Uniform(); x ~ Normal(a, 1) using ziggurat layers 64 tail from Cauchy()';
  const [request, pool] = [{ text, params: { a: 2 }, draws: 8e6, seed: 1 }, realPool()];
  const [shared, single] = [pool, serially].map((scheduler) =>
    run(request, undefined, undefined, undefined, scheduler),
  );
  expect({ ...shared, nsPerDraw: 0 }).toEqual({ ...single, nsPerDraw: 0 });
  expectShared(pool);
});

test('the batch of a worker that hangs is made by the calling thread', () => {
  const pool = poolRunning('Atomics.add(counters, 0, 1); report(); for (;;);', 100);
  expect(digest(pool, 'x ~ Uniform()')).toBe(digest(serially, 'x ~ Uniform()'));
  // It went on past the worker's batch, and came back to it.
  expect(pool.made).not.toEqual(pool.made.toSorted((a, b) => a - b));
});

test('a draw that a worker refuses is refused at the same place', () => {
  const text = 'u ~ Uniform(); y = sqrt(u - 5e-6)';
  // The worker's script ends only when it gives the run up.
  const pool = poolRunning(`require(${WORKER}); report();`);
  const [shared, single] = [pool, serially].map((scheduler) => {
    try {
      return digest(scheduler, text);
    } catch (error) {
      return error.message;
    }
  });
  expect([shared, pool.hasReported()]).toEqual([single, true]);
  expect(single).toMatch('y is undefined');
});
