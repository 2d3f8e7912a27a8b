// The packaged extension in a real VS Code: how soon it starts and answers, and what a thousand edits leave behind.
import { openWorkbench } from '../editor/workbench.mjs';

const editor = await openWorkbench({
  'notes.txt': '',
  'a.sampler': 'param a = 2 in [1, 4]\nx ~ density x * exp(-a*x) on [0.5, inf)\n',
});
const { page, lab } = editor;
const html = lab.locator('html');

/** From the user's event, in either page, to the frame after the one that painted new plots. */
async function latency(press, quietMs = 800) {
  await html.evaluate(() => {
    const { document, MutationObserver, requestAnimationFrame } = globalThis;
    globalThis.painted = new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(Date.now())));
      });
      observer.observe(document.querySelector('[role=tabpanel]'), { childList: true });
    });
  });
  await press();
  // Asking the page anything now would take a core from it.
  await page.waitForTimeout(quietMs);
  const painted = await html.evaluate(() => globalThis.painted);
  const pressed = await Promise.all(
    [page.locator('html'), html].map((root) => root.evaluate(() => globalThis.pressed ?? 0)),
  );
  return painted - Math.max(...pressed);
}

async function summary(name, press) {
  const times = [];
  for (let i = 0; i < 21; i++) times.push(await latency(() => press(i)));
  times.sort((a, b) => a - b);
  console.log(`${name}: median ${times[10]} ms, most ${times[20]} ms`);
}

// Other extensions start with the first file, and their time would be charged to ours.
await editor.openFile('notes.txt');
await page.waitForTimeout(20_000);
await editor.openFile('a.sampler');
await page.waitForTimeout(2000);
await editor.command('Open Lab to the Side');
await lab.locator('.verdict').waitFor({ timeout: 60_000 });
await page.waitForTimeout(5000);
for (const root of [page.locator('html'), html])
  await root.evaluate((element) => {
    for (const type of ['keydown', 'click'])
      element.addEventListener(type, () => (globalThis.pressed = Date.now()), true);
  });

/** Just after the 0.5 of the support. */
async function placeCursor() {
  await page.locator('.editor-instance .view-lines').first().click();
  await page.keyboard.press('ControlOrMeta+End');
  for (let i = 0; i < 7; i++) await page.keyboard.press('ArrowLeft');
}

await placeCursor();
const edit = (i) => page.keyboard.press(i % 2 ? 'Backspace' : String(1 + (i % 9)));
await summary('a keystroke to the picture', edit);
await summary('a slider to the picture', () => lab.locator('input[type=range]').press('ArrowRight'));

const billion = await latency(() => editor.choose('Draws', '10⁹'), 8000);
await lab.locator('.verdict', { hasText: '1,000,000,000' }).waitFor();
console.log(`a billion draws to the histogram: ${(billion / 1000).toFixed(1)} s`);
await editor.choose('Draws', '10000');

const devtools = await page.context().newCDPSession(page);
async function held() {
  await page.waitForTimeout(2000);
  for (let i = 0; i < 2; i++) await devtools.send('HeapProfiler.collectGarbage');
  const [{ usedSize }, { nodes }] = [
    await devtools.send('Runtime.getHeapUsage'),
    await devtools.send('Memory.getDOMCounters'),
  ];
  return `${(usedSize / 2 ** 20).toFixed(0)} MB and ${nodes} nodes`;
}
const before = await held();
await placeCursor();
for (let i = 0; i < 1000; i++) await edit(i).then(() => page.waitForTimeout(70));
console.log(`the window and its lab hold ${before}; after a thousand edits, ${await held()}`);

await editor.command('Developer: Show Running Extensions');
const row = page.locator('.runtime-extensions-editor .monaco-list-row', { hasText: 'Sampler Lab' });
console.log(`activation, as VS Code reports it: ${/Activation: (\d+)/.exec(await row.textContent())[1]} ms`);
await editor.close();
