// What a reload, a save or a change from outside must neither lose nor leave stale.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useWorkbench } from '../support/workbench';

const MODEL = 'param a = 2 in [1, 4]\nx ~ density x * exp(-a*x) on [0.5, inf)\n';
/** Seeded, so that the verdicts are the same on every run. */
const GENERATOR = 'let state = 1;\nconst next = () => (state = (state * 48271) % 2147483647) / 2147483647;\n';
const uniforms = (scale) => {
  let state = 1;
  return Array.from({ length: 500 }, () => (scale * (state = (state * 48271) % 2147483647)) / 2147483647).join('\n');
};

const { editor, holds, sees, press, openLab } = useWorkbench(
  {
    'first.sampler': MODEL,
    'flat.sampler': 'x ~ Uniform(0, 1)\n',
    'draws.txt': uniforms(1),
    'mine.py':
      'from helper import scale\nimport random\nrandom.seed(1)\ndef draw():\n    return scale * random.random()\n',
    'helper.py': 'scale = 1\n',
    'slow.py':
      'import os, random\nopen("started", "w").close()\nwhile not os.path.exists("go"): pass\ndef draw():\n    return random.random()\n',
    'data.sampler': 'x ~ data "values.txt"\n',
    'values.txt': '1\n3\n',
    'other/values.txt': '10\n30\n',
    'mine.js': `import { scale } from './helper.js';\n${GENERATOR}export function draw() { return scale * next(); }\n`,
    'helper.js': 'export const scale = 2;\n',
  },
  { viewport: { width: 1440, height: 900 } },
);
const labTabs = () => editor().page.locator('.editor-group-container .tab', { hasText: 'Lab:' });
const titles = () => labTabs().allTextContents();
const slideTo = (value) => editor().lab.locator('input[type=range]').fill(value);
const focusText = () => editor().page.locator('.editor-instance .view-lines').first().click();

async function checkFunction(file) {
  await openLab('flat.sampler');
  await editor().openFile(file);
  await editor().page.keyboard.press('ControlOrMeta+End');
  await editor().command('Check This Function');
  await editor().page.getByText('How is it called?').waitFor();
  await editor().page.keyboard.press('Enter');
  await editor().page.getByText('Which law should').waitFor();
  await editor().pick('flat.sampler');
}

test('after a reload, a lab that was in the background is still the only one of its model, with its slider', async () => {
  await openLab('first.sampler');
  await slideTo('3');
  await sees('.formulas', 'c=16.1341');
  await focusText();
  await editor().openFile('flat.sampler');
  await editor().command('Open Lab to the Side');
  await sees('.formulas', 'Uniform');
  await editor().reload();
  await sees('.formulas', 'Uniform');
  await focusText();
  await editor().openFile('first.sampler');
  await editor().command('Open Lab to the Side');
  await holds('a', '3');
  await expect.poll(async () => (await titles()).sort()).toEqual(['Lab: first.sampler', 'Lab: flat.sampler']);
});

test('a new example inherits nothing from one that was discarded', async () => {
  const explore = async () => {
    await editor().command('Explore a Density');
    await editor().page.getByText('Start here').waitFor();
    await editor().answer(MODEL.trim().replace('\n', '; '));
    await holds('a', '2');
    await sees('[aria-selected=true][role=tab]', 'Overview');
  };
  await explore();
  await slideTo('3');
  await press('Pin run');
  await press('Table');
  await focusText();
  await editor().command('View: Revert and Close Editor');
  await expect.poll(titles, { timeout: 10_000 }).toEqual([]);
  await explore();
  await sees('.bar-of-tabs', 'Pin run');
});

test('an untitled model takes its lab along through a reload and Save As', async () => {
  await editor().command('Explore a Density');
  await editor().page.getByText('Start here').waitFor();
  await editor().answer(MODEL.trim().replace('\n', '; '));
  await slideTo('3');
  await sees('.formulas', 'c=16.1341');
  await expect.poll(editor().backups, { timeout: 10_000 }).toMatch('param a');
  await editor().reload();
  await holds('a', '3');
  await focusText();
  await editor().save();
  await editor().page.locator('.quick-input-title', { hasText: 'Save As' }).waitFor();
  // The dialog fills in its own suggestion, and takes no answer, while it is still reading the folder.
  const path = join(editor().folder, 'kept.sampler');
  const isSaved = async () => {
    const input = editor().page.locator('.quick-input-widget input[type=text]');
    if (await input.isVisible())
      await input.fill(path, { timeout: 2000 }).then(() => input.press('Enter', { timeout: 2000 }));
    return existsSync(path);
  };
  await editor().page.locator('.quick-input-list').getByText('flat.sampler').waitFor();
  await expect.poll(isSaved, { timeout: 30_000, interval: 1000 }).toBe(true);
  await expect.poll(titles, { timeout: 20_000 }).toEqual(['Lab: kept.sampler']);
  await editor().setText(`${MODEL}y = 2*x`);
  await sees('.thumbnails', 'xy');
  await holds('a', '3');
});

