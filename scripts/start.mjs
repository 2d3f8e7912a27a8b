// Opens the lab on an example: in the user's VS Code if there is one, and otherwise in code-server.
import { constants, copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addressOf, startCodeServer } from './editor/codeServer.mjs';
import { CACHE, installDependencies, main, onPath, ROOT, run, VSIX } from './shell.mjs';

/** A folder to play in, which is kept from one start to the next. */
function playground() {
  const folder = join(CACHE, 'playground');
  const model = join(folder, 'first.sampler');
  mkdirSync(join(folder, '.vscode'), { recursive: true });
  if (!existsSync(model)) {
    copyFileSync(join(ROOT, 'examples', 'start', '1-first-density.sampler'), model, constants.COPYFILE_EXCL);
    writeFileSync(join(folder, '.vscode', 'settings.json'), JSON.stringify({ 'samplerLab.openAutomatically': true }));
  }
  return { folder, model };
}

await main(async () => {
  installDependencies();
  run(process.execPath, ['scripts/package.mjs']);
  const { folder, model } = playground();
  // On macOS the command is on PATH only if the user has put it there.
  const code =
    onPath('code') ?? ['/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code'].find(existsSync);
  if (!code && process.platform === 'win32')
    throw new Error(`Put VS Code's "code" on PATH, or install ${VSIX} by hand.`);
  if (code) return run(code, ['--new-window', `--extensionDevelopmentPath=${ROOT}`, folder, model]);
  const { url, password, openInWindow } = await startCodeServer({ profile: join(CACHE, 'profile'), vsix: VSIX });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(0));
  console.log(`\nSampler Lab is running. Open\n\n  ${addressOf(url, folder)}\n`);
  console.log(`and give the password  ${password}\nYour files are kept in ${folder}\nPress Ctrl+C to stop.`);
  await openInWindow(model);
});
