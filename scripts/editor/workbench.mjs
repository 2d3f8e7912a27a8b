// Drives the packaged extension in a real VS Code, as a user would.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { VSIX } from '../shell.mjs';
import { openPage } from './browser.mjs';
import { addressOf, startCodeServer } from './codeServer.mjs';

const SETTINGS = {
  'editor.minimap.enabled': false,
  'workbench.colorTheme': 'Default Dark Modern',
  'files.autoSave': 'off',
  'git.enabled': false,
};

const TABS = '.editor-group-container .tab';

function writeAll(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** `extension` holds the files of one more extension to install. */
export async function openWorkbench(files, { isTrusted = true, settings, extension = {}, ...pageOptions } = {}) {
  const profile = mkdtempSync(join(tmpdir(), 'sampler-lab-'));
  const folder = join(profile, 'models');
  mkdirSync(folder);
  function writeFiles() {
    const kept = Object.keys(files).map((name) => name.split('/')[0]);
    for (const name of readdirSync(folder)) if (!kept.includes(name)) rmSync(join(folder, name), { recursive: true });
    writeAll(folder, files);
  }
  writeFiles();
  writeAll(join(profile, 'extensions', 'helper'), extension);
  const server = await startCodeServer({
    profile,
    vsix: VSIX,
    settings: { ...SETTINGS, ...settings },
    flags: isTrusted ? ['--disable-workspace-trust'] : [],
  });
  const { browser, page } = await openPage(server, pageOptions);
  const errors = [];
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()));
  page.on('pageerror', (error) => /(webview|side)\.js/.test(error.stack ?? '') && errors.push(error.stack));
  await page.goto(addressOf(server.url, folder));
  await page.locator('.monaco-workbench .statusbar').waitFor({ timeout: 90_000 });

  const input = page.locator('.quick-input-widget input[type=text]');
  const inside = (frame) => frame.contentFrame().frameLocator('#active-frame');
  const labFrames = page.locator('iframe.webview:visible:not([src*="webviewView"], [src*="notebookRenderer"])');
  const [lab, side] = [labFrames, page.locator('iframe.webview[src*="webviewView"]')].map(inside);

  /** Picks an entry of the open quick pick, once it is listed. */
  async function pick(typed, label = typed, timeout = 10_000) {
    await input.fill(typed);
    await page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first().click({ timeout });
  }

  /** Extensions and files are listed some time after the workbench is up, so this tries again. */
  async function palette(typed, label) {
    for (let attempt = 0; ; attempt++) {
      try {
        await page.locator('.statusbar').click({ position: { x: 600, y: 8 } });
        await page.keyboard.press('F1');
        return await pick(typed, label, 3000);
      } catch (error) {
        if (attempt === 15) throw error;
        await page.keyboard.press('Escape');
      }
    }
  }

  const command = (title) => palette(`>${title}`, title);

  async function setTheme(name) {
    await command('Preferences: Color Theme');
    await page.locator('.quick-input-list .monaco-list-row', { hasText: 'Light Modern' }).first().waitFor();
    await pick(name);
  }

  /** Leaves no editors, the files as given, the dark theme and the Explorer. The extension stays active, if it was. */
  async function reset() {
    await page.keyboard.press('Escape');
    const tabs = page.locator(TABS);
    for (let open; (open = await tabs.allTextContents()).length > 0;) {
      await command('View: Revert and Close Editor');
      await page.waitForFunction(
        ([selector, before]) =>
          String([...globalThis.document.querySelectorAll(selector)].map((tab) => tab.textContent)) !== before,
        [TABS, String(open)],
      );
    }
    writeFiles();
    await page.evaluate(() => navigator.clipboard.writeText(''));
    if (await page.locator('.notification-toast').count()) await command('Notifications: Clear All Notifications');
    const dark = page.locator('.monaco-workbench.vs-dark');
    if (!(await dark.count())) await setTheme('Dark Modern');
    await dark.waitFor();
    const explorer = page.locator('.sidebar .explorer-folders-view');
    if (!(await explorer.isVisible())) await command('View: Show Explorer');
    await explorer.waitFor();
  }

  return {
    page,
    lab,
    side,
    labAt: (index) => inside(labFrames.nth(index)),
    /** The text of the first editor, as it is drawn. */
    text: async () =>
      (await page.locator('.editor-instance .view-lines').first().innerText()).replaceAll('\u00A0', ' '),
    /** The unsaved texts that VS Code would bring back after a reload. */
    backups: () =>
      readdirSync(join(profile, 'data'), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile() && entry.parentPath.includes('Backups'))
        .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'))
        .join(),
    folder,
    errors,
    pick,
    command,
    async openFile(name) {
      await palette(name, name);
      await page.locator(`.editor-group-container.active .monaco-editor[data-uri$="/${name}"]`).waitFor();
    },
    async answer(text) {
      await input.fill(text);
      await page.keyboard.press('Enter');
    },
    async setText(text) {
      await page.locator('.editor-instance .view-lines').first().click();
      await page.keyboard.press('ControlOrMeta+A');
      await page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
      await page.keyboard.press('ControlOrMeta+V');
      await page.locator('.tab.active.dirty').first().waitFor();
    },
    save: () => page.keyboard.press('ControlOrMeta+S'),
    async choose(label, option) {
      const dropdown = lab.locator(`vscode-dropdown[aria-label="${label}"]`);
      await dropdown.waitFor({ state: 'attached' });
      if (!(await dropdown.isVisible())) await lab.getByLabel('Settings').click();
      await dropdown.click();
      await dropdown.getByText(option, { exact: true }).last().click();
    },
    async reload() {
      await Promise.all([page.waitForEvent('load', { timeout: 60_000 }), command('Developer: Reload Window')]);
    },
    server,
    setTheme,
    reset,
    async close() {
      await browser.close();
      server.stop();
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
