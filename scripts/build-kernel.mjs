// Compiles the AssemblyScript kernel, and writes it as a module that every bundle and test can import.
import { readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

async function compiled(entry, ...more) {
  let binary;
  const options = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--initialMemory', '5', ...more];
  const { error, stderr } = await asc.main([`src/core/kernel/assembly/${entry}`, '-o', 'kernel.wasm', ...options], {
    // A decorator on a function is no TypeScript, so the sources keep theirs in comments, where linters pass over them.
    readFile: (name) =>
      name.startsWith('src/') ? readFileSync(name, 'utf8').replaceAll('/* @inline */', '@inline') : null,
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) throw new Error(`the kernel did not compile:\n${stderr}`);
  return `new Uint8Array([${binary}])`;
}

export async function buildKernel() {
  const lines = [
    '// Built from assembly/ by scripts/build-kernel.mjs.',
    `export const BINARY = ${await compiled('index.ts')};`,
    `export const CHAINS_BINARY = ${await compiled('chains/index.ts', '--importMemory', '--noExportMemory')};`,
  ];
  writeFileSync('src/core/kernel/binary.generated.ts', `${lines.join('\n')}\n`);
}
