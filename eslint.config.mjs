import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point one way: toward the core. */
const forbid = (files, ...group) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group }] }] },
});
/** The folders of src/core. Each imports only from those before it. */
const CORE =
  `base numerics intervals functions formula families laws calculus kernel samplers language model chains sampling
  statistics estimation pictures datafiles codegen reports editing selection`.split(/\s+/);
const unlisted = readdirSync('src/core').filter((name) => !CORE.includes(name) && !name.startsWith('.'));
if (unlisted.length > 0) throw new Error(`Give src/core/${unlisted[0]} a place in the order of eslint.config.mjs.`);
const laterThan = (i, up) => CORE.slice(i + 1).map((name) => `${up}${name}`);

const TOOLKIT = '@vscode/webview-ui-toolkit';
const HOSTS = ['vscode', 'node:*', '**/extension/*', '**/cli/*', '**/worker/*', '**/node/*'];
const OUTSIDE_CORE = [...HOSTS, '**/webview/*', '**/protocol'];

export default typescript.config(
  { ignores: ['dist', '.cache', '**/*.generated.ts'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error' },
  },
  {
    files: ['src/**', 'webview/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({ property })),
      ],
    },
  },
  {
    files: ['src/extension/**'],
    ignores: ['src/extension/prompts.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'Identifier[name=/^(show|create)(InputBox|QuickPick)$/]',
          message: 'Ask through prompts.ts, whose prompts stay open when they lose the focus.',
        },
      ],
    },
  },
  {
    files: ['src/core/**', 'src/library/**'],
    rules: { 'no-restricted-globals': ['error', 'window', 'document', 'process', 'Buffer', 'require'] },
  },
  forbid(['src/library/**'], ...OUTSIDE_CORE),
  ...CORE.flatMap((name, i) => [
    forbid([`src/core/${name}/*`], ...OUTSIDE_CORE, '**/library', ...laterThan(i, '../')),
    forbid([`src/core/${name}/*/**`], ...OUTSIDE_CORE, '**/library', ...laterThan(i, '../../')),
  ]),
  forbid(['src/cli/**', 'src/worker/**', 'src/node/**'], 'vscode', '**/extension/*', '**/webview/*'),
  forbid(['webview/**'], ...HOSTS, TOOLKIT),
  forbid(['webview/widgets.ts'], ...HOSTS),
);