test('a lab follows its file when that is rewritten after its editor was closed', async () => {
  await openLab('first.sampler');
  await focusText();
  await editor().command('View: Close Editor');
  writeFileSync(join(editor().folder, 'first.sampler'), 'x ~ Cauchy(0, 1)');
  await sees('.formulas', 'Cauchy');
});

test('a checked file that is rewritten from outside is checked again', async () => {
  await openLab('flat.sampler');
  await editor().page.getByRole('treeitem', { name: 'draws.txt' }).click({ button: 'right' });
  await editor().page.getByRole('menuitem', { name: 'Check Samples from File' }).hover();
  await editor().page.keyboard.press('Enter');
  await sees('.verdict.check', '500 values fit');
  writeFileSync(join(editor().folder, 'draws.txt'), uniforms(0.5));
  await sees('.verdict.check', '500 values do not fit');
});

test('a pass is dimmed when a helper that the function imports has changed', async () => {
  await checkFunction('mine.py');
  await sees('.verdict.check', '200,000 values fit');
  writeFileSync(join(editor().folder, 'helper.py'), 'scale = 0.5\n');
  await sees('.notice', 'helper.py has changed since this check');
  await sees('[data-stale=verdict] .verdict.check', 'values fit');
  await press('Check again');
  await sees('[data-stale=none] .verdict.check', 'do not fit');
});

test('a failed check outlasts a reload, is in the report, and turns when its helper is saved', async () => {
  await checkFunction('mine.js');
  await sees('.verdict.check', '200,000 values do not fit');
  await editor().lab.getByText('Check on save').click();
  await editor().reload();
  await sees('[data-stale=none] .verdict.check', '200,000 values do not fit');
  await editor().command('Export Report');
  await editor().page.getByRole('button', { name: 'OK' }).click();
  await editor().page.locator('.notifications-toasts').getByText('Saved the report').waitFor({ timeout: 60_000 });
  expect(readFileSync(join(editor().folder, 'flat.html'), 'utf8')).toMatch('Your draws: 200,000 values do not fit');
  await focusText();
  await editor().openFile('helper.js');
  await editor().setText('export const scale = 1;');
  await editor().save();
  await sees('[data-stale=none] .verdict.check', '200,000 values fit');
});

test('code that is rewritten while it runs gets no verdict at full strength', async () => {
  await checkFunction('slow.py');
  const inFolder = (name) => join(editor().folder, name);
  await expect.poll(() => existsSync(inFolder('started')), { timeout: 20_000 }).toBe(true);
  writeFileSync(inFolder('slow.py'), 'def draw():\n    return 0\n');
  writeFileSync(inFolder('go'), '');
  await sees('.notice', 'slow.py has changed since this check');
});

test('an edit of the code that was made before the lab was loaded dims the verdict', async () => {
  await checkFunction('mine.py');
  await sees('.verdict.check', '200,000 values fit');
  await focusText();
  await editor().openFile('first.sampler');
  await editor().command('Open Lab to the Side');
  await sees('.formulas', 'c=5.43656');
  await editor().reload();
  await focusText();
  await editor().openFile('mine.py');
  await editor().setText('def draw(): return 7');
  await editor().page.locator('.tab', { hasText: 'Lab: flat' }).click();
  await sees('.notice', 'mine.py has changed since this check');
});

test('a model that is moved to another folder reads the data there', async () => {
  await openLab('data.sampler');
  await sees('.facts', 'mean 2 ');
  await editor().page.getByRole('treeitem', { name: 'data.sampler' }).click();
  await editor().page.keyboard.press('F2');
  await editor().page.locator('.explorer-folders-view input').fill('other/data.sampler');
  await editor().page.keyboard.press('Enter');
  await sees('.facts', 'mean 20 ');
});

test('a prompt stays open when the lab takes the focus', async () => {
  await openLab('first.sampler');
  await press('Export…');
  await editor().page.getByText('MATLAB').waitFor();
  await editor().lab.locator('canvas').last().click();
  await editor().pick('Python');
  await editor().page.getByText('The name of the function').waitFor();
  await editor().lab.locator('canvas').last().click();
  await editor().answer('draw');
  await editor().page.getByText('the ziggurat that the lab shows').waitFor();
  await editor().page.locator('.quick-input-widget input[type=text]').click();
});
