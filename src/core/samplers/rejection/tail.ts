// A ziggurat whose tail is drawn by rejection from the user's own proposal.
import type { Sampler } from '../../kernel/sampler';
import { Passes } from '../ziggurat/pass';
import { ZigguratSampler } from '../ziggurat/sampler';
import { cornerX, type Stack } from '../ziggurat/stack';
import type { ZigguratTable } from '../ziggurat/table';
import { RejectionSampler } from './sampler';
import type { Rejection } from './setup';

/** The right tail, or the left if the density rises to its right end. */
const tailStack = ({ stacks }: ZigguratTable): Stack =>
  stacks[stacks.length - 1].direction > 0 ? stacks[stacks.length - 1] : stacks[0];

/** Where that tail starts, and the interval that it covers. */
export function tailOfTable(table: ZigguratTable): { edge: number; interval: [number, number] } {
  const stack = tailStack(table);
  const edge = cornerX(stack, stack.widths[stack.widths.length - 1]);
  return { edge, interval: [Math.min(edge, stack.piece.end), Math.max(edge, stack.piece.end)] };
}

/** Tails are rare, so their proposals are made a few at a time. */
const TAIL_BATCH = 32;

export function zigguratWithTail(table: ZigguratTable, rejection: Rejection): Sampler {
  const [tail, stack] = [new RejectionSampler(rejection, TAIL_BATCH), tailStack(table)];
  // A rejected tail draw tries again in the tail. A fresh row would give the tail less than its probability.
  const ziggurat = new ZigguratSampler(
    table,
    new Passes(table, (other) => (other === stack ? tail.next() : undefined)),
  );
  return {
    draw(key, count) {
      tail.restart({ ...key, stream: key.stream + 2 });
      return ziggurat.draw(key, count);
    },
    takeCounts: () => ({ ...ziggurat.takeCounts(), trials: tail.takeCounts().trials }),
  };
}
