import { existsSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { onPath, run } from '../shell.mjs';

const INSTALLED = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

const findBrowser = () =>
  process.env.SAMPLER_LAB_BROWSER ??
  onPath('chromium', 'chromium-browser', 'google-chrome') ??
  [chromium.executablePath(), ...INSTALLED].find(existsSync);

/** The path of a Chromium, which is installed if the machine has none. */
export function ensureBrowser() {
  if (findBrowser()) return findBrowser();
  try {
    if (process.getuid?.() === 0 && onPath('apt-get')) {
      run('apt-get', ['update', '-qq']);
      run('apt-get', ['install', '-y', '-qq', 'chromium'], {
        env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
      });
    } else run('npx', ['playwright-core', 'install', 'chromium']);
  } catch (cause) {
    throw new Error(
      'The editor tests need Chromium, and it could not be installed. Put it on PATH, or set SAMPLER_LAB_BROWSER.',
      { cause },
    );
  }
  return findBrowser();
}

/** A page that is logged in to a code-server. */
export async function openPage({ url, password }, options = {}) {
  const args = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];
  const browser = await chromium.launch({ executablePath: ensureBrowser(), args });
  const context = await browser.newContext({
    viewport: { width: 1500, height: 950 },
    permissions: ['clipboard-read', 'clipboard-write'],
    ...options,
  });
  await context.request.post(`${url}login`, { form: { password } });
  return { browser, page: await context.newPage() };
}
