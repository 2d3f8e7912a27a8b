import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point one way: toward the core. */
const forbid = (files, ...group) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group }] }] },
});
const TOOLKIT = '@vscode/webview-ui-toolkit';
const HOSTS = ['vscode', 'node:*', '**/extension/*', '**/cli/*', '**/worker/*', '**/node/*'];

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
    files: ['src/core/**', 'src/library/**'],
    rules: { 'no-restricted-globals': ['error', 'window', 'document', 'process', 'Buffer', 'require'] },
  },
  forbid(['src/core/**', 'src/library/**'], ...HOSTS, '**/webview/*', '**/protocol'),
  forbid(['src/cli/**', 'src/worker/**', 'src/node/**'], 'vscode', '**/extension/*', '**/webview/*'),
  forbid(['webview/**'], ...HOSTS, TOOLKIT),
  forbid(['webview/widgets.ts'], ...HOSTS),
);
