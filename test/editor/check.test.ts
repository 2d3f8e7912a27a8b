// Checking the user's own sampler, in a real VS Code.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useWorkbench } from '../support/workbench';

/** A seeded generator (Park and Miller's, twice for its bits), so that the verdicts are the same on every run. */
const sampler = (formula) => `let state = 1;
const step = () => (state = (state * 48271) % 2147483647);
function draw(): number { const u = (step() - 1 + step() / 2147483647) / 2147483646; return ${formula}; }`;
const rows = Array.from({ length: 100 }, (_, i) => `${i / 7},${-i / 3}`);

const { editor, sees, press, openLab } = useWorkbench(
  {
    'law.sampler': 'x ~ Exponential(rate = 4)\n',
    'mine.ts': sampler('-Math.log(u) * 4'),
    'pkg/__init__.py': '',
    'pkg/seeded.py': 'import random\ngenerator = random.Random(1)\n',
    'pkg/expo.py':
      'from installed import log\nfrom .seeded import generator\ndef expo(rate):\n    return -log(generator.random()) / rate\n',
    'notes.ipynb': JSON.stringify({
      nbformat: 4,
      nbformat_minor: 4,
      metadata: { language_info: { name: 'python' } },
      cells: ['%matplotlib inline\nimport random\nrandom.seed(1)', 'def bell():\n    return random.gauss(0, 1)'].map(
        (source) => ({ cell_type: 'code', metadata: {}, outputs: [], execution_count: null, source }),
      ),
    }),
    'trials.py': `import functools, math, random
def above():
    return 0

@functools.wraps(above)
def expo(rate=1, source=random.Random(1)):
    return -math.log(source.random()) / rate, 3
`,
    'ends.js': 'function draw() { process.exit(0); }',
    'chain.py': `import math, random
random.seed(1)
def step(x, power=0):
    y = x * math.exp(random.gauss(0, 0.5))
    return y if random.random() < (y / x) ** power * math.exp(4 * (x - y)) else x
`,
    'table.txt': '0\n0.3\n0.5\n0.9',
    'two.csv': ['first,second', ...rows].join('\n'),
  },
  {
    settings: { 'terminal.integrated.defaultProfile.linux': 'bash', 'terminal.integrated.defaultProfile.osx': 'bash' },
  },
);

const asked = (title) => editor().page.locator('.quick-input-title', { hasText: title }).waitFor();

test('a flawed function is found out, and the verdict turns when it is mended and saved', async () => {
  await openLab('law.sampler');
  await editor().openFile('mine.ts');
  await editor().command('Check This Function');
  await editor().page.getByText('Which function makes the draws?').waitFor();
  await editor().pick('draw');
  await asked('How is it called?');
  await editor().answer('draw()');
  await editor().page.getByText('x ~ Exponential(rate = 4)').first().waitFor();
  await editor().pick('law.sampler');
  await sees('.verdict.check', '200,000 values do not fit');
  await sees('p', 'taken for a scale');
  await editor().setText(sampler('-Math.log(u) / 5'));
  await editor().save();
  await sees('.notice', 'may no longer hold');
  await editor().lab.getByText('Check on save').click();
  await editor().setText(sampler('-Math.lg(u) / 4'));
  await editor().save();
  await sees('pre', /TypeError: Math.lg is not a function[^]*mine.ts:3/);
  await editor().setText(sampler('-Math.log(u) / 4'));
  await editor().save();
  await sees('.verdict.check', '200,000 values fit');
});

test("a file from the explorer's menu is asked about where it is ambiguous", async () => {
  await openLab('law.sampler');
  await editor().page.getByRole('treeitem', { name: 'two.csv' }).click({ button: 'right' });
  // A menu ignores clicks for a moment after it opens, but not keys.
  await editor().page.getByRole('menuitem', { name: 'Check Samples from File' }).hover();
  await editor().page.keyboard.press('Enter');
  await sees('.notice', 'which column');
  await press('second');
  await sees('.findings', '99 values outside the support');
  await editor().choose('Column', 'first');
  await sees('.note', 'Read column "first"');
});

test('the clipboard and a command are sources too', async () => {
  await openLab('law.sampler');
  await editor().page.evaluate((text) => navigator.clipboard.writeText(text), '1 '.repeat(40));
  await editor().command('Check Samples in Clipboard');
  await sees('.verdict.check', '40 values do not fit');
  await editor().command('Check Output of a Command');
  // Braces are the terminal's language here, bash, and not that of sh.
  await editor().answer('echo {1..50}');
  await sees('.verdict.check', '50 values do not fit');
});

