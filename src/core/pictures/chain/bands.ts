// The band of a histogram whose values depend on one another.
import { sum } from '../../numerics/doubles';
import type { Bin, Histogram } from '../histogram';

/** The ratios of so many bins on each side are pooled, since each comes from only a few dozen batches. */
const NEIGHBOURS = 3;

/** Widens each bin's sd by as much as the counts of the batches vary more than those of independent draws would. */
export function widened(histogram: Histogram, batches: Histogram[]): Histogram {
  const widen = (part: 'bins' | 'stems'): Bin[] => {
    const variances = histogram[part].map(({ count }, i) => {
      const share = count / histogram.draws;
      const squares = sum(batches.map((batch) => ((batch[part][i]?.count ?? 0) - share * batch.draws) ** 2));
      return { seen: (squares * batches.length) / (batches.length - 1), plain: count * (1 - share) };
    });
    const ratioOf = (some: typeof variances): number =>
      sum(some.map(({ seen }) => seen)) / sum(some.map(({ plain }) => plain));
    return histogram[part].map((bin, i) => {
      const ratio =
        ratioOf(variances.slice(Math.max(0, i - NEIGHBOURS), i + NEIGHBOURS + 1)) || ratioOf(variances) || 1;
      const widening = Math.sqrt(Math.max(1, ratio));
      return { ...bin, sd: bin.sd * widening, widening };
    });
  };
  return { ...histogram, bins: widen('bins'), stems: widen('stems') };
}
