// Where each summand in a joint formula has its mass. The envelope of the whole formula need not show a narrow summand,
// since that hardly changes the share of draws accepted. Its own envelope does.
import { where, ZERO } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { fold, namesIn } from '../../functions/tree';
import { logSum, sum } from '../../numerics/doubles';
import { jointEnvelope, type JointFormula, type Range } from './jointEnvelope';

/** A budget of some tenths of a second for all their envelopes, in primitives bounded. */
const MOST_WORK = 2e5;
/** A normal density falls this far in five standard deviations. The ends of the next panel see what lies beyond. */
const LOG_MAIN = -12.5;
/** A summand that grows without end has its mass at the limit of doubles, which says nothing of the formula. */
const FARTHEST = 1e100;

/** The terms of the sums that a formula is a sum or product of. A branch, or a side of min or max, counts as a term. */
const summandsOf = (expression: Expression): Expression[] =>
  fold(expression, (node, args: Expression[][]) => {
    if (node.kind !== 'call') return [];
    const inner = [...new Set(args.flat())];
    const [test, yes, no] = node.args;
    if (node.op === 'where') return [where(test, yes, ZERO), where(test, ZERO, no), ...inner];
    if (node.op === '+' || node.op === 'min' || node.op === 'max')
      return [...node.args.filter((arg) => arg.kind === 'call' && arg.op !== '+'), ...inner];
    return node.op === '*' || node.op === '/' || node.op === 'neg' ? inner : [];
  });

interface Summand {
  /** Of each variable. */
  ranges: Range[];
  /** The share of that box which the summand's mass takes up, at the most. It is small for a thin band that lies aslant. */
  fill: number;
}

const volumeOf = (ranges: Range[]): number => ranges.reduce((volume, [from, to]) => volume * (to - from), 1);

export function summandRangesOf(g: JointFormula): Summand[] {
  const summands = summandsOf(g.expression);
  return summands.flatMap((expression) => {
    const used = namesIn(expression);
    const names = g.names.filter((name) => used.has(name));
    if (!names.length) return [];
    const supports = g.supports.filter((_, axis) => used.has(g.names[axis]));
    const { boxes } = jointEnvelope({ ...g, expression, names, supports }, MOST_WORK / summands.length);
    const logArea = logSum(boxes.map((box) => box.logArea));
    const main = boxes.filter((box) => box.logArea > logArea + LOG_MAIN).map(({ ranges }) => ranges);
    if (!main.length) return [];
    const hull = names.map((_, axis): Range => {
      const ends = main.flatMap((ranges) => ranges[axis]).sort((a, b) => a - b);
      return [ends[0], ends[ends.length - 1]];
    });
    const isNear = hull.map(([from, to]) => Math.max(-from, to) < FARTHEST);
    const ranges = g.names.map((name, axis) =>
      isNear[names.indexOf(name)] ? hull[names.indexOf(name)] : g.supports[axis],
    );
    const isMeasured = names.length > 1 && isNear.every(Boolean);
    return [{ ranges, fill: isMeasured ? sum(main.map(volumeOf)) / volumeOf(hull) : 1 }];
  });
}
