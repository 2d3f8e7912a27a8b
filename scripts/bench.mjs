// Bundles and runs measurements in bench/: all of one group, or the ones named. npm run bench -- editor
import { join } from 'node:path';
import { CACHE, installDependencies, main, run } from './shell.mjs';

const GROUPS = {
  bench: ['samplers', 'scaling', 'estimates', 'chains', 'editor'],
  soak: ['draws', 'dieharder'],
  calibrate: ['falseAlarms', 'causes', 'steps', 'coverage', 'chainVerdicts'],
};

await main(async () => {
  const [group, ...named] = process.argv.slice(2);
  const unknown = named.find((name) => !GROUPS[group].includes(name));
  if (unknown) throw new Error(`There is no part "${unknown}". The parts are: ${GROUPS[group].join(', ')}.`);
  const names = named.length > 0 ? named : GROUPS[group];
  installDependencies();
  run(process.execPath, [names.includes('editor') ? 'scripts/package.mjs' : 'scripts/build.mjs']);
  const { buildSync } = await import('esbuild');
  for (const name of names) {
    const outfile = join(CACHE, `${name}.mjs`);
    const banner = {
      js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);",
    };
    const entryPoints = [`scripts/bench/${name}.mjs`];
    // The editor's part uses no TypeScript, and finds the project by its own place.
    if (name !== 'editor') buildSync({ entryPoints, outfile, bundle: true, platform: 'node', format: 'esm', banner });
    run(process.execPath, name === 'editor' ? entryPoints : [outfile]);
  }
});
