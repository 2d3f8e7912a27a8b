// What the measurements of `check` share. Their samples are made without our samplers, from Node's own generator.
import { randomFillSync } from 'node:crypto';
import { aligned } from '../../src/cli/text';
import { Plan } from '../../src/core/sampling/plan';
import { Program } from '../../src/core/sampling/program';

const words = new Uint32Array(1 << 16);
let used = words.length;
export function uniform() {
  if (used === words.length) used = randomFillSync(words) && 0;
  return ((words[used++] >>> 12) * 2 ** 32 + words[used++] + 0.5) / 2 ** 52;
}

export const planOf = (text) => new Plan(Program.of({ text }));

/** Each row is a name and then counts. A row of their totals is added. */
export function printCounts(heading, rows) {
  const totals = ['all', ...rows[0].slice(1).map((_, i) => rows.reduce((sum, row) => sum + row[i + 1], 0))];
  console.log(
    aligned(
      [heading, ...rows, totals].map((row) => row.map(String)),
      1,
    ),
  );
}
