import { on } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { DEFAULT_CONTROLS } from '../../../src/protocol';
import { Runner } from '../../../src/worker/runner';
import { scratchFolder } from '../../support/folders';

const request = (draws, text = 'x ~ Normal(0, 1)') => ({ text, controls: { ...DEFAULT_CONTROLS, draws } });

function runnerOf(script = resolve('dist/worker.js'), timeouts = { cancelMs: 20_000, silenceMs: 60_000 }) {
  const runner = new Runner(script, timeouts);
  onTestFinished(() => runner.dispose());
  return runner;
}

test('a newer job cancels a running one, and gets its own result', async () => {
  const runner = runnerOf();
  let newer;
  const older = await runner.run('lab', request(1e14), () => (newer ??= runner.run('lab', request(100))));
  expect([older.status, (await newer).report.run.draws]).toEqual(['cancelled', 100]);
});

test('a cancel reaches the work on a true law, and the worker lives on', async () => {
  const shared = new Int32Array(new SharedArrayBuffer(4)).fill(1);
  const worker = new Worker(resolve('dist/worker.js'), { workerData: shared });
  onTestFinished(() => worker.terminate());
  const endingOf = async (id, text) => {
    worker.postMessage({ id, name: 'lab', request: request(100, text) });
    for await (const [message] of on(worker, 'message')) if (message.ending) return message.ending.status;
  };
  expect(await endingOf(1, 'x ~ Normal(0, 1)')).toBe('done');
  // This law takes seconds, and its 100 draws no time at all.
  const slow = endingOf(1, 'a ~ Uniform(0, 1); b ~ Normal(0, 1); c = a*sin(a + b)');
  setTimeout(() => Atomics.store(shared, 0, 2), 300);
  expect([await slow, await endingOf(2, 'x ~ Normal(0, 1)')]).toEqual(['cancelled', 'done']);
});

test('a refusal arrives with its place', async () => {
  expect(await runnerOf().run('lab', request(10, 'x ~ density y'))).toMatchObject({
    status: 'refused',
    diagnostic: { span: { start: 12, end: 13 } },
  });
});

test('a cancelled save leaves the old file, and nothing beside it', async () => {
  const [runner, folder] = [runnerOf(), scratchFolder()];
  const path = join(folder, 'draws.txt');
  writeFileSync(path, 'precious');
  await runner.run('saveSamples', { ...request(10), draws: 1e12, path }, () => runner.cancel());
  await runner.run('lab', request(10));
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['draws.txt'], 'precious']);
});

test.each(['process.exit(1)', 'throw new Error()', 'for (;;);'])(
  'a worker that does "%s" is replaced',
  async (fault) => {
    const script = join(scratchFolder(), 'worker.js');
    writeFileSync(
      script,
      `const { parentPort } = require('node:worker_threads');
     parentPort.on('message', ({ id }) => { if (id === 1) { ${fault} } parentPort.postMessage({ id, ending: { status: 'done' } }); });`,
    );
    const runner = runnerOf(script, { cancelMs: 100, silenceMs: 3000 });
    expect(await runner.run('lab', request(1))).toMatchObject({
      status: 'failed',
      message: expect.stringContaining('replaced'),
    });
    expect((await runner.run('lab', request(1))).status).toBe('done');
  },
);
