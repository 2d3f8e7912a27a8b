// The generator's words under dieharder, as the kernel interleaves its four lanes and splits them among keys.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { keyOf } from '../../src/core/kernel/blocks';
import { BLOCK, WORDS } from '../../src/core/kernel/layout';
import { loops } from '../../src/core/kernel/loops';
import { reseed } from '../../src/core/kernel/random';

/** The first `count` words of key 0, 1, 2, ... */
function* words(keyAt, count, seed) {
  const bytes = new Uint8Array(loops().memory.buffer, WORDS, 8 * count);
  for (let index = 0; ;) {
    const chunk = Buffer.allocUnsafe(1 << 18);
    for (let at = 0; at < chunk.length; at += bytes.length) {
      reseed(keyAt(seed, index++));
      loops().words(count);
      chunk.set(bytes, at);
    }
    yield chunk;
  }
}

/** Those that dieharder itself rates as good, but for the lagged sums and the others that take an argument. */
const QUICK = [0, 1, 2, 3, 4, 8, 9, 10, 11, 12, 13, 15, 16, 100, 101, 102, 204, 205, 206, 207, 208, 209];
const neighbours = (seed, i) => ({
  seed: seed + ((i >>> 4) & 3),
  block: Math.floor(i / 64),
  stream: i & 3,
  round: (i >>> 2) & 3,
});
const STREAMS = [
  ['whole blocks, in order', keyOf, BLOCK, [['-a']]],
  [
    'the first 16 words of neighbouring seeds, blocks, streams and rounds',
    neighbours,
    16,
    QUICK.map((test) => ['-d', String(test)]),
  ],
];

for (const [name, keyAt, count, runs] of STREAMS) {
  const results = [];
  for (const [i, args] of runs.entries()) {
    const child = spawn('dieharder', ['-g', '200', ...args], { stdio: ['pipe', 'pipe', 'inherit'] });
    await once(child, 'spawn').catch(() => {
      console.error('This needs dieharder on PATH.');
      process.exit(1);
    });
    // It closes its input when it has read enough.
    Readable.from(words(keyAt, count, 1 + 4 * i)).pipe(child.stdin.on('error', () => {}));
    results.push(...((await text(child.stdout)).match(/^.*\| *(PASSED|WEAK|FAILED) *$/gm) ?? []));
  }
  const [passed, weak, failed] = ['PASSED', 'WEAK', 'FAILED'].map((word) =>
    results.filter((line) => line.includes(word)),
  );
  console.log(
    [`${name}: ${passed.length} passed, ${weak.length} weak, ${failed.length} failed`, ...weak, ...failed].join('\n'),
  );
  if (failed.length > 0 || passed.length === 0) process.exitCode = 1;
}
