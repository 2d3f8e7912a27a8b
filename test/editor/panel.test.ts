// How the panel's page behaves, where that needs a browser but no VS Code.
import { expect, test } from 'vitest';
import { lab } from '../../src/core/reports/lab';
import { openPanel } from '../support/panel';

const DENSITY = 'param a = 2 in [1, 4]\nx ~ density x * exp(-a*x) on [0.5, inf)';
const boxOf = (panel, selector) => panel.page.locator(selector).first().boundingBox();
const paintedText = ({ page }) =>
  page.locator('canvas').evaluateAll((all) => all.flatMap(({ texts }) => texts.map(({ text }) => text)).join('\n'));

async function opened(text, width = 540, saved = {}) {
  const panel = await openPanel();
  await panel.resize(width);
  await panel.open(text, saved);
  return panel;
}

test('a slider stays in its place and in hand through a refusal, and the error is in sight', async () => {
  const panel = await opened(
    'param b = 0.5 in [0.1, 2]\nx ~ Gamma(2.5, rate = 1) using rejection from Gamma(2, rate = b)',
    350,
  );
  const { page } = panel;
  const before = await boxOf(panel, '[type=range]');
  const moveTo = (share) => page.mouse.move(before.x + share * before.width, before.y + before.height / 2);
  await moveTo(0.25);
  await page.mouse.down();
  await moveTo(0.95);
  await page.getByRole('alert').waitFor();
  expect(await boxOf(panel, '[type=range]')).toEqual(before);
  await moveTo(0.3);
  await page.getByRole('alert').waitFor({ state: 'detached' });
  await panel.settle();
  // "Apply to model" has something to apply by now.
  expect(await page.getByText('Apply to model').isEnabled()).toBe(true);
  expect(await boxOf(panel, '[type=range]')).toEqual(before);
  await page.mouse.up();

  await page.evaluate(() => scrollTo(0, 600));
  await panel.edit('x ~ density expp(-x)');
  await page.getByRole('alert').waitFor();
  const { y, height } = await boxOf(panel, '[role=alert]');
  expect([await page.evaluate(() => scrollY > 100), y >= 0 && y + height < 400]).toEqual([true, true]);
});

test('"Apply to model" does not shift the page when there is something to apply', async () => {
  const panel = await opened(DENSITY);
  const before = await boxOf(panel, '.plot');
  await panel.page.locator('[type=range]').fill('3');
  await panel.settle();
  expect((await boxOf(panel, '.plot')).y).toBe(before.y);
});

test('the histogram takes the room that there is', async () => {
  const panel = await opened('a ~ Normal(0, 1); b ~ Uniform(0, 1); s = a + b');
  expect((await boxOf(panel, '.plot')).height).toBeGreaterThan(350);
  expect(await panel.page.evaluate(() => document.documentElement.scrollHeight)).toBe(800);
});

test('a claim is one short line, which opens and stays open', async () => {
  const model = 'x ~ Uniform(0, 2*pi); y = min(sin(x), 0.7); expect y ~ Uniform(-1, 0.7)';
  const panel = await opened(model, 350);
  expect((await boxOf(panel, '.verdicts')).height).toBeLessThan(50);
  await panel.page.getByText('The claim on y is wrong', { exact: true }).click();
  await panel.edit(`${model} # again`);
  expect(await panel.page.getByText('most on').isVisible()).toBe(true);
  expect(await panel.page.locator('.legend').first().textContent()).toMatch('expect: Uniform(-1, 0.7)');
  // 1/2 - asin(0.7)/pi
  expect(await paintedText(panel)).toMatch('P(y = 0.7) = 0.253');
});

test('thin layers are marked, and a log scale of heights is offered', async () => {
  const panel = await opened(DENSITY);
  expect(await paintedText(panel)).toMatch(/hatched: \d+ thin layers,\neach as large as any other/);
  await panel.press('Log heights');
  expect(await paintedText(panel)).toMatch('g(x) (log scale)');
});

test('Step says so when its point is outside the picture', async () => {
  const text = 'x ~ Cauchy(0, 1) on [0, inf) using ziggurat layers 2';
  const { picture } = lab({ text, controls: { draws: 100, seed: 1, sliders: [] } });
  const first = picture.passes.findIndex(({ x }) => x > picture.x.to);
  expect(first).toBeGreaterThan(0);
  const panel = await opened(text);
  const sentences = [];
  for (let i = 0; i <= first; i++) {
    await panel.page.getByText('Step', { exact: true }).click();
    sentences.push(await panel.page.locator('.sentence').textContent());
  }
  expect(sentences.findIndex((sentence) => sentence.includes('outside the picture'))).toBe(first);
  expect(panel.sent).toContainEqual({ type: 'tried', what: 'step' });
});

test("the Tails table has none of the ziggurat's tooltips", async () => {
  const panel = await opened('x ~ Cauchy(0, 1)', 540, { tab: 'estimates' });
  const head = panel.page.locator('thead', { hasText: '95% interval' });
  expect([await head.count(), await head.locator('[title]').count()]).toEqual([1, 0]);
});

test('in high contrast, the band leaves the bars to be seen', async () => {
  const panel = await opened('x ~ Uniform(0, 1)', 540, { controls: { draws: 100 } });
  await panel.page.evaluate(() => {
    document.body.classList.add('vscode-high-contrast');
    document.documentElement.style.setProperty('--vscode-editor-foreground', '#000');
  });
  await panel.settle();
  const { blue, grey } = await panel.page
    .locator('canvas')
    .first()
    .evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(70, 0, canvas.width - 90, canvas.height);
      const counts = { blue: 0, grey: 0 };
      for (let i = 0; i < data.length; i += 4) if (data[i + 3] > 100) counts[data[i + 2] > 200 ? 'blue' : 'grey']++;
      return counts;
    });
  expect(blue).toBeGreaterThan(3 * grey);
});

test('the side bar shows its whole ziggurat in half the height of a laptop, and dims a result that was cancelled', async () => {
  const side = await openPanel({ script: 'side.js' });
  await side.resize(290, 420);
  const report = lab({ text: DENSITY, controls: { draws: 1e4, seed: 1, sliders: [] } });
  await side.send({ type: 'outcome', uri: 'a', text: DENSITY, ending: { status: 'done', report } });
  await side.settle();
  const { y, height } = await side.page.locator('.plot').last().boundingBox();
  expect(y + height).toBeLessThanOrEqual(420);
  await side.send({ type: 'outcome', uri: 'a', text: 'x ~ Normal(0, 1)', ending: { status: 'cancelled' } });
  await side.page.locator('.outdated .verdict').waitFor();
});
