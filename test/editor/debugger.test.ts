// Arrays in a paused program, under the editor's own JavaScript debugger and under debugpy.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { toolchain } from '../../scripts/toolchains.mjs';
import { useWorkbench } from '../support/workbench';

const command = toolchain('Python with debugpy');
/** By its whole path, since the editor takes its PATH from a login shell. */
const python = command && String(execFileSync(command, ['-c', 'import sys; print(sys.executable)'])).trim();

/** A million uniforms from Park and Miller's generator. Each takes two steps, for its bits. */
const SCRIPT = `function main() {
  let state = 1;
  const step = () => (state = (state * 48271) % 2147483647);
  const draws = Array.from({ length: 1e6 }, () => (step() - 1 + step() / 2147483647) / 2147483646);
  const words = ['a', 'b'];
  debugger;
  return [draws, words];
}`;
const PYTHON = `import debugpy
state = 1
def step():
    global state
    state = state * 48271 % 2147483647
    return state
draws = [(step() - 1 + step() / 2147483647) / 2147483646 for _ in range(10**6)]
words = ["a", "b"]
debugpy.breakpoint()
print(words)
`;
const DRAWS = runInNewContext(`${SCRIPT} main()[0]`);

const launch = (name, type, program) => ({
  name,
  type,
  request: 'launch',
  program: `\${workspaceFolder}/${program}`,
  console: 'internalConsole',
});

/** All that the Python Debugger extension does here is to start debugpy's adapter. */
const ADAPTER = {
  'package.json': JSON.stringify({
    name: 'adapter',
    publisher: 'test',
    version: '1.0.0',
    engines: { vscode: '*' },
    contributes: { debuggers: [{ type: 'debugpy', label: 'debugpy', runtime: python, program: './adapter.py' }] },
  }),
  'adapter.py': 'import runpy\nrunpy.run_module("debugpy.adapter", run_name="__main__")',
};

const { editor, sees } = useWorkbench(
  {
    'main.js': `${SCRIPT}\nmain();`,
    'main.py': PYTHON,
    '.vscode/launch.json': JSON.stringify({
      configurations: [launch('JavaScript', 'node', 'main.js'), { ...launch('Python', 'debugpy', 'main.py'), python }],
    }),
  },
  { extension: ADAPTER },
);

async function onVariable(name, action) {
  const { page } = editor();
  await page
    .locator('.debug-variables .monaco-list-row', { hasText: new RegExp(`^${name}\\b`) })
    .click({ button: 'right' });
  // A menu ignores clicks for a moment after it opens, but not keys.
  await page.getByRole('menuitem', { name: action }).hover();
  await page.keyboard.press('Enter');
}

const asked = (title) => editor().page.locator('.quick-input-title', { hasText: title }).waitFor({ timeout: 90_000 });

test.each(['JavaScript', ...(python ? ['Python'] : [])])(
  'a million values arrive whole from the launch %s, to be checked and explored',
  { timeout: 300_000 },
  async (name) => {
    const { page, folder } = editor();
    await editor().command('View: Show Run and Debug');
    await editor().command('Debug: Select and Start Debugging');
    await editor().pick(`debug ${name}`, name);
    await page.locator('.debug-variables').getByText('words').waitFor({ timeout: 90_000 });
    try {
      await onVariable('words', 'Check in Sampler Lab');
      await page.getByText('words could not be read: entry 0, counted from 0, is not a number').first().waitFor();

      await onVariable('draws', 'Check in Sampler Lab');
      await asked('Which law');
      await editor().answer('Uniform(0, 1)');
      await sees('.verdict.check', '1,000,000 values fit');

      await onVariable('draws', 'Explore as Data');
      await asked('Save the Values of draws');
      await page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
      await page.locator('.view-line', { hasText: 'draws.csv' }).waitFor({ timeout: 90_000 });
      const [header, ...saved] = readFileSync(join(folder, 'draws.csv'), 'utf8').trim().split('\n');
      expect([header, saved.length, saved.findIndex((text, i) => Number(text) !== DRAWS[i])]).toEqual([
        'draws',
        1e6,
        -1,
      ]);
    } finally {
      await editor().command('Debug: Stop');
    }
  },
);
