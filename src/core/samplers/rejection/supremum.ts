// The supremum of a ratio, by branch and bound: the box with the highest interval bound is halved until that bound is
// within TOLERANCE of a value that was seen.
import TinyQueue from 'tinyqueue';
import { Encloser } from '../../formula/enclose';
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { argumentsOf, call, nodesOf, substitute, variable } from '../../functions/tree';
import { logSize } from '../../intervals/enclosure';
import { halves, sidesOf } from '../../laws/derived/envelope';
import { clamp, middle, roundest, spacing, TINY } from '../../numerics/doubles';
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
  // At a huge x, the phases of two sines are no longer in step.
  const size = Math.max(1, -bulk[0], bulk[2]);
  const horizon = nodesOf(ratio).some((node) => argumentsOf(node, 'sin') ?? argumentsOf(node, 'cos'))
    ? Math.max(size, Math.min(1e7 * size, 1e9))
    : Infinity;
  const isReliable = (x: number, log: number): boolean =>
    Math.abs(x) <= horizon &&
    (log === Infinity || evaluator.roundingError() <= 1e-7 * Math.max(1, Math.abs(log))) &&
    (Math.abs(x) <= size || !evaluator.cancels());
  const probe = (x: number): void => {
    const log = logAt(x);
    if (!(log > reached + 1e-13) || !isReliable(x, log)) return;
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
  const withinBulk = reached;
  const beyond = search(
    [
      [support[0], bulk[0]],
      [bulk[2], support[1]],
    ],
    SPLITS.beyond,
  );
  // A ladder out to each infinite end shows a ratio that is still climbing where it can last be evaluated.
  const ladders = [-1, 1].map((side, i) => {
    const rungs = Number.isFinite(support[i])
      ? []
      : Array.from({ length: 1023 }, (_, k) => side * Math.ceil(size) * 2 ** k).filter(Number.isFinite);
    rungs.forEach(probe);
    return rungs
      .map((x) => ({ x, log: logAt(x) }))
      .filter(({ x, log }) => logAt(x) < Infinity && (log === -Infinity || isReliable(x, log)));
  });
  const ladder = ladders[at > 0 ? 1 : 0];
  const last = ladder.at(-1);
  const isOutermost = last !== undefined && Math.abs(at) >= size && Math.abs(at) > Math.abs(last.x) / 100;
  const isLimit =
    isOutermost || (last !== undefined && last.log > reached - 1e-12 && logAt(bulk[1]) < reached - TOLERANCE);
  const furtherIn = Math.max(
    Math.abs(at) > 1000 * size ? withinBulk : logAt(at / 1000),
    ...ladder.filter(({ x }) => Math.abs(x) < Math.abs(at) / 1000).map(({ log }) => log),
  );
  const farEnd = support[at > 0 ? 1 : 0];

  // The ratio is unbounded if it still climbs where doubles end: at infinity, at zero, or beside some point.
  const reach = Math.abs(at) < 1e-290 ? 1e100 * TINY : 1e3 * spacing(at);
  const beside = [-1, 1].map(
    (side) => logAt(clamp(at + side * reach, ...support)) - logAt(clamp(at + side * 1e3 * reach, ...support)),
  );
  const climbsBeside =
    !discrete && beside.some((rise) => rise > 1e-3 && rise < Infinity) && beside.every((rise) => !(rise > 200));
  const climbs = isLimit ? isOutermost && reached - furtherIn > 1e-3 : climbsBeside;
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
