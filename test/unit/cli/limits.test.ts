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

const CHAIN = `x0 ~ Normal()\n${list(19_999, (i) => `x${i + 1} = x${i} + 1`, '\n')}`;
const LAWS = `${list(2000, (i) => `x${i} ~ Normal(${i}, 2)`, '\n')}\ns = ${list(2000, (i) => `x${i}`, ' + ')}`;
const TABLE = `k ~ weights [${list(2e6, (i) => 1 + (i % 9), ',')}]`;

test.each([
  ['a chain of 20,000', 'describe', CHAIN],
  ['a chain of 20,000', 'sample', CHAIN],
  ['2,000 laws', 'sample', LAWS],
  ['a vector of 10,000', 'sample', 'x[10000] ~ Normal(); m = median(x)'],
  ['a table of two million', 'describe', TABLE],
  ['a table of two million', 'sample', TABLE],
])('%s is within a small heap for %s', (_, command, text) => {
  const file = join(scratchFolder(), 'large.sampler');
  writeFileSync(file, text);
  const { status, stderr } = spawnSync(process.execPath, ['--max-old-space-size=256', 'dist/cli.js', command, file]);
  expect(status, String(stderr).slice(0, 600)).toBe(0);
});
