import type { Sheet } from '../datafiles/sheet';
import type { TableSummary } from '../samplers/ziggurat/summary';

/** A row for each corner. The last column is the chance that a pass in the layer under it is accepted at once. */
export function cornerSheet({ pieces, heights }: TableSummary): Sheet {
  const several = pieces.length > 1;
  return {
    columns: [...(several ? ['piece'] : []), 'k', 'x', heights === 'g' ? 'y' : 'pdf', 'fast'],
    rows: pieces.flatMap(({ origin, x, y }, piece) =>
      x.map((at, k) => [
        ...(several ? [piece + 1] : []),
        k + 1,
        at,
        y[k],
        k + 1 < x.length ? Math.abs((at - origin) / (x[k + 1] - origin)) : '',
      ]),
    ),
  };
}
