// Where each summand in a joint formula has its mass. The envelope of the whole formula need not show a narrow summand,
// since that hardly changes the share of draws accepted. Its own envelope does.
import { where, ZERO } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { fold, namesIn } from '../../functions/tree';
import { logSum } from '../../numerics/doubles';
import { jointEnvelope, type JointFormula } from './jointEnvelope';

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

/** For each summand with mass, a range of each variable. */
export function summandRangesOf(g: JointFormula): [number, number][][] {
  const summands = summandsOf(g.expression);
  return summands.flatMap((expression) => {
    const used = namesIn(expression);
    const names = g.names.filter((name) => used.has(name));
    if (!names.length) return [];
    const supports = g.supports.filter((_, axis) => used.has(g.names[axis]));
    const { boxes } = jointEnvelope({ ...g, expression, names, supports }, MOST_WORK / summands.length);
    const logArea = logSum(boxes.map((box) => box.logArea));
    const main = boxes.filter((box) => box.logArea > logArea + LOG_MAIN);
    const rangeOf = (name: string, axis: number): [number, number] => {
      const ends = used.has(name)
        ? main.flatMap(({ ranges }) => ranges[names.indexOf(name)]).sort((a, b) => a - b)
        : [];
      const [from, to] = [ends[0], ends[ends.length - 1]];
      return Math.max(-from, to) < FARTHEST ? [from, to] : g.supports[axis];
    };
    return [g.names.map(rangeOf)];
  });
}
