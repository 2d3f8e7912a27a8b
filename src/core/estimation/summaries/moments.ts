// The means and covariances of a few columns, in constant memory.
import { SUMS } from '../../kernel/layout';
import { loops, type Column } from '../../kernel/loops';
import { views } from '../../kernel/memory';

export interface Moments {
  count: number;
  means: number[];
  /** The sums of products of deviations from the means. */
  products: number[][];
}

export const noMoments = (width: number): Moments => ({
  count: 0,
  means: new Array(width).fill(0),
  products: Array.from({ length: width }, () => new Array(width).fill(0)),
});

/** Adds `part` to `total`, after Chan, Golub and LeVeque (1979). */
export function mergeMoments(total: Moments, part: Moments): void {
  const share = part.count / (total.count + part.count);
  const gaps = part.means.map((mean, j) => mean - total.means[j]);
  for (let j = 0; j < gaps.length; j++) {
    for (let k = 0; k < gaps.length; k++)
      total.products[j][k] += part.products[j][k] + (total.count > 0 ? gaps[j] * gaps[k] * total.count * share : 0);
    total.means[j] += share * gaps[j];
  }
  total.count += part.count;
}

/** Sums are taken about the mean so far, or about the first row, so that little cancels. `block` is room to work in. */
export function addRows(total: Moments, columns: Column[], count: number, block: Moments): void {
  const { doubles } = views();
  const centres = total.count > 0 ? total.means : columns.map((column) => doubles[column / 8]);
  const sums: number[] = [];
  for (let j = 0; j < columns.length; j++)
    for (let k = 0; k <= j; k++) {
      const products = loops().sumOfProducts(columns[j], columns[k], count, centres[j], centres[k]);
      sums[j] = doubles[SUMS / 8];
      block.products[j][k] = block.products[k][j] = products - (sums[j] * sums[k]) / count;
      block.means[j] = centres[j] + sums[j] / count;
    }
  block.count = count;
  mergeMoments(total, block);
}
