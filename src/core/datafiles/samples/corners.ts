// The corners of a ziggurat, as a user has saved them.
import type { ReadOptions } from '../../base/answers';
import { Refusal } from '../../base/diagnostics';
import { formatCount, plural } from '../../base/format';
import { LIMITS } from '../../base/limits';
import { decodeChunks } from '../decode';
import { readColumn } from '.';
import type { DrawsFile } from './draws';
import type { Offered } from './reading';

export interface Corners {
  x: number[];
  y?: number[];
}

const X_HEADING = /^(x|w|edge|corner|width)s?(_?[kin]|[[(][kin][\])])?$/i;
const Y_HEADING = /^(y|f|g|pdf|density|height)s?(_?[kin]|[[(].*[\])])?$/i;

/** By their headings; or else the first two columns that are no index. */
function pickAmong<List extends { name?: string }>(offered: List[]): List[] {
  const [x, y] = [X_HEADING, Y_HEADING].map((heading) => offered.find(({ name = '' }) => heading.test(name)));
  const first = x ?? offered.find((each) => each !== y);
  const second = y ?? (x ? undefined : offered.find((each) => each !== first));
  return [first, second].flatMap((each) => each ?? []);
}

const isMonotone = (values: number[]): boolean =>
  [1, -1].some((sign) => values.every((value, i) => i === 0 || sign * (value - values[i - 1]) >= 0));

/** One list may hold all the x and then all the y, or each x with its y. */
function split(values: number[]): Corners {
  const half = values.length / 2;
  const ways = [
    { x: values.slice(0, half), y: values.slice(half) },
    { x: values.filter((_, i) => i % 2 === 0), y: values.filter((_, i) => i % 2 === 1) },
  ];
  const found =
    Number.isInteger(half) &&
    half > 2 &&
    !isMonotone(values) &&
    ways.find(({ x, y }) => isMonotone(x) && isMonotone(y) && y.every((height) => height >= 0));
  return found || { x: values };
}

/** No table is longer than this as text. */
const LONGEST_CODE = 1e6;
/** A list that is given a name, as C, Python, JavaScript, R, MATLAB and Julia write it. */
const ASSIGNMENT =
  /([\p{L}_][\p{L}\d_]*)\s*(?:\[[^\]]*\]\s*|:[^=\n]*)?(?:=|<-)\s*(?:new\s+)?[\w.]*\s*[({[]+([^)}\]]*)[)}\]]/gu;

/** One entry of a list, as a loop prints it: x[3] = 1.5, or x_3: 1.5. */
const ENTRY = /(\p{L}+)(?:\[ *\d+\]|\(\d+\)|_?\d+) *[=:] *([^\s,;]+)/gu;

/** The lists of numbers in a piece of code. */
function listsInCode(file: DrawsFile): { name: string; values: number[] }[] {
  const [head = new Uint8Array()] = file.chunks();
  const [text] = decodeChunks([head.subarray(0, LONGEST_CODE)]);
  const code = text.replace(/\/\*[^]*?\*\/|(\/\/|#|%).*/g, '');
  const lists = new Map<string, string[]>();
  for (const [, name, list] of code.matchAll(ASSIGNMENT)) lists.set(name, list.match(/[^\s,;]+/g) ?? []);
  for (const [, name, cell] of lists.size > 0 ? [] : code.matchAll(ENTRY))
    lists.set(name, [...(lists.get(name) ?? []), cell]);
  return [...lists].flatMap(([name, cells]) => {
    const values = cells.map((cell) => Number(cell.replace(/[fL]$/i, '')));
    return values.length > 1 && values.every(Number.isFinite) ? { name, values } : [];
  });
}

function listsInFile(file: DrawsFile, options: ReadOptions): number[][] {
  let columns = 1;
  const pick = (offered: Offered[]): string[] => {
    const labels = pickAmong(offered).map(({ label }) => label);
    columns = labels.length;
    return labels;
  };
  const read = (turn: number): number[] => {
    const wanted = { first: 'keep', totals: 'keep', ...options, column: undefined, variable: 'x', pick, turn };
    const { values } = readColumn(file.chunks(), wanted);
    if (values.length > 2 * LIMITS.mostLayers + 2)
      throw new Refusal(
        `there are ${formatCount(values.length)} values, and a table has at most ${formatCount(LIMITS.mostLayers)} layers`,
      );
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw new Refusal(`entry ${bad + 1} of the ${turn ? 'heights' : 'corners'} is missing or not finite`);
    return [...values];
  };
  const first = read(0);
  return columns > 1 ? [first, read(1)] : [first];
}

export function readCorners(file: DrawsFile, options: ReadOptions = {}): Corners {
  const inCode = pickAmong(listsInCode(file)).map(({ values }) => values);
  const [x, y] = inCode.length > 0 ? inCode : listsInFile(file, options);
  if (x.length < 2) throw new Refusal(`a table needs two corners or more, and this has ${x.length}`);
  if (y && y.length !== x.length)
    throw new Refusal(`there are ${plural(x.length, 'corner')}, but ${plural(y.length, 'height')}`);
  return y ? { x, y } : split(x);
}
