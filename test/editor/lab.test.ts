// The packaged extension in a real VS Code, driven through a browser.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useWorkbench } from '../support/workbench';

const MODEL = 'param a = 2 in [1, 4]\nx ~ density x * exp(-a*x) on [0.5, inf)\n';
const HALF_NORMAL = 'x ~ density exp(-x^2/2) on [0, inf)';
const { editor, sees, press, openLab } = useWorkbench({
  'first.sampler': MODEL,
  'half.sampler': HALF_NORMAL,
  'notes.txt': 'notes',
});
const pixels = () =>
  editor()
    .lab.locator('canvas')
    .last()
    .evaluate((canvas) => canvas.toDataURL());

test("the title bar's button opens the lab on a million draws", async () => {
  await editor().openFile('first.sampler');
  await editor().page.getByRole('button', { name: 'Open Lab to the Side' }).click({ timeout: 60_000 });
  await sees('.verdict', '1,000,000 draws fit the law');
  await sees('.formulas', 'c=5.43656');
  await sees('.outcomes tbody th', 'fast accept,wedge, accepted,wedge, rejected,base rectangle,tail');
});

test('Step tells a pass, and the diagram answers to pointing and zooming', async () => {
  await openLab('first.sampler');
  await press('Step');
  await sees('.sentence', /Pass 1\. (Layer|Row) \d+/);
  const diagram = editor().lab.locator('canvas').last();
  await diagram.hover({ position: { x: 75, y: 120 } });
  await sees('.note', /Layer \d+: \[0.5, /);
  const before = await pixels();
  await diagram.dragTo(diagram, { sourcePosition: { x: 90, y: 60 }, targetPosition: { x: 200, y: 200 }, steps: 5 });
  await editor().lab.locator('.verdict').hover();
  expect(await pixels()).not.toBe(before);
});

test('a slider redraws the law', async () => {
  await openLab('first.sampler');
  await editor().lab.locator('input[type=range]').fill('1');
  await sees('.formulas', 'c=1.09915');
});

test('an error is shown as text over the last good picture, until it is mended', async () => {
  await openLab('first.sampler');
  await editor().setText('x ~ density expp(-x) # <img src=x>');
  await sees('.notice.error', /did you mean "exp".*Line 1, column 13.*<img src=x>/);
  expect([await editor().lab.locator('.outdated canvas').count(), await editor().lab.locator('img').count()]).toEqual([
    3, 0,
  ]);
  await editor().setText(HALF_NORMAL);
  await sees('.formulas', 'c=0.797885');
  expect(await editor().lab.locator('.notice, .outdated').count()).toBe(0);
});

test('a billion draws show progress, and can be cancelled or overtaken', async () => {
  await openLab('half.sampler');
  // Few layers are slow, so the run outlasts the test on any machine.
  await editor().choose('Layers', '2');
  await sees('h2', 'Ziggurat, 2 layers');
  await editor().choose('Draws', '10⁹');
  await expect
    .poll(
      () =>
        editor()
          .lab.locator('progress')
          .evaluate((bar) => bar.value),
      { timeout: 30_000 },
    )
    .toBeGreaterThan(0);
  await press('Cancel');
  await sees('.notice', 'Cancelled');
  await press('Run again');
  await editor().choose('Draws', '10000');
  await sees('.verdict', '10,000 draws');
});

test('Build Ziggurat Table shows a table that can be copied and saved', async () => {
  await openLab('half.sampler');
  await editor().command('Build Ziggurat Table');
  await editor().answer('4');
  await sees('.corners tbody th', /^1,2,3,4$/);
  const copies = { CSV: /^k,x,y,fast\n1,0,/, Markdown: /^\| k \| xk \|/, LaTeX: /^\\begin{tabular}{lrrr}/ };
  for (const [format, text] of Object.entries(copies)) {
    await editor().lab.locator('.corners').hover();
    await editor().lab.locator('.sheet:has(.corners)').getByLabel(`Copy as ${format}`).click();
    await expect.poll(() => editor().page.evaluate(() => navigator.clipboard.readText())).toMatch(text);
  }
  await press('Save as CSV…');
  await editor().page.getByRole('button', { name: 'OK' }).click();
  const file = join(editor().folder, 'half.table.csv');
  await expect
    .poll(() => existsSync(file) && readFileSync(file, 'utf8').split('\n').length, { timeout: 10_000 })
    .toBe(6);
});

test('Run Benchmark sets the methods side by side', async () => {
  await openLab('half.sampler');
  await editor().choose('Layers', '4');
  await sees('h2', 'Ziggurat, 4 layers');
  await editor().command('Run Benchmark');
  await sees(
    'h2',
    'Bisection,Inversion,Ziggurat, 4 layers,Ziggurat, 32 layers,Ziggurat, 256 layers,Ziggurat, 4096 layers',
  );
});

test('the lab survives being hidden, and a reload of the window', async () => {
  await openLab('first.sampler');
  await editor().setText(HALF_NORMAL);
  await sees('.formulas', 'c=0.797885');
  await editor().choose('Layers', '4');
  await sees('h2', 'Ziggurat, 4 layers');
  await editor().command('Run Benchmark');
  await sees('h2', 'Bisection');
  await editor().lab.locator('.verdict').click();
  await editor().page.locator('.tab', { hasText: 'Lab:' }).click();
  await editor().openFile('notes.txt');
  await editor().page.locator('.tab', { hasText: 'Lab:' }).click();
  await sees('h2', 'Bisection');
  await press('Overview');
  // The panel saves its state before it asks for a run, so VS Code has the state once the run is shown.
  await editor().choose('Draws', '10000');
  await sees('.verdict', '10,000 draws');
  await expect.poll(editor().backups, { timeout: 10_000 }).toMatch(HALF_NORMAL);
  await editor().reload();
  await sees('h2', 'Ziggurat, 4 layers');
  await sees('.verdict', '10,000 draws');
});

test('a file that is opened as `npm start` opens it takes no lab away at a reload', async () => {
  await editor().server.openInWindow(join(editor().folder, 'first.sampler'));
  await editor().page.locator('.monaco-editor[data-uri$="/first.sampler"]').waitFor();
  await editor().command('Open Lab to the Side');
  await editor().lab.locator('input[type=range]').fill('1');
  await sees('.formulas', 'c=1.09915');
  await editor().reload();
  await sees('.formulas', 'c=1.09915');
});

test('Explore a Density opens an example by name, or a typed formula', async () => {
  await editor().command('Explore a Density');
  await editor().pick('half cauchy', 'Half Cauchy');
  await sees('.facts', /power law of exponent 2.*no mean/);
  await editor().command('Explore a Density');
  await editor().page.getByText('Start here').waitFor();
  await editor().pick('max(0, abs(x) - 1) on [-2, 2] using inversion');
  await sees('.note', /largest error in u measured/);
});
