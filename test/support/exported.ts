// Builds and runs exported code with its real toolchain. Each runner takes many samplers, and gives each one's draws.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toolchain } from '../../scripts/toolchains.mjs';
import { Program } from '../../src/core/sampling/program';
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
  {
    label: 'R',
    language: 'r',
    extension: 'R',
    tool: 'R',
    build(command, names, count, put, run) {
      put(
        'main.R',
        `options(warn = 2)
set.seed(1)
out <- file("draws", "wb")
for (name in c(${names.map((name) => `"${name}"`)})) {
  source(paste0(name, ".R"))
  for (n in c(0, 1, 1, 1, 2)) stopifnot(length(get(name)(n)) == n)
  writeBin(get(name)(${count}), out)
}
close(out)\n`,
      );
      run(command, '--vanilla', 'main.R');
    },
  },
].map((target) => ({ ...target, command: target.tool ? toolchain(target.tool) : process.execPath }));

function drawsOfFiles({ extension, command, build }, sources, count) {
  const [folder, names] = [scratchFolder(), Object.keys(sources)];
  const put = (name, text) => writeFileSync(join(folder, name), text);
  const run = (file, ...args) =>
    execFileSync(file.startsWith('./') ? join(folder, file) : file, args, {
      cwd: folder,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  for (const name of names) put(`${name}.${extension}`, sources[name]);
  build(command, names, count, put, run);
  const all = new Float64Array(new Uint8Array(readFileSync(join(folder, 'draws'))).buffer);
  return names.map((_, i) => all.subarray(i * count, (i + 1) * count));
}

/** Each model is analysed once, for all languages. */
const programs = new Map();

export function exportedDraws(target, requests, count) {
  const sources = requests.map((request, i) => {
    if (!programs.has(request.text)) programs.set(request.text, Program.of(request));
    return [
      `draw${i}`,
      exportCode({ ...request, language: target.language, name: `draw${i}` }, programs.get(request.text)).source,
    ];
  });
  return drawsOfFiles(target, Object.fromEntries(sources), count);
}

/** The exported JavaScript function, loaded into this process. */
export async function importExported(request) {
  const { source } = exportCode({ ...request, language: 'javascript' });
  return (await import(`data:text/javascript;base64,${Buffer.from(source).toString('base64')}`)).sample;
}

/** A sampler that hands out, one by one, the values that the entry point for all variables gives. */
const FLATTENED = {
  c: () => `double flat(uint64_t (*next)(void *), void *state) {
  static double values[5];
  static int i;
  if (i % 5 == 0) inner_all(next, state, values);
  return values[i++ % 5];
}`,
  javascript: (names) => `const left = Array.of(0).slice(1);
export function flat(uniform = Math.random) {
  if (left.length === 0) {
    const all = innerAll(uniform);
    for (const value of [${names.map((name) => `all.${name}`)}]) left.push(...(typeof value === 'number' ? [value] : Array.from(value)));
  }
  return left.shift();
}`,
  python: (names) => `def flat(rng, size):
    every = inner_all(rng, np.prod(size))
    return np.column_stack([every[name] for name in ${JSON.stringify(names)}]).ravel()[: np.prod(size)].reshape(size)`,
  r: (names) => `flat <- function(n) with(inner_all(n), t(cbind(${names})))[seq_len(n)]`,
  matlab: (names) => `function x = flat(n)
  [~, every] = inner(n);
  x = reshape([${names.map((name) => `every.${name}`)}]', [], 1);
  x = x(1:n, :);
end`,
};

/** Of a model with five values in a draw: those of `count` draws, one draw after another. */
export function everyVariable(target, request, names, count) {
  const { language } = target;
  const { source } = exportCode({ ...request, language, name: 'inner', all: true });
  const flat = (FLATTENED[language] ?? FLATTENED.javascript)(names);
  return drawsOfFiles(
    target,
    { flat: language === 'matlab' ? `${flat}\n${source}` : `${source}\n${flat}\n` },
    5 * count,
  )[0];
}
