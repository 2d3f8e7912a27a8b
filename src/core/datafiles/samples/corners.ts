// The corners of a ziggurat, as a user has saved them.
import type { ReadOptions } from '../../base/answers';
import { Refusal } from '../../base/diagnostics';
import { formatCount, plural } from '../../base/format';
import { LIMITS } from '../../base/limits';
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
function pick(offered: Offered[]): string[] {
  const [x, y] = [X_HEADING, Y_HEADING].map((heading) => offered.find(({ name = '' }) => heading.test(name)));
  const first = x ?? offered.find((each) => each !== y);
  const second = y ?? (x ? undefined : offered.find((each) => each !== first));
  return [first, second].flatMap((each) => each?.label ?? []);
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

export function readCorners(file: DrawsFile, options: ReadOptions = {}): Corners {
  let columns = 1;
  const counted = (offered: Offered[]): string[] => ((columns = pick(offered).length), pick(offered));
  const read = (turn: number): number[] => {
    const wanted = { first: 'keep', totals: 'keep', ...options, column: undefined, variable: 'x', pick: counted, turn };
    const { values } = readColumn(file.chunks(), wanted);
    if (values.length > 2 * LIMITS.mostLayers + 2)
      throw new Refusal(
        `there are ${formatCount(values.length)} values, and a table has at most ${formatCount(LIMITS.mostLayers)} layers`,
      );
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw new Refusal(`entry ${bad + 1} of the ${turn ? 'heights' : 'corners'} is missing or not finite`);
    return [...values];
  };
  const x = read(0);
  const y = columns > 1 ? read(1) : undefined;
  if (x.length < 2) throw new Refusal(`a table needs two corners or more, and this has ${x.length}`);
  if (y && y.length !== x.length)
    throw new Refusal(`there are ${plural(x.length, 'corner')}, but ${plural(y.length, 'height')}`);
  return y ? { x, y } : split(x);
}
