// Long runs on several threads, and the files that they write.
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { alone } from '../../../src/core/reports/batches';
import { run } from '../../../src/core/reports/run';
import { sampleBatches } from '../../../src/core/reports/sample';
import { crewOf } from '../../../src/node/workerPool';
import { scratchFolder } from '../../support/folders';

const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

describe.runIf(availableParallelism() > 1)('with a helper', () => {
  const eager = (script = resolve('dist/helper.js'), patienceMs = 60_000) =>
    crewOf(2, { script, worthMs: 0, patienceMs });

  /** This thread dawdles until a helper has made a batch, so that one surely does. */
  function sharing(crew, made = []) {
    return (batches, write, progress) => {
      const make = (index, ...rest) => {
        if (made.push(index) === index + 1) sleep(400);
        batches.make(index, ...rest);
      };
      crew({ ...batches, make }, write, progress);
      expect(new Set(made).size).toBeLessThan(batches.count);
    };
  }

  function digest(crew, text, format = 'f64') {
    const hash = createHash('sha256');
    crew(sampleBatches({ kind: 'sample', text, format, draws: 3e6 + 7, seed: 3, all: true }), (bytes) =>
      hash.update(bytes),
    );
    return hash.digest('hex');
  }

  test.each([
    ['x ~ density exp(-x^2/2)', 'text'],
    ['u ~ Gamma(2, rate = 1); k ~ Poisson(u)', 'f64'],
  ])('%s gives the same bytes as %s', (text, format) => {
    expect(digest(sharing(eager()), text, format)).toBe(digest(alone, text, format));
  });

  test('a run gives the same counts', () => {
    const text = 'param a = 1; u ~ Uniform(); x ~ Normal(a, 1) using ziggurat layers 64 tail from Cauchy()';
    const request = { text, params: { a: 2 }, draws: 3e7, seed: 1 };
    const [shared, single] = [sharing(eager()), alone].map((crew) =>
      run(request, undefined, undefined, undefined, crew),
    );
    expect({ ...shared, nsPerDraw: 0 }).toEqual({ ...single, nsPerDraw: 0 });
  });

  test('a helper that claims a batch and hangs is done without', () => {
    const script = join(scratchFolder(), 'helper.js');
    writeFileSync(
      script,
      `Atomics.add(new Int32Array(require('node:worker_threads').workerData.memory), 0, 1); for (;;);`,
    );
    const made = [];
    const slow = (batches, write) =>
      eager(script, 100)(
        { ...batches, make: (index, to) => (made.push(index) < 8 && sleep(150), batches.make(index, to)) },
        write,
      );
    expect(digest(slow, 'x ~ Uniform()')).toBe(digest(alone, 'x ~ Uniform()'));
  });

  test('a draw that is refused is refused at the same place', () => {
    const text = 'u ~ Uniform(); y = sqrt(u - 1e-6)';
    const messages = [eager(), alone].map((crew) => {
      try {
        return digest(crew, text);
      } catch (error) {
        return error.message;
      }
    });
    expect(messages).toEqual([expect.stringContaining('y is undefined'), messages[0]]);
  });
});
