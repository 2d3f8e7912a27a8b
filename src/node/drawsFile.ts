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

const belongTogether = (chain: string, index: string): boolean =>
  NAMES.some(
    ([ending, other]) => ending.test(chain) && chain.replace(ending, other).toLowerCase() === index.toLowerCase(),
  );

/** A chain and its index, given either, if they lie side by side under their usual names. An index gives its first chain. */
function codaPairOf(path: string): { chain: string; index: string } | undefined {
  const [folder, name] = [dirname(path), basename(path)];
  if (!/\.(txt|out|ind)$/i.test(name)) return undefined;
  const pairs = (): { chain: string; index: string }[] =>
    readdirSync(folder)
      .sort()
      .flatMap((other) =>
        belongTogether(name, other) ? [[name, other]] : belongTogether(other, name) ? [[other, name]] : [],
      )
      .filter(([, index]) => statSync(join(folder, index)).size < LONGEST_INDEX)
      .map(([chain, index]) => ({ chain: join(folder, chain), index: readIndex(join(folder, index)) }));
  return unlessRefused(() => touching('look for an index', pairs))?.find(({ index }) => isCodaIndex(index));
}

/** A pipe can be read only once, so it is kept if it `mayBeReread`. */
export function drawsFileAt(given: string, mayBeReread = true, indexPath?: string): DrawsFile {
  const coda = indexPath === undefined ? codaPairOf(given) : { chain: given, index: readIndex(indexPath) };
  const path = coda?.chain ?? given;
  const isFile = (): boolean => path !== '-' && touching('read it', () => statSync(path).isFile());
  let kept: Uint8Array[] | undefined;
  return {
    index: coda?.index,
    chunks: () => (!mayBeReread || isFile() ? chunksOf(path) : (kept ??= [...chunksOf(path)])),
  };
}
