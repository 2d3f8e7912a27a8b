// A bound on a sum or an integral of |body| that holds for all values of its free variables in some ranges.
import { Encloser } from '../formula/enclose';
import type { Expression } from '../functions/primitives';
import { logSize } from '../intervals/enclosure';
import type { Interval } from '../intervals/interval';
import { OVERFLOWING_LOG } from '../laws/density/integrand';
import { logSum, middle } from '../numerics/doubles';
import { halves, sidesOf, splitBestFirst } from '../numerics/subdivision';

/** Some milliseconds. The boxes are summed only now and then, to see whether the bound is close enough. */
const MOST_SPLITS = 250;
const SPLITS_BETWEEN_LOOKS = 4;
/** Far out, a quotient such as r^k/k! is seen to vanish only on short boxes. Those have a budget of their own. */
const FAR = 1e4;
const MOST_FAR_SPLITS = 1500;
/** Beyond this, even the logarithms of r^k and k! overflow. */
const LAST_PLACE = 1e300;

interface Box {
  from: number;
  to: number;
  logArea: number;
  /** What the area would be if the bound at the box's centre held all over it. No splitting can do much better. */
  logIdeal: number;
}

/** Within a factor of two; or, for a logarithm so large that this is lost in it, to six digits. */
function isClose(boxes: readonly Box[]): boolean {
  const ideal = logSum(boxes.map(({ logIdeal }) => logIdeal));
  const excess = logSum(boxes.map(({ logArea }) => logArea)) - ideal;
  return ideal > -Infinity && excess <= Math.max(Math.LN2, 1e-6 * Math.abs(ideal));
}

/** It gives the bound's logarithm. The ranges are in the order of `names`. */
export function sizeBoundOf(
  body: Expression,
  name: string,
  names: string[],
  discrete: boolean,
): (support: [number, number], ranges: Interval[]) => number {
  const encloser = new Encloser(body, name);
  return (support, ranges) => {
    const held = new Map(names.map((each, i) => [each, ranges[i]]));
    const logTop = (from: number, to: number): number => logSize(encloser.over(from, to, held));
    const logAt = (x: number): number => logTop(x, x);
    const boxOver = ([from, to]: [number, number]): Box[] => {
      const top = logTop(from, to);
      const canSplit = halves(from, to, discrete).length > 0;
      const isLast = top === Infinity && Math.min(Math.abs(from), Math.abs(to)) > LAST_PLACE;
      if (top === -Infinity || (isLast && logAt(Math.sign(from) * LAST_PLACE) < OVERFLOWING_LOG)) return [];
      // The two doubles around a pole are left out.
      if (top === Infinity && !canSplit && !discrete) return [];
      const logArea = top + Math.log(to - from + Number(discrete));
      const centre = discrete ? Math.round(middle(from, to)) : middle(from, to);
      const ideal = logAt(centre) + Math.log(Math.min(to - from, 2 * Math.abs(centre)) + Number(discrete));
      const logIdeal = ideal < Infinity ? ideal : -Infinity;
      return [{ from, to, logArea, logIdeal: canSplit ? logIdeal : logArea }];
    };
    const whole: Box[] = [];
    let farSplits = 0;
    const open = splitBestFirst(sidesOf(support, discrete).flatMap(boxOver), {
      order: (a, b) => b.logArea - a.logArea || Math.abs(a.from) - Math.abs(b.from),
      split(box) {
        const parts = halves(box.from, box.to, discrete);
        if (parts.length === 0) whole.push(box);
        const isFar = Math.max(-box.from, box.to) > FAR && box.logIdeal < -FAR && box.logArea > -FAR;
        if (isFar && farSplits < MOST_FAR_SPLITS) farSplits++;
        return parts.flatMap(boxOver);
      },
      isDone: (_, splits, boxes) =>
        splits - farSplits >= MOST_SPLITS || (splits % SPLITS_BETWEEN_LOOKS === 0 && isClose([...boxes, ...whole])),
    });
    return logSum([...open, ...whole].map(({ logArea }) => logArea));
  };
}
