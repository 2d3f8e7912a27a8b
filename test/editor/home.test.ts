// The side bar, the walkthrough, and the ways between the text and the lab.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useWorkbench } from '../support/workbench';

const MODEL = 'param a = 2 in [1, 4]\nx ~ density x * exp(-a*x) on [0.5, inf)\n';
const { editor, sees, press, openLab } = useWorkbench({
  'first.sampler': MODEL,
  'two.sampler': 'u ~ Uniform(0, 1)\ny = u^2\n',
});
const reads = (text) => expect.poll(editor().text, { timeout: 20_000 }).toMatch(text);
const showSideBar = () => editor().page.getByRole('tab', { name: 'Sampler Lab' }).click();

async function offered() {
  const { page } = editor();
  await page.keyboard.press('F1');
  await page.keyboard.type('Sampler Lab: Ex');
  await page.locator('.quick-input-list').getByText('plore a Density').waitFor();
  const rows = await page.locator('.quick-input-list .monaco-list-row').allTextContents();
  await page.keyboard.press('Escape');
  return String(rows);
}

test('with no model, the side bar offers the examples, and the palette only what applies', async () => {
  const { page, side } = editor();
  await showSideBar();
  await page.getByRole('treeitem', { name: 'Rejection' }).waitFor({ timeout: 60_000 });
  expect(await offered()).not.toMatch(/Export Report|Explore Selection/);
  await page.getByRole('treeitem', { name: 'The ziggurat with four layers' }).click();
  await sees('h2', 'Ziggurat, 4 layers', side);
  expect(await offered()).toMatch('Export Report');
});

test('the examples can be searched by any of their words', async () => {
  await showSideBar();
  await editor().page.locator('.sidebar').getByRole('button', { name: 'Search Examples' }).click();
  await editor().page.getByText('Start here').waitFor();
  await editor().pick('student decreasing', 'Half Student');
  await reads('Half Student');
  await sees('.verdict', 'draws fit');
});

test('the side bar follows the active model with no lab open, and fits in 300 pixels', async () => {
  const { side } = editor();
  await showSideBar();
  await editor().openFile('two.sampler');
  await sees('h2', /own draws of y$/, side);
  await editor().openFile('first.sampler');
  await sees('.verdict, h2', /1,000,000 draws fit.*own draws of x,Ziggurat, 32 layers/, side);
  const [needed, width] = await side.locator('html').evaluate((html) => [html.scrollWidth, html.clientWidth]);
  expect([needed, width <= 300]).toEqual([width, true]);
});

test('a pinned run stands beside the next', async () => {
  await editor().openFile('first.sampler');
  await editor().page.locator('.editor-instance .view-lines').first().click();
  await editor().page.keyboard.press('ControlOrMeta+K');
  await editor().page.keyboard.press('V');
  await sees('.formulas', 'c=5.43656');
  await press('Pin run');
  await editor().lab.locator('input[type=range]').fill('1');
  await sees('.comparison tr', /paramsa = 2a = 1.*mean1.252.16667/);
  await sees('.legend', 'pinned run: a = 2');
  await press('Unpin');
  await sees('.comparison', /^$/);
});

test('what was tried is written back as one edit, which one undo takes back', async () => {
  await openLab('first.sampler');
  await showSideBar();
  await editor().lab.locator('input[type=range]').fill('1');
  await sees('.formulas', 'c=1.09915');
  await editor().choose('Layers', '8');
  await sees('h2', 'Ziggurat, 8 layers', editor().side);
  await press('Apply to model');
  await reads(/param a = 1 in[^]*using\s+ziggurat\s+layers\s+8/);
  await sees('button:disabled', 'Apply to model');
  await editor().page.keyboard.press('ControlOrMeta+Z');
  await reads(/param a = 2 in[^]*inf\)\s*$/);
  await sees('.formulas, h2', /c=5.43656.*32 layers/);
});

test('a plot is saved as PNG', async () => {
  await openLab('first.sampler');
  await editor().lab.locator('.plot').first().hover();
  await editor().lab.getByLabel('Save as PNG').first().click();
  await editor().page.getByRole('button', { name: 'OK' }).click();
  const file = join(editor().folder, 'first.draws-against-the-true-law.png');
  await expect.poll(() => existsSync(file) && readFileSync(file, 'latin1'), { timeout: 10_000 }).toMatch(/^\x89PNG/);
});

test('Export Sampler Code asks for a language and a name', async () => {
  await openLab('first.sampler');
  await press('Export…');
  await editor().pick('MATLAB');
  await editor().page.getByText('The name of the function').waitFor();
  await editor().answer('end');
  await editor().page.getByText('has taken that name').waitFor();
  await editor().answer('draw');
  await editor().page.getByText('the ziggurat that the lab shows').click();
  await editor().page.getByRole('button', { name: 'OK' }).click();
  await reads('function x = draw(n)');
});

test('a lens opens its variable, in a second lab that works beside the first', async () => {
  await openLab('first.sampler');
  await editor().openFile('two.sampler');
  await editor().page.getByRole('button', { name: 'Show u in the lab' }).click();
  await sees('.facts', 'mean 0.5');
  await editor().page.locator('.tab', { hasText: 'Lab: two' }).click();
  await editor().command('View: Move Editor into Group Below');
  const facts = () => Promise.all([0, 1].map((i) => editor().labAt(i).locator('.facts').textContent()));
  await expect
    .poll(async () => (await facts()).map((text) => /mean (\S+)/.exec(text)?.[1]).sort())
    .toEqual(['0.5', '1.25']);
});

test('a family is completed however fast its first letters follow the tilde', async () => {
  const { page } = editor();
  await openLab('two.sampler');
  for (const delay of [0, 40, 200]) {
    await page.locator('.editor-instance .view-lines').first().click();
    await page.keyboard.press('ControlOrMeta+End');
    await page.keyboard.type('\nw ~ Tri', { delay });
    await page.locator('.suggest-widget.visible .monaco-list-row.focused', { hasText: 'Triangular' }).waitFor();
    await page.keyboard.press('Escape');
  }
});

test('the walkthrough leads to a typed density, and typing is completed', async () => {
  const { page } = editor();
  await editor().command('Welcome: Open Walkthrough');
  await editor().pick('Sampler Lab', 'Get Started with Sampler Lab');
  await page.locator('.monaco-button', { hasText: 'Explore a Density' }).click();
  await page.getByText('Start here').waitFor();
  await editor().pick('exp(-x^4)');
  await sees('.formulas', 'c=0.551631');
  const ticked = () =>
    page
      .locator('.getting-started-step:has(.complete)')
      .evaluateAll((steps) => steps.map(({ dataset }) => dataset.stepId.split('#').at(-1)));
  await expect.poll(ticked).toEqual(['type']);
  await press('Step');
  await expect.poll(ticked).toEqual(['type', 'step']);
  await page.locator('.editor-instance .view-lines').first().click();
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.type('k ~ ');
  await page.locator('.suggest-widget').getByText('logdensity').waitFor();
  await page.keyboard.type('Pois');
  await page.locator('.suggest-widget .monaco-list-row.focused', { hasText: 'Poisson' }).waitFor();
  await page.keyboard.press('Tab');
  await page.locator('.parameter-hints-widget').getByText('Poisson(').waitFor();
  await sees('.facts', 'mean 1');
});
