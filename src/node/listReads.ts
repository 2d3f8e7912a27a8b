// Notes which of the user's files this process reads, so that a change in one can be noticed later.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

type Reader = (path: unknown, ...rest: unknown[]) => unknown;

/** Packages and devices are not the user's files. */
const isOwn = (path: string): boolean =>
  !/node_modules|^\/(proc|sys|dev)\//.test(path) && fs.existsSync(path) && fs.statSync(path).isFile();

/** At exit, writes their paths to `list`, as JSON. The user's modules are loaded through the same functions. */
export function listReads(list: string): void {
  const paths = new Set<string>();
  const overhear = (owner: object, name: string): void => {
    const read: Reader = Reflect.get(owner, name);
    Reflect.set(owner, name, (path: unknown, ...rest: unknown[]) => {
      if (typeof path === 'string' || path instanceof URL)
        paths.add(resolve(path instanceof URL ? fileURLToPath(path) : path));
      return read(path, ...rest);
    });
  };
  for (const name of ['readFileSync', 'readFile', 'createReadStream']) overhear(fs, name);
  overhear(fs.promises, 'readFile');
  syncBuiltinESMExports();
  process.on('exit', () => fs.writeFileSync(list, JSON.stringify([...paths].filter(isOwn))));
}
