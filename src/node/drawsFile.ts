// A file of draws on the disk, with its index if it is a CODA chain.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { unlessRefused } from '../core/base/diagnostics';
import { decodeText } from '../core/datafiles/decode';
import { isCodaIndex } from '../core/datafiles/samples/chainFiles';
import type { DrawsFile } from '../core/datafiles/samples/draws';
import { chunksOf, touching } from './files';

/** JAGS and OpenBUGS write CODAchain1.txt, R2WinBUGS coda1.txt, and WinBUGS a pair of .out and .ind files. */
const NAMES: [chain: RegExp, index: string][] = [
  [/(chain)?\d+\.txt$/i, 'index.txt'],
  [/\d*\.out$/i, '.ind'],
  [/\.out$/i, '.ind'],
];
/** An index has one short line for each parameter. */
const LONGEST_INDEX = 1e7;

const readIndex = (path: string): string => touching(`read ${path}`, () => decodeText(readFileSync(path)));

/** The index that lies beside a chain under the usual name. */
function indexBeside(path: string): string | undefined {
  const name = basename(path);
  const wanted = NAMES.filter(([chain]) => chain.test(name)).map(([chain, index]) =>
    name.replace(chain, index).toLowerCase(),
  );
  if (wanted.length === 0) return undefined;
  return unlessRefused(() =>
    touching('look for an index', () =>
      readdirSync(dirname(path))
        .filter((other) => wanted.includes(other.toLowerCase()))
        .map((other) => join(dirname(path), other))
        .filter((other) => statSync(other).size < LONGEST_INDEX)
        .map(readIndex)
        .find(isCodaIndex),
    ),
  );
}

/** A pipe can be read only once, so it is kept if it `mayBeReread`. */
export function drawsFileAt(path: string, mayBeReread = true, indexPath?: string): DrawsFile {
  const index = indexPath === undefined ? indexBeside(path) : readIndex(indexPath);
  const isFile = (): boolean => path !== '-' && touching('read it', () => statSync(path).isFile());
  let kept: Uint8Array[] | undefined;
  return { index, chunks: () => (!mayBeReread || isFile() ? chunksOf(path) : (kept ??= [...chunksOf(path)])) };
}
