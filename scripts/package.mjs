import { main, run, VSIX } from './shell.mjs';

await main(() => {
  run(process.execPath, ['scripts/build.mjs']);
  const options = ['--no-dependencies', '--allow-missing-repository', '--no-rewrite-relative-links'];
  run('npx', ['vsce', 'package', ...options, '--out', VSIX]);
});
