import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { keyOf } from '../../../src/core/kernel/blocks';
import { drawBlocks } from '../../../src/core/kernel/sampler';
import { serially } from '../../../src/core/reports/batches';
import { sampleBatches } from '../../../src/core/reports/sample';
import { planOf } from '../../support/draws';

const examples = ['start', 'discrete', 'models', 'many', 'rejection'].flatMap((topic) =>
  readdirSync(`examples/${topic}`).map((file) => `examples/${topic}/${file}`),
);

test.each(examples)('a block of %s does not depend on those drawn before it', (file) => {
  const [used, fresh] = [0, 1].map(() => planOf(readFileSync(file, 'utf8')).build({}, 16).sampler);
  for (const block of [0, 1]) drawBlocks(used, keyOf(1, block), 300);
  expect(drawBlocks(used, keyOf(1, 2), 300).slice()).toEqual(drawBlocks(fresh, keyOf(1, 2), 300));
});

test.each(['f64', 'text'])('blocks that are drawn at once for %s output are those drawn one by one', (format) => {
  const [text, draws, chunks] = ['x ~ density exp(-x^2/2) using ziggurat layers 32', 37 * 4096 + 5, []];
  serially(sampleBatches({ kind: 'sample', text, format, draws, seed: 3 }), (bytes) => chunks.push(Buffer.from(bytes)));
  const bytes = Buffer.concat(chunks);
  const written = format === 'f64' ? new Float64Array(bytes.buffer) : String(bytes).trim().split('\n').map(Number);
  const { sampler } = planOf(text).build({});
  const singly = Array.from({ length: 38 }, (_, block) => [...drawBlocks(sampler, keyOf(3, block), 4096)]).flat();
  expect([...written]).toEqual(singly.slice(0, draws));
});
