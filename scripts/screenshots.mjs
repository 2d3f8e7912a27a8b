// Renews the pictures in docs/images from the packaged extension in a real VS Code.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import UPNG from 'upng-js';
import { openWorkbench } from './editor/workbench.mjs';
import { main, ROOT, run } from './shell.mjs';

const example = (name) => readFileSync(join(ROOT, 'examples', `${name}.sampler`), 'utf8');
const image = (name) => ({ path: join(ROOT, 'docs', 'images', `${name}.png`) });

/** Its wedge test has a mistake. */
const ZIGGURAT = `const x = [3.348967663, 2.516667648, 1.956029067, 1.516381241, 1.138714776, 0.7888598874, 0.4338929869, 0];

function draw(rng) {
  for (;;) {
    const i = Math.floor(rng() * 8);
    const z = rng() * (i ? x[i - 1] : x[0] + 1);
    if (i === 0) return z < x[0] ? z : x[0] - Math.log(rng());
    if (z < x[i] || rng() * Math.exp(-x[i]) < Math.exp(-z)) return z;
  }
}
`;
const PAIR = `function pair() {
  const r = Math.sqrt(-2 * Math.log(Math.random()));
  const angle = 2 * Math.PI * Math.random();
  return [r * Math.cos(angle), r * Math.sin(angle)];
}
`;

const WEIBULL = `import numpy as np

shape, scale = 1.5, 200


def failure_density(t):
    if t < 0:
        return 0
    z = t / scale
    return shape / scale * z ** (shape - 1) * np.exp(-(z**shape))
`;

