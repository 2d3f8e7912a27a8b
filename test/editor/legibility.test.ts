// Every example, in every tab, in a narrow column and at the width that the lab opens with on a laptop.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seededUniforms } from '../support/checks';
import { scratchFolder } from '../support/folders';
import { illegibleText } from '../support/legibility';
import { openPanel } from '../support/panel';
import { cornersOf, DECAY, normal, poisson, times, walk, ziggurat } from '../support/samplers';

const WIDTHS = [350, 540];
/** VS Code's scroll bar takes this much of the width. */
const SCROLL_BAR = 10;

async function faultsOf(panel, name) {
  const faults = [];
  await panel.page.evaluate(() => document.querySelectorAll('details').forEach((each) => (each.open = true)));
  for (const width of WIDTHS) {
    await panel.resize(width - SCROLL_BAR);
    faults.push(...(await panel.page.evaluate(illegibleText)).map((fault) => `${name} at ${width} px: ${fault}`));
  }
  return faults;
}

async function faultsInEveryTab(panel, name) {
  const faults = [];
  for (const tab of await panel.page.getByRole('tab').allTextContents()) {
    await panel.press(tab);
    faults.push(...(await faultsOf(panel, `${name}, ${tab},`)));
  }
  return faults;
}

test.each(readdirSync('examples'))('no text is clipped in the examples of %s', { timeout: 600_000 }, async (topic) => {
  const [panel, faults] = [await openPanel(), []];
  for (const name of readdirSync(`examples/${topic}`)) {
    await panel.open(readFileSync(`examples/${topic}/${name}`, 'utf8'));
    expect(await panel.page.locator('canvas').count(), name).toBeGreaterThan(0);
    faults.push(...(await faultsInEveryTab(panel, name)));
  }
  expect(faults).toEqual([]);
});

test('nor in a pin of many params, the settings, a benchmark or an error', async () => {
  const panel = await openPanel();
  const params = ['temperature', 'pressure', 'viscosity', 'humidity'];
  const lines = params.map((name) => `param ${name} = 1.234567 in [0.001, 1000]\n`).join('');
  await panel.open(`${lines}x ~ Gamma(${params.join(' + ')}, rate = 1)`);
  for (const label of ['⋯', 'Pin run', 'Benchmark', 'Run benchmark']) await panel.press(label);
  expect(await faultsInEveryTab(panel, 'pinned')).toEqual([]);
  await panel.edit(`x ~ density ${'a_very_long_name_'.repeat(6)} * exp(-x^2)`);
  await panel.page.getByRole('alert').waitFor();
  expect(await faultsOf(panel, 'refused')).toEqual([]);
});

test('each kind of fault is found where it has been planted', async () => {
  const { page } = await openPanel();
  await page.evaluate(() => {
    document.body.innerHTML = `<p style="width: 30px; overflow: hidden; white-space: nowrap">The Benchmark</p>
      <p style="width: 30px; overflow-wrap: anywhere">1,000,000</p><p>mean -1.11022e-16</p><canvas></canvas>`;
    const context = document.querySelector('canvas').getContext('2d');
    for (const [text, x] of [['one', 10], ['two', 12], ['three', 295]]) context.fillText(text, x, 20); // prettier-ignore
  });
  expect(await page.evaluate(illegibleText)).toEqual([
    'cut off: The Benchmark',
    'broken: 1,000,000',
    'noise: mean -1.11022e-16',
    'run together in a plot: one and two',
    'cut off in a plot: three',
  ]);
});

const EXPONENTIAL = 'x ~ Exponential(rate = 1)';
const facts = { nanoseconds: 1234.5, uniforms: 2.5, notes: [] };

test.each([
  ['with the mistake', EXPONENTIAL, (u) => times(50_000, ziggurat(DECAY, 8, 'wedge-never')(u)), { facts }],
  [
    'furthest off',
    'x ~ Normal(0, 1); y ~ Poisson(exp(x))',
    (u) => ['x,y', ...times(5000, () => [normal(u), poisson(u, Math.exp(normal(u)))])],
    {},
  ],
  ['One state in', 'x ~ Normal(0, 1)', (u) => times(20_000, walk(1, (x) => (-x * x) / 2)(u)), {}],
  ['your y', EXPONENTIAL, () => cornersOf(DECAY, 8).x.map((x) => [1.01 * x, DECAY.f(x)]), { isTable: true }],
])('a check that shows "%s" is legible', async (text, model, lines, source) => {
  const panel = await openPanel();
  Object.assign(panel, { source, drawsFile: join(scratchFolder(), 'draws') });
  writeFileSync(panel.drawsFile, lines(seededUniforms()).join('\n'));
  await panel.open(model);
  await panel.send({ type: 'source', source: { label: 'draws', version: 1, ...source }, isNew: true });
  await panel.page.getByText(text).first().waitFor();
  await panel.settle();
  expect(await faultsOf(panel, text)).toEqual([]);
});
