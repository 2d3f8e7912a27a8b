// Builds and runs exported code with its real toolchain. Each runner takes many samplers, and gives each one's draws.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toolchain } from '../../scripts/toolchains.mjs';
import { exportCode } from '../../src/core/reports/exportCode';
import { scratchFolder } from './folders';

const compiled = (flags) => (command, names, count, put, run) => {
  put(
    'main.c',
    `#include <stdio.h>
${names.map((name) => `#include "${name}.c"`).join('\n')}
static uint64_t splitmix(void *state) {
  uint64_t z = *(uint64_t *)state += 0x9e3779b97f4a7c15ULL;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
  return z ^ (z >> 31);
}
int main(void) {
  double (*all[])(uint64_t (*)(void *), void *) = {${names}};
  uint64_t state = 1;
  FILE *out = fopen("draws", "wb");
  for (long i = 0; i < ${names.length * count}L; i++) {
    double x = all[i / ${count}](splitmix, &state);
    fwrite(&x, sizeof x, 1, out);
  }
  return fclose(out);
}\n`,
  );
  run(command, ...flags, '-O1', '-Wall', '-Wextra', '-Werror', '-pedantic', 'main.c', '-o', 'main', '-lm');
  run('./main');
};

/** The generator gives 32 bits, as many in JavaScript do. */
function inNode(names, count, put, run, extension) {
  put(
    'main.mjs',
    `import { writeFileSync } from 'node:fs';
${names.map((name) => `import { ${name} } from './${name}.${extension}';`).join('\n')}
let [a, b, c, counter] = [1, 2, 3, 1];
function sfc32() {
  const t = (a + b + counter++) | 0;
  [a, b, c] = [b ^ (b >>> 9), (c + (c << 3)) | 0, (((c << 21) | (c >>> 11)) + t) | 0];
  return (t >>> 0) / 2 ** 32;
}
for (let i = 0; i < 20; i++) sfc32();
const all = [${names}];
writeFileSync('draws', Float64Array.from({ length: ${names.length * count} }, (_, i) => all[Math.floor(i / ${count})](sfc32)));`,
  );
  run(process.execPath, 'main.mjs');
}

export const TARGETS = [
  { label: 'C99', language: 'c', extension: 'c', tool: 'gcc', build: compiled(['-std=c99']) },
  { label: 'C++', language: 'c', extension: 'c', tool: 'g++', build: compiled(['-std=c++11', '-x', 'c++']) },
  {
    label: 'JavaScript',
    language: 'javascript',
    extension: 'mjs',
    build: (_, names, count, put, run) => inNode(names, count, put, run, 'mjs'),
  },
  {
    label: 'TypeScript',
    language: 'typescript',
    extension: 'mts',
    build(_, names, count, put, run) {
      const flags = ['--strict', '--noUnusedLocals', '--target', 'es2020', '--module', 'nodenext', '--lib', 'es2020'];
      run(
        process.execPath,
        resolve('node_modules/typescript/bin/tsc'),
        ...flags,
        ...names.map((name) => `${name}.mts`),
      );
      inNode(names, count, put, run, 'mjs');
    },
  },
  {
    label: 'Python',
    language: 'python',
    extension: 'py',
    tool: 'Python with NumPy',
    build(command, names, count, put, run) {
      put(
        'main.py',
        `import numpy as np
rng = np.random.default_rng(1)
with open("draws", "wb") as out:
    for name in ${JSON.stringify(names)}:
        draw = getattr(__import__(name), name)
        assert [draw(rng, size).shape for size in (0, 1, (2, 3))] == [(0,), (1,), (2, 3)]
        draw(rng, ${count}).tofile(out)\n`,
      );
      run(command, '-W', 'error', 'main.py');
    },
  },
  {
    label: 'Octave',
    language: 'matlab',
    extension: 'm',
    tool: 'Octave',
    build(command, names, count, put, run) {
      put(
        'main.m',
        `rand('twister', 1);
out = fopen('draws', 'w');
for name = {${names.map((name) => `'${name}'`)}}
  for n = [0 1 1 1 1 2], assert(size(feval(name{1}, n)), [n 1]); end
  x = feval(name{1}, ${count});
  assert(isreal(x));
  fwrite(out, x, 'double');
end
fclose(out);\n`,
      );
      run(command, '--norc', '--quiet', '--no-history', 'main.m');
    },
  },
].map((target) => ({ ...target, command: target.tool ? toolchain(target.tool) : process.execPath }));

export function exportedDraws({ language, extension, command, build }, requests, count) {
  const folder = scratchFolder();
  const put = (name, text) => writeFileSync(join(folder, name), text);
  const run = (file, ...args) => execFileSync(file, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  const names = requests.map((request, i) => {
    put(`draw${i}.${extension}`, exportCode({ ...request, language, name: `draw${i}` }).source);
    return `draw${i}`;
  });
  build(command, names, count, put, run);
  const all = new Float64Array(new Uint8Array(readFileSync(join(folder, 'draws'))).buffer);
  return names.map((_, i) => all.subarray(i * count, (i + 1) * count));
}

/** The exported JavaScript function, loaded into this process. */
export async function importExported(request) {
  const { source } = exportCode({ ...request, language: 'javascript' });
  return (await import(`data:text/javascript;base64,${Buffer.from(source).toString('base64')}`)).sample;
}
