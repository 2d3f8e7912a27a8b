// The core under V8's sandbox, which allows a process about 125 WebAssembly memories. Chromium has it, and Node has not.
import { buildSync } from 'esbuild';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ensureBrowser } from '../../scripts/editor/browser.mjs';

const contents = `
  export { createSampler } from './src/library';
  export { lab } from './src/core/reports/lab';
  export { views } from './src/core/kernel/memory';`;
const [{ text: core }] = buildSync({
  stdin: { contents, resolveDir: '.' },
  bundle: true,
  globalName: 'core',
  write: false,
}).outputFiles;

let browser;
beforeAll(async () => void (browser = await chromium.launch({ executablePath: ensureBrowser() })));
afterAll(() => browser?.close());

async function inPage(work, argument) {
  const page = await browser.newPage();
  await page.addScriptTag({ content: core });
  return page.evaluate(work, argument).finally(() => page.close());
}

test('this browser does limit the memories of a process', async () => {
  const allocate = () => Array.from({ length: 2000 }, () => new WebAssembly.Memory({ initial: 1 })).length;
  await expect(inPage(allocate)).rejects.toThrow(/allocate/);
});

test('400 samplers live at once', async () => {
  const inside = await inPage(() => {
    const samplers = Array.from({ length: 400 }, (_, i) =>
      globalThis.core.createSampler(`x ~ density x^2 on [${i}, ${i + 1}]`, { layers: 64 }),
    );
    return [0, 1].flatMap(() =>
      samplers.filter((sampler, i) => sampler.fill(new Array(5000)).every((x) => x >= i && x <= i + 1)),
    ).length;
  });
  expect(inside).toBe(800);
});

test('a model of 2,000 laws is drawn', async () => {
  const sums = await inPage(() => {
    const names = Array.from({ length: 2000 }, (_, i) => `x${i}`);
    const laws = names.map((name, i) =>
      i % 4 ? `${name} ~ Normal(1, ${1 + i / 2000})` : `${name} ~ density exp(-${name}) on [0, ${50 + i}]`,
    );
    return globalThis.core
      .createSampler(`${laws.join('\n')}\ns = ${names.join(' + ')}`, { seed: 1 })
      .fill(new Array(100));
  });
  // The sum has mean 2,000 and a standard deviation of 63, so one in 10^7 such tests would fail by chance.
  for (const sum of sums) expect(Math.abs(sum - 2000)).toBeLessThan(400);
});

test('ten labs go through a thousand edits, and their memory stops growing', { timeout: 300_000 }, async () => {
  const sizes = await inPage(async (source) => {
    const serve = `onmessage = ({ data: text }) => {
      core.lab({ text, controls: { draws: 1000, seed: 1, sliders: [], layers: 32 } });
      postMessage(core.views().bytes.length);
    }`;
    const url = URL.createObjectURL(new Blob([source, serve]));
    const edit = (worker, i) =>
      new Promise((resolve, reject) => {
        Object.assign(worker, {
          onmessage: ({ data }) => resolve(data),
          onerror: ({ message }) => reject(new Error(message)),
        });
        worker.postMessage(`x ~ density exp(-${1 + i / 100}*x) on [0, inf)`);
      });
    const edits = async (worker) => {
      const seen = [];
      for (let i = 0; i < 100; i++) seen.push(await edit(worker, i));
      return seen;
    };
    return Promise.all(Array.from({ length: 10 }, () => edits(new Worker(url))));
  }, core);
  expect(sizes.map((seen) => seen[99] - seen[9])).toEqual(new Array(10).fill(0));
});
