// Bundles and runs one of the measurements in bench/.
import { join } from 'node:path';
import { CACHE, installDependencies, main, run } from './shell.mjs';

await main(async () => {
  installDependencies();
  run(process.execPath, ['scripts/build.mjs']);
  const outfile = join(CACHE, 'bench.cjs');
  (await import('esbuild')).buildSync({
    entryPoints: [`scripts/bench/${process.argv[2] ?? 'main'}.mjs`],
    outfile,
    bundle: true,
    platform: 'node',
  });
  run(process.execPath, [outfile]);
});
