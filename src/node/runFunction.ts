// Runs in a child process: calls one function of the user's JavaScript or TypeScript file, and writes what it returns.
// Arguments: the file, the function's name, the number of draws, and the file to write them to.
import { readFileSync, writeFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { transform } from 'sucrase';

type Compilable = NodeJS.Module & { _compile(code: string, file: string): void };

const [file, name, count, target] = process.argv.slice(2);
const load = createRequire(file);
const FOUND = '__samplerLabFunction';

/** Sucrase keeps every line in its place, so errors name the user's own lines. */
function compile(module: NodeJS.Module, path: string): void {
  const source = readFileSync(path, 'utf8').replace(/^\uFEFF/, '');
  const { code } = transform(source, {
    transforms: /\.[cm]?ts$/.test(path) ? ['typescript', 'imports'] : ['imports'],
    filePath: path,
  });
  const finder =
    path === load.resolve(file)
      ? `\n;globalThis.${FOUND} = typeof ${name} === 'function' ? ${name} : module.exports.${name};`
      : '';
  (module as Compilable)._compile(code + finder, path);
}

/** A parameter named like a size gets the count, and one named like a generator gets Math.random. */
function argumentsFor(sample: CallableFunction, size: number): unknown[] {
  const parameters = /^[^(=]*\(([^)]*)\)|^\s*(\w+)\s*=>/.exec(String(sample))?.slice(1).join('') ?? '';
  return parameters.split(',').map((parameter) => {
    const word = parameter.split('=')[0].trim();
    if (/^(n|size|count|num|length)$/i.test(word) && !parameter.includes('=')) return size;
    return /^(uniform|rng|random|rand|next)$/i.test(word) ? Math.random : undefined;
  });
}

function main(): void {
  const { _extensions: loaders } = Module as unknown as { _extensions: Record<string, typeof compile> };
  const plain = loaders['.js'];
  for (const ending of ['.js', '.mjs', '.cjs', '.ts', '.mts', '.cts']) {
    loaders[ending] = (module, path) => (path.includes('node_modules') ? plain : compile)(module, path);
  }
  if (!/^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(name)) throw new Error(`"${name}" is not the name of a function`);
  load(file);
  const sample = (globalThis as Record<string, unknown>)[FOUND];
  if (typeof sample !== 'function') throw new Error(`the file has no top-level function "${name}"`);
  const args = argumentsFor(sample, Number(count));
  const values: number[] = [];
  while (values.length < Number(count)) {
    const result: unknown = sample(...args);
    const returned =
      typeof result === 'object' && result !== null && Symbol.iterator in result
        ? (result as Iterable<unknown>)
        : [result];
    const before = values.length;
    for (const value of returned) {
      if (!['number', 'bigint', 'boolean'].includes(typeof value))
        throw new Error(`${name} returned ${String(value)}, which is not a number`);
      if (values.push(Number(value)) >= Number(count)) break;
    }
    if (values.length === before) throw new Error(`${name} returned no values`);
  }
  writeFileSync(target, values.join('\n'));
}

try {
  main();
  process.exit(0);
} catch (error) {
  const lines = (error instanceof Error ? (error.stack ?? error.message) : String(error)).split('\n');
  console.error(lines.filter((line) => !/^\s+at /.test(line) || !/node:|runFunction\.js/.test(line)).join('\n'));
  process.exit(1);
}