await main(async () => {
  run(process.execPath, ['scripts/package.mjs']);
  const editor = await openWorkbench(
    { 'first.sampler': example('start/1-first-density'), 'ziggurat.js': ZIGGURAT, 'pair.js': PAIR, 'life.py': WEIBULL },
    {
      viewport: { width: 1200, height: 700 },
      settings: { 'editor.quickSuggestions': { other: false }, 'editor.suggestOnTriggerCharacters': false },
    },
  );
  const { page, lab } = editor;
  const settle = async () => {
    await page.waitForTimeout(1500);
    await lab.locator('.working').waitFor({ state: 'hidden', timeout: 60_000 });
  };
  const press = (label) =>
    lab.locator('vscode-button, button:visible').getByText(label, { exact: true }).click().then(settle);
  const show = (name) => editor.setText(example(name)).then(settle);
  const capture = async (name, most = Infinity) => {
    const [panel, content] = await Promise.all([
      page.locator('iframe.webview:visible').boundingBox(),
      lab.locator('main').boundingBox(),
    ]);
    await page.screenshot({
      ...image(name),
      clip: { ...panel, height: Math.min(panel.height, content.height + 24, most) },
    });
  };
  const narrowEditor = async () => {
    const group = await page.locator('.editor-group-container').first().boundingBox();
    await page.mouse.move(group.x + group.width, 400);
    await page.mouse.down();
    await page.mouse.move(370, 400);
    await page.mouse.up();
  };

  await editor.openFile('first.sampler');
  await editor.command('Open Lab to the Side');
  await editor.command('View: Toggle Primary Side Bar Visibility');
  await lab.locator('.verdict').waitFor({ timeout: 60_000 });
  await narrowEditor();
  await editor.choose('Layers', '8');
  await settle();
  await press('Step');
  await page.screenshot(image('lab'));

  const frames = [];
  const frame = async () => frames.push(UPNG.toRGBA8(UPNG.decode(await page.screenshot()))[0]);
  for (const formula of ['exp(-x^2)', 'exp(-x^4)', 'exp(x^2 - x^4)', 'exp(a*x^2 - x^4)']) {
    await editor.setText(
      `${formula.includes('a') ? 'param a = 1 in [0, 4]\n' : ''}x ~ density ${formula}\n  using ziggurat layers 12\n`,
    );
    await settle().then(frame);
  }
  for (const value of ['1.5', '2', '2.5', '3'])
    await lab.locator('input[type=range]').fill(value).then(settle).then(frame);
  for (let i = 0; i < 4; i++) await press('Step').then(frame);
  const delays = frames.map((_, i) => (i < 4 ? 1200 : i < 8 ? 450 : 1600));
  writeFileSync(image('tour').path, Buffer.from(UPNG.encode(frames, 1200, 700, 256, delays)));

  await editor.setText('x ~ density exp(-x^2/2) on [0, inf) using ziggurat layers 4').then(settle);
  await press('Step');
  await capture('step');
  await editor
    .setText('param n = 4 in [1, 50]\nu[n] ~ Exponential(rate = 1)\nz = (sum(u) - n)/sqrt(n)\ncompare z ~ Normal(0, 1)')
    .then(settle);
  await capture('sum');
  await page.setViewportSize({ width: 1440, height: 760 });
  await editor.command('View: Reset Editor Group Sizes');
  await show('estimates/rare-failure');
  await press('Estimates');
  await page.locator('.view-line', { hasText: '≈' }).waitFor();
  await page.screenshot(image('questions'));
  await press('Overview');
  await page.setViewportSize({ width: 1440, height: 900 });
  await editor
    .setText('param s = 1.5 in [0.05, 10]\nx ~ density exp(2*x^2 - x^4) using metropolis step s\n')
    .then(settle)
    .then(settle);
  await press('Step');
  await capture('chain');
  await show('chains/7-funnel');
  await lab.locator('.verdict.fail').waitFor({ timeout: 60_000 });
  await capture('funnel');
  await show('start/1-first-density');
  await narrowEditor();

  await editor.setTheme('Light Modern');
  await page.setViewportSize({ width: 1500, height: 1300 });
  await press('Benchmark');
  await press('Run benchmark');
  await capture('benchmark');
  await press('Overview');
  await show('models/clipped-sine');
  await capture('transform');
  await show('rejection/5-gamma-from-erlang');
  await press('Tune');
  await settle();
  await capture('rejection');
  await show('estimates/kernel-density');
  await press('Estimates');
  await capture('estimates');
  await show('estimates/option-price');
  await press('Race the methods');
  await capture('race', 600);
  for (const [name, law, file] of [
    ['check', 'x ~ Exponential(rate = 1)', 'ziggurat.js'],
    ['check-joint', 'x, y ~ MultivariateNormal([0, 0], [[1, 0.6], [0.6, 1]])', 'pair.js'],
  ]) {
    await editor.openFile('first.sampler');
    await editor.setText(law);
    await editor.openFile(file);
    await editor.command('Check This Function');
    await page.getByText('How is it called?').waitFor();
    await page.keyboard.press('Enter');
    await page.getByText('Which law should').waitFor();
    await editor.pick('first.sampler');
    await lab.getByText(file).waitFor();
    await lab.locator('.verdict.check').waitFor();
    await settle();
    await capture(name);
  }
  await editor.openFile('first.sampler');
  await editor.command('View: Close Editors in Other Groups');
  await editor.setTheme('Dark Modern');
  await page.setViewportSize({ width: 1100, height: 680 });
  await page.getByRole('tab', { name: 'Sampler Lab' }).click();
  await editor.setText(
    'param a = 2 in [0.5, 5]\nu ~ density u^2 * exp(-a*u)\nx ~ density x^2 * exp(-a*x) / sqrt(1 + x) on [0, inf)\n',
  );
  await page.waitForTimeout(4000);
  await page.locator('.view-line', { hasText: 'sqrt' }).getByText('x', { exact: true }).first().hover();
  await page.locator('.monaco-hover img').waitFor();
  await page.screenshot(image('editor'));
  await editor.setText('n ~ Poisson(3)\nclaim[n] ~ Gamma(2, scale = 5)\ntotal = sum(claim)\n');
  await editor.command('Export Sampler Code');
  await editor.pick('Python');
  await page.getByText('The name of the function').waitFor();
  await editor.answer('claims');
  await page.getByRole('button', { name: 'OK' }).click();
  await page.locator('.monaco-editor[data-uri$="claims.py"]').waitFor();
  await editor.command('View: Toggle Primary Side Bar Visibility');
  await page.waitForTimeout(1500);
  await page.screenshot(image('export'));

  await editor.reset();
  await page.setViewportSize({ width: 1440, height: 640 });
  await editor.command('View: Toggle Primary Side Bar Visibility');
  await editor.openFile('life.py');
  await page.locator('.view-line', { hasText: 'def' }).click();
  for (const key of ['Home', 'ControlOrMeta+Shift+End']) await page.keyboard.press(key);
  await editor.command('Explore Selection');
  await lab.locator('.verdict').waitFor({ timeout: 60_000 });
  await editor.command('Notifications: Clear All Notifications');
  await editor.command('View: Split Editor Up');
  await editor.openFile('life.py');
  await page.mouse.move(400, 560);
  await settle();
  await page.screenshot(image('selection'));
  await editor.close();
});