test('a function with an argument, in a package and a venv, is judged against a typed law', async () => {
  const venv = join(editor().folder, '.venv');
  execFileSync('python3', ['-m', 'venv', '--without-pip', venv]);
  const site = execFileSync(join(venv, 'bin/python'), ['-c', 'import site; print(site.getsitepackages()[0])']);
  writeFileSync(join(String(site).trim(), 'installed.py'), 'from math import log\n');
  const offered = async () => {
    await editor().page.getByRole('treeitem', { name: 'expo.py' }).dblclick();
    await editor().page.locator('.editor-group-container.active .monaco-editor[data-uri$="/expo.py"]').waitFor();
    await editor().command('Check This Function');
    await asked('How is it called?');
    return editor().page.locator('.quick-input-widget input[type=text]').inputValue();
  };
  await editor().page.getByRole('treeitem', { name: 'pkg' }).click();
  expect(await offered()).toBe('expo(2)');
  await editor().answer('expo(3)');
  await asked('Which law');
  await editor().answer('Exponential(rate = 3)');
  await sees('.verdict.check', '200,000 values fit');
  expect(await offered()).toBe('expo(3)');
});

test("a function in a notebook's cell is judged, after the cells above", async () => {
  const { page } = editor();
  await page.getByRole('treeitem', { name: 'notes.ipynb' }).dblclick();
  await page.locator('.notebook-editor, .notebookOverlay').getByText('bell').click();
  await page.keyboard.press('F1');
  await editor().pick('>Check This Function', 'Check This Function');
  await asked('How is it called?');
  await editor().answer('bell()');
  await page.getByText('Run the cell above this one').waitFor();
  await page.getByRole('button', { name: 'Run', exact: true }).last().click();
  await asked('Which law');
  await editor().answer('Normal(0, 1)');
  await sees('.verdict.check', '200,000 values fit');
});

test('a decorated function that returns two things is asked about, and its call is edited in the lab', async () => {
  await openLab('law.sampler');
  await editor().openFile('trials.py');
  await editor().page.locator('.view-line', { hasText: 'wraps' }).click();
  await editor().command('Check This Function');
  await asked('How is it called?');
  expect(await editor().page.locator('.quick-input-widget input[type=text]').inputValue()).toBe('expo(rate=1)');
  await editor().page.keyboard.press('Enter');
  await asked('Which law');
  await editor().pick('law.sampler');
  const choosePart = async () => {
    await sees('.notice', 'which part is the draw');
    await editor()
      .lab.getByText(/^part 1 \(/)
      .click();
  };
  await choosePart();
  await sees('.lead', 'scaled by 4');
  await sees('table', /your function[\d,.]+the lab's sampler/);
  await press('Edit call…');
  await asked('How is it called?');
  await editor().answer('expo(rate=4)');
  await choosePart();
  await sees('.verdict.check', '200,000 values fit');
});

test('a step without its Hastings ratio is found out, and is not judged under another law', async () => {
  await openLab('law.sampler');
  await editor().openFile('chain.py');
  await editor().command('Check This Function');
  await asked('How is it called?');
  const offered = await editor().page.locator('.quick-input-widget input[type=text]').inputValue();
  expect(offered).toBe('step(current, power=0)');
  await editor().page.keyboard.press('Enter');
  await asked('Which law');
  await editor().pick('law.sampler');
  await sees('.verdict.check', 'The step does not keep the law of x');
  await sees('.lead', 'drifts toward smaller values');
  await press('Edit call…');
  await asked('How is it called?');
  await editor().answer('step(current, power=1)');
  // The count of steps follows the clock, so this fails by chance in at most one run in a thousand.
  await sees('.verdict.check', 'The step keeps the law of x');
  await editor().openFile('law.sampler');
  await editor().setText('x ~ Exponential(rate = 5)');
  await sees('.notice', 'must be run again');
  await press('Check again');
  await sees('.lead', /drifts (toward larger values|into the upper tail)/);
});

test('code that ends its own process is said to', async () => {
  await openLab('law.sampler');
  await editor().openFile('ends.js');
  await editor().command('Check This Function');
  await asked('How is it called?');
  await editor().answer('draw()');
  await asked('Which law');
  await editor().pick('law.sampler');
  await sees('pre', 'ended its own process');
});

test('a selected table is held against ours', async () => {
  await openLab('law.sampler');
  await editor().openFile('table.txt');
  await editor().command('Select All');
  await editor().command('Check Ziggurat Table');
  await sees('.verdict.check', 'not those of the ziggurat of 4 layers');
  await sees('.lead', 'first corner that differs is x_2');
});
