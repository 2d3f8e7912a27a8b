// Builds the kernel and the bundles into dist/. With --watch, it keeps the bundles up to date.
import * as esbuild from 'esbuild';
import { buildKernel } from './build-kernel.mjs';
import { writeLicences } from './licences.mjs';

const watching = process.argv.includes('--watch');
const shared = {
  bundle: true,
  outdir: 'dist',
  sourcemap: true,
  minify: !watching,
  metafile: true,
  logLevel: 'warning',
};
const node = { ...shared, platform: 'node', target: 'node20' };

const bundles = [
  { ...node, entryPoints: { cli: 'src/cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } },
  {
    ...node,
    entryPoints: {
      extension: 'src/extension/main.ts',
      worker: 'src/worker/main.ts',
      runFunction: 'src/node/runFunction.ts',
    },
    external: ['vscode'],
  },
  { ...shared, entryPoints: { webview: 'webview/main.ts' }, target: 'chrome130' },
];

await buildKernel();
if (watching) {
  for (const options of bundles) await (await esbuild.context(options)).watch();
} else {
  const results = await Promise.all(bundles.map((options) => esbuild.build(options)));
  writeLicences(results.flatMap(({ metafile }) => Object.keys(metafile.inputs)));
}
