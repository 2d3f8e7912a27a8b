import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { ensureBrowser } from '../../scripts/editor/browser.mjs';

/** A page in a browser that is offline. The test fails if the page reports an error. */
export async function offlinePage() {
  const browser = await chromium.launch({ executablePath: ensureBrowser() });
  const page = await browser.newPage({ offline: true });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.stack));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  onTestFinished(async () => {
    await browser.close();
    expect(errors).toEqual([]);
  });
  return page;
}
