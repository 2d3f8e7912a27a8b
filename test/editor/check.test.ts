// Checking the user's own sampler, in a real VS Code.
import { test } from 'vitest';
import { useWorkbench } from '../support/workbench';

/** A seeded generator (Park and Miller's, twice for its bits), so that the verdicts are the same on every run. */
const sampler = (formula) => `let state = 1;
const step = () => (state = (state * 48271) % 2147483647);
function draw(): number { const u = (step() - 1 + step() / 2147483647) / 2147483646; return ${formula}; }`;
const rows = Array.from({ length: 100 }, (_, i) => `${i / 7},${-i / 3}`);

const { editor, sees, press, openLab } = useWorkbench({
  'law.sampler': 'x ~ Exponential(rate = 4)\n',
  'mine.ts': sampler('-Math.log(u) * 4'),
  'two.csv': ['first,second', ...rows].join('\n'),
});

test('a flawed function is found out, and the verdict turns when it is mended and saved', async () => {
  await openLab('law.sampler');
  await editor().openFile('mine.ts');
  await editor().command('Check This Function');
  await editor().page.getByText('Which function makes the draws?').waitFor();
  await editor().pick('draw');
  await sees('.verdict.check', '200,000 values do not fit');
  await sees('p', 'taken for a scale');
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
});

test('the clipboard and a command are sources too', async () => {
  await openLab('law.sampler');
  await editor().page.evaluate((text) => navigator.clipboard.writeText(text), '1 '.repeat(40));
  await editor().command('Check Samples in Clipboard');
  await sees('.verdict.check', '40 values do not fit');
  await editor().command('Check Output of a Command');
  await editor().answer('seq 50');
  await sees('.verdict.check', '50 values do not fit');
});
