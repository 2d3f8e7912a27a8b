// VS Code from the npm package code-server: the same workbench and extension host as the desktop's, in a browser.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { CACHE, run } from '../shell.mjs';

const VERSION = '4.139.1';
const HOME = join(CACHE, 'code-server');
const PACKAGE = join(HOME, 'node_modules', 'code-server');
/** code-server needs Node 24, whatever the machine has. */
const NODE = join(HOME, 'node_modules', 'node', 'bin', process.platform === 'win32' ? 'node.exe' : 'node');

export function installCodeServer() {
  const stamp = join(HOME, `installed-${VERSION}`);
  if (existsSync(stamp)) return;
  console.log('Installing code-server into .cache/ (once, about 800 MB)');
  mkdirSync(HOME, { recursive: true });
  writeFileSync(join(HOME, 'package.json'), JSON.stringify({ private: true, allowScripts: { node: true } }));
  const npm = (cwd, ...args) => run('npm', [...args, '--loglevel=error'], { cwd });
  npm(HOME, 'install', `code-server@${VERSION}`, 'node@24', '--ignore-scripts');
  npm(HOME, 'rebuild', 'node');
  const vscode = join(PACKAGE, 'lib', 'vscode');
  for (const folder of [vscode, join(vscode, 'extensions')]) npm(folder, 'install', '--omit=dev', '--ignore-scripts');
  rmSync(join(vscode, 'node_modules.asar'), { force: true });
  symlinkSync('node_modules', join(vscode, 'node_modules.asar'), 'junction');
  writeFileSync(stamp, '');
}

const QUIET = {
  'workbench.startupEditor': 'none',
  'chat.disableAIFeatures': true,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'git.openRepositoryInParentFolders': 'never',
};

/** Serves on loopback behind a random password, with all its state in the folder `profile`. */
export async function startCodeServer({ profile, vsix, settings = {}, flags = [] }) {
  installCodeServer();
  const user = join(profile, 'data', 'User');
  mkdirSync(user, { recursive: true });
  if (!existsSync(join(user, 'settings.json')))
    writeFileSync(join(user, 'settings.json'), JSON.stringify({ ...QUIET, ...settings }, null, 2));
  const password = randomBytes(12).toString('base64url');
  const env = { ...process.env, EXTENSIONS_GALLERY: '{}', PASSWORD: password };
  const folders = { config: 'config.yaml', 'user-data-dir': 'data', 'extensions-dir': 'extensions' };
  const common = [
    join(PACKAGE, 'out', 'node', 'entry.js'),
    ...Object.entries(folders).flatMap(([flag, name]) => [`--${flag}`, join(profile, name)]),
  ];
  if (vsix) run(NODE, [...common, '--install-extension', vsix, '--force'], { env, stdio: 'pipe' });

  const serving = [
    '--bind-addr',
    '127.0.0.1:0',
    '--auth',
    'password',
    '--disable-telemetry',
    '--disable-update-check',
    '--disable-proxy',
  ];
  // A socket's path may be only about 100 bytes long, which one inside the profile could pass.
  const sessions = join(tmpdir(), `sampler-lab-${randomBytes(6).toString('hex')}.sock`);
  serving.push('--session-socket', sessions);
  // It forks, so it gets a process group of its own, to be ended whole.
  const server = spawn(NODE, [...common, ...serving, ...flags], { env, detached: true });
  const stop = () => {
    process.off('exit', stop);
    rmSync(sessions, { force: true });
    if (server.exitCode === null) process.kill(process.platform === 'win32' ? server.pid : -server.pid, 'SIGKILL');
  };
  process.on('exit', stop);
  const url = await new Promise((resolve, reject) => {
    let output = '';
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (chunk) => {
        output = (output + chunk).slice(-4000);
        const address = /listening on (http\S+)\s/.exec(output)?.[1];
        if (address) resolve(address);
      });
    }
    server.on('exit', () => reject(new Error(`code-server ended early:\n${output}`)));
  });
  return { url, password, stop, openInWindow: (file) => openInWindow(sessions, file) };
}

const ask = (socketPath, path, body) =>
  new Promise((resolve, reject) =>
    request({ socketPath, path, method: body ? 'POST' : 'GET' }, (response) => resolve(text(response)))
      .on('error', reject)
      .end(body && JSON.stringify(body)),
  );

/**
 * Opens a file in the first window that connects, as code-server's own command does.
 * An address that names a file would open it at each reload, in place of the editors that were open.
 */
async function openInWindow(sessions, file) {
  for (;;) {
    const answer = await ask(sessions, `/session?filePath=${encodeURIComponent(file)}`).catch(() => '{}');
    const { socketPath } = JSON.parse(answer);
    if (socketPath) return ask(socketPath, '/', { type: 'open', fileURIs: [file], forceReuseWindow: true });
    await setTimeout(300);
  }
}

export const remoteUri = (url, path) => `vscode-remote://${new URL(url).host}${path}`;

/** The address that opens a folder. `payload` holds the workbench's own start-up options. */
export const addressOf = (url, folder, payload) =>
  `${url}?${new URLSearchParams({ folder, ...(payload && { payload: JSON.stringify(Object.entries(payload)) }) })}`;
