// Runs in a child process: makes one call into the user's JavaScript or TypeScript again and again, and writes what it
// returns. Its argument is the file of a FunctionJob.
import { readFileSync, writeFileSync } from 'node:fs';
import { collect, Ragged, WHOLE } from './calls';
import type { FunctionJob } from './functionJob';
import { listReads } from './listReads';
import { isStepCall } from './stepCall';
import { runSteps } from './steps';
import { loadModule } from './userModules';

const { path, cells, isTypeScript, call, step, count, target, reads, facts }: FunctionJob = JSON.parse(
  readFileSync(process.argv[2], 'utf8'),
);

/** In `new Law(1).draw()` the object is made once, or a seeded one would give the same value every time. One that holds the state cannot be. */
function repeatable(text: string): string {
  let [open, depth] = [text.length, 0];
  do depth += Number(text[--open] === ')') - Number(text[open] === '(');
  while (depth > 0 && open > 0);
  const [, object, method] = /^(new .*\))(\.[\w$]+)$/.exec(text.slice(0, open)) ?? [];
  const head = step ? '(current) =>' : '() =>';
  return object && !(step && isStepCall(object))
    ? `{ const __object = ${object}; return ${head} __object${method}${text.slice(open)}; }`
    : `${head} (${text}\n)`;
}

async function main(): Promise<void> {
  const module = await loadModule(path, cells?.map(({ text }) => text).join('\n'), isTypeScript);
  // A function that is only a property of the exports is not among the module's names.
  const [first] = /^[\w$]+/.exec(call) ?? [];
  const isExported = first && first in Object(module.exports) && module.evaluate?.(`typeof ${first}`) === 'undefined';
  const make = module.evaluate?.(
    `(rng, uniform, size) => ${repeatable((isExported ? 'module.exports.' : '') + call.trim())}`,
  ) as (...args: unknown[]) => (current?: unknown) => unknown;
  if (step) {
    const starts = JSON.parse(readFileSync(step.starts, 'utf8'));
    writeFileSync(target, JSON.stringify(await runSteps(call, make(Math.random, Math.random, 1), starts, step)));
    if (facts) writeFileSync(facts, '{}');
    return;
  }
  const callsFor = () => {
    let used = 0;
    const uniform = (): number => (used++, Math.random());
    const sample = make(uniform, uniform, count);
    return { call, sample, count, used: () => used };
  };
  const { columns, facts: found } = await collect(callsFor(), true).catch((error) => {
    if (error instanceof Ragged) return collect(callsFor(), false);
    throw error;
  });
  // JSON.stringify would write an infinity as null.
  const members = () => [...columns].map(([name, values]) => `${JSON.stringify(name)}: [${values}]`);
  writeFileSync(target, columns.get(WHOLE)?.join('\n') ?? `{${members().join(',\n')}}`);
  if (facts) writeFileSync(facts, JSON.stringify(found));
}

if (reads) listReads(reads);

// Node ends quietly if it has nothing left to wait for.
process.on('beforeExit', () => {
  console.error('The code waits for something that never happens.');
  process.exit(1);
});

main().then(
  () => process.exit(0),
  (error) => {
    const lines = (error instanceof Error ? (error.stack ?? error.message) : String(error)).split('\n');
    console.error(
      lines.filter((line) => !/^\s+at /.test(line) || !/node:|runFunction\.js|eval at /.test(line)).join('\n'),
    );
    process.exit(1);
  },
);
