// Long runs on several threads, and the files that they write.
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { alone } from '../../src/core/experiments/batches';
import { run } from '../../src/core/experiments/run';
import { sampleBatches } from '../../src/core/experiments/sample';
import { keyOf } from '../../src/core/methods/blocks';
import { crewOf } from '../../src/node/crew';
import { planOf } from '../support/draws';
import { scratchFolder } from '../support/folders';

const examples = ['start', 'discrete', 'models', 'rejection'].flatMap((topic) =>
  readdirSync(`examples/${topic}`).map((file) => `examples/${topic}/${file}`),
);

test.each(examples)('a block of %s does not depend on those drawn before it', (file) => {
  const [used, fresh] = [0, 1].map(() => planOf(readFileSync(file, 'utf8')).build({}, 16).sampler);
  for (const block of [0, 1]) used.draw(keyOf(1, block), 300);
  expect(used.draw(keyOf(1, 2), 300)).toEqual(fresh.draw(keyOf(1, 2), 300));
});

test.each(['f64', 'text'])('blocks that are drawn at once for %s output are those drawn one by one', (format) => {
  const [text, draws, chunks] = ['x ~ density exp(-x^2/2) using ziggurat layers 32', 37 * 4096 + 5, []];
  alone(sampleBatches({ kind: 'sample', text, format, draws, seed: 3 }), (bytes) => chunks.push(Buffer.from(bytes)));
  const bytes = Buffer.concat(chunks);
  const written = format === 'f64' ? new Float64Array(bytes.buffer) : String(bytes).trim().split('\n').map(Number);
  const { sampler } = planOf(text).build({});
  const singly = Array.from({ length: 38 }, (_, block) => [...sampler.draw(keyOf(3, block), 4096)]).flat();
  expect([...written]).toEqual(singly.slice(0, draws));
});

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

describe('the old file stays whole', () => {
  const args = (count, path) => ['dist/cli.js', 'sample', '-e', 'x ~ Normal()', '--seed', '1', '-n', count, '-o', path];
  function precious() {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'out.txt'), 'precious', { mode: 0o600 });
    return [folder, join(folder, 'out.txt')];
  }

  test('when the run is killed, and the next run tidies up', async () => {
    const [folder, path] = precious();
    const child = spawn(process.execPath, args('1e12', path));
    await expect.poll(() => readdirSync(folder).length, { timeout: 30_000 }).toBe(2);
    child.kill('SIGKILL');
    await once(child, 'close');
    expect(readFileSync(path, 'utf8')).toBe('precious');
    spawnSync(process.execPath, args('1', path));
    expect([readdirSync(folder), statSync(path).mode & 0o777]).toEqual([['out.txt'], 0o600]);
  });

  test.runIf(existsSync('/bin/sh'))('when there is no room for the new one', () => {
    const [folder, path] = precious();
    const limited = ['-c', 'trap "" XFSZ; ulimit -f 64; exec "$@"', 'sh', process.execPath, ...args('1e6', path)];
    const { status, stderr } = spawnSync('/bin/sh', limited);
    expect([status, String(stderr)]).toEqual([2, expect.stringContaining('cannot write')]);
    expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['out.txt'], 'precious']);
  });
});
