// The supremum of a ratio, by branch and bound: the box with the highest interval bound is halved until that bound is
// within TOLERANCE of a value that was seen.
import TinyQueue from 'tinyqueue';
import { Encloser } from '../../formula/enclose';
import { logSize } from '../../formula/enclosure';
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../formula/primitives';
import { call, substitute, variable } from '../../formula/tree';
import { halves, sidesOf } from '../../laws/derived/envelope';
import { clamp, HUGE, middle, roundest, spacing, TINY } from '../../numerics/doubles';
import { minimize } from '../../numerics/minimize';

export interface Supremum {
  /** Logarithms: a value that the ratio takes, and one that it is proved not to pass. */
  reached: number;
  proved: number;
  /** Where it is reached, or approached. */
  at: number;
  grows: boolean;
}

const TOLERANCE = 1e-9;
const SPLITS = { bulk: 6000, beyond: 1500 };

/** `bulk` holds all but 1e-19 of the target. Beyond it, what intervals cannot settle is judged by values alone. */
export function supremumOf(
  ratio: Expression,
  name: string,
  support: readonly [number, number],
  bulk: number[],
  discrete: boolean,
): Supremum {
  const evaluator = new Evaluator(ratio, [name]);
  const plain = new Encloser(ratio, name);
  // In t = log |x| a power is a straight line, and one box can span many magnitudes.
  const inLogs = [call('exp', variable(name)), call('neg', call('exp', variable(name)))].map(
    (x) => new Encloser(substitute(ratio, new Map([[name, x]])), name),
  );
  const logAt = (x: number): number => evaluator.at(x).log();
  let [reached, at] = [-Infinity, bulk[1]];
  const probe = (x: number): void => {
    const log = logAt(x);
    if (!(log > reached + 1e-13) || (evaluator.roundingError() > 1e-7 * Math.max(1, Math.abs(log)) && log < Infinity))
      return;
    // One bad point of a density means nothing.
    const near = x + 1000 * spacing(x) * Math.sign(bulk[1] - x || 1);
    // So far out, a term's own logarithm may have overflowed. A ratio that is unbounded shows that further in.
    if (log === Infinity && Math.abs(x) > 1e150) return;
    if (log < Infinity || discrete || logAt(near) === Infinity) [reached, at] = [log, x];
  };
  const boundOver = (from: number, to: number): number => {
    const bound = logSize(plain.over(from, to));
    if (!(Math.abs(Math.log(to / from)) > 0.01) || from * to === 0 || bound <= reached) return bound;
    const [a, b] = [Math.log(Math.abs(from)), Math.log(Math.abs(to))];
    return Math.min(bound, logSize(inLogs[from > 0 ? 0 : 1].over(Math.min(a, b), Math.max(a, b))));
  };

  /** Returns the highest bound that is left. */
  const search = (stretches: [number, number][], splits: number): number => {
    const open = new TinyQueue<{ from: number; to: number; bound: number }>(
      [],
      (a, b) => b.bound - a.bound || Math.abs(Math.log(b.to / b.from)) - Math.abs(Math.log(a.to / a.from)) || 0,
    );
    const add = ([from, to]: [number, number]): void => {
      [from, to].forEach(probe);
      if (halves(from, to, discrete).length > 0) open.push({ from, to, bound: boundOver(from, to) });
    };
    stretches.flatMap((stretch) => (stretch[0] <= stretch[1] ? sidesOf(stretch, discrete) : [])).forEach(add);
    for (let box = open.peek(); box && box.bound > reached + TOLERANCE && splits-- > 0; box = open.peek()) {
      open.pop();
      halves(box.from, box.to, discrete).forEach(add);
    }
    return open.peek()?.bound ?? -Infinity;
  };

  probe(bulk[1]);
  const inBulk = search([[bulk[0], bulk[2]]], SPLITS.bulk);
  const beyond = search(
    [
      [support[0], bulk[0]],
      [bulk[2], support[1]],
    ],
    SPLITS.beyond,
  );
  const isFar = Math.abs(at) > 1e6 * Math.max(-bulk[0], bulk[2]) || Math.abs(at) >= HUGE / 2;
  const farEnd = support[at > 0 ? 1 : 0];
  const isLimit =
    !Number.isFinite(farEnd) &&
    (isFar ||
      (Math.abs(at) > 1e6 * Math.abs(bulk[1]) &&
        logAt(Math.sign(at) * 1e300) > reached - 1e-12 &&
        logAt(bulk[1]) < reached - TOLERANCE));

  // The ratio is unbounded if it still climbs where doubles end: at infinity, at zero, or beside some point.
  const reach = Math.abs(at) < 1e-290 ? 1e100 * TINY : 1e3 * spacing(at);
  const beside = [-1, 1].map(
    (side) => logAt(clamp(at + side * reach, ...support)) - logAt(clamp(at + side * 1e3 * reach, ...support)),
  );
  const climbs = isLimit
    ? reached - logAt(Math.sign(at) * Math.abs(at) ** 0.9) > 1e-5 && Math.abs(at) > 1e100
    : !discrete && beside.some((rise) => rise > 1e-3 && rise < Infinity) && beside.every((rise) => !(rise > 200));
  const grows = reached === Infinity || climbs;

  if (!discrete && !isLimit && !grows) {
    const width = 1e-3 * (Math.abs(at - bulk[1]) + Math.min(Math.abs(at), bulk[2] - bulk[0]));
    probe(minimize((x) => -logAt(x), Math.max(support[0], at - width), Math.min(support[1], at + width), 1e-7));
    const isLevel = (x: number): boolean =>
      x >= support[0] && x <= support[1] && logAt(x) >= reached - 1e-13 * (1 + Math.abs(reached));
    at = isLevel(0) || isLevel(middle(0, Math.sign(at) * 1e-300)) ? 0 : roundest(at, isLevel);
  }
  const proved =
    Math.max(reached, inBulk, beyond < reached + 1e-5 ? beyond : -Infinity) + 1e-13 * (1 + Math.abs(reached));
  return { reached, proved, at: isLimit ? farEnd : Math.abs(at) <= TINY ? 0 : at, grows };
}
