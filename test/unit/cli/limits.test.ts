import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/folders';

const list = (count, item, between) => Array.from({ length: count }, (_, i) => item(i)).join(between);

test.each([
  ['4 MB', `#${'a'.repeat(5e6)}`],
  ['200 levels', `x ~ density ${'('.repeat(4e6)}`],
  ['20,000 numbers', `x ~ density ${'x+'.repeat(2e6)}x`],
  ['20,000 statements', `x0 ~ Normal()\n${list(1e5, (i) => `x${i + 1} = x${i}`, '\n')}`],
  ['4,096', 'x ~ Normal() using ziggurat layers 1e9'],
  ['10,000', 'x[1e9] ~ Normal()'],
  ['1,000,000', 'x ~ Normal() using rejection from Normal(0, 1e7)'],
])('the limit of %s is named, also under a small heap', (limit, text) => {
  const file = join(scratchFolder(), 'large.sampler');
  writeFileSync(file, text);
  const { status, stderr } = spawnSync(process.execPath, ['--max-old-space-size=256', 'dist/cli.js', 'sample', file]);
  expect([status, String(stderr).slice(0, 600)]).toEqual([2, expect.stringContaining(`limit of ${limit}`)]);
});
