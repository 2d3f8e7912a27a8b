import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { functionsIn } from '../../../src/extension/checks/functions';
import { runChild } from '../../../src/node/child';
import { scratchFolder } from '../../support/folders';

async function call(file, source, seconds = 60) {
  const folder = scratchFolder();
  const [path, target] = [join(folder, file), join(folder, 'draws')];
  writeFileSync(path, source);
  writeFileSync(join(folder, 'half.ts'), 'export const HALF: number = 0.5;');
  const language = file.endsWith('.py') ? 'python' : 'typescript';
  const [command, driver] =
    language === 'python' ? ['python3', 'media/run_function.py'] : [process.execPath, 'dist/runFunction.js'];
  const args = [resolve(driver), path, functionsIn(source, language).at(-1).name, '3', target];
  return (await runChild({ command, args }, seconds, new AbortController().signal)) ?? readFileSync(target, 'utf8');
}

test.each([
  ['a.js', 'console.log("noise");\nfunction draw() { return 0.5; }'],
  ['a.mjs', 'export const draw = (n) => new Float64Array(n).fill(0.5);'],
  [
    'a.ts',
    'import { HALF } from "./half";\nexport function draw(uniform: () => number): number { return HALF + 0 * uniform(); }',
  ],
  ['a.py', 'def draw(size):\n    return [0.5] * size\nif __name__ == "__main__":\n    raise SystemExit(3)'],
])('a function in %s is called', async (file, source) => expect(await call(file, source)).toBe('0.5\n0.5\n0.5'));

test('errors are shown as they were raised, at their own line', async () => {
  expect(await call('a.ts', 'type T = number;\nfunction draw(): T {\n  throw new RangeError("no");\n}')).toMatch(
    /^RangeError: no\n +at draw .*a\.ts:3/,
  );
  expect(await call('a.py', 'def draw():\n    return 1/0')).toMatch(/a\.py", line 2, in draw[^]*ZeroDivisionError/);
});

test('code that never ends is stopped, by the time limit or by a cancel', async () => {
  expect(await call('a.js', 'function draw() { for (;;); }', 1)).toMatch('time limit of 1 s');
  const running = new AbortController();
  const ending = runChild({ command: `"${process.execPath}" -e "setInterval(() => {}, 1000)"` }, 60, running.signal);
  running.abort();
  expect(await ending).toBe('It was cancelled.');
});
