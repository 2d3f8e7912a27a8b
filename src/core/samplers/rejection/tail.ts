// A ziggurat whose tail is drawn by rejection from the user's own proposal.
import { loops } from '../../kernel/loops';
import { views, withColumns } from '../../kernel/memory';
import { substream } from '../../kernel/random';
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

export function zigguratWithTail(table: ZigguratTable, rejection: Rejection): Sampler {
  const [tail, stack] = [new RejectionSampler(rejection), tailStack(table)];
  // The ziggurat leaves these draws infinite. A rejected one tries again in the tail: a fresh row would give the tail less
  // than its probability.
  const ziggurat = new ZigguratSampler(table, new Passes(table, (other) => (other === stack ? Infinity : undefined)));
  return {
    fill(key, count, to) {
      ziggurat.fill(key, count, to);
      const rows: number[] = [];
      for (let row = -1; (row = loops().firstNotFinite(to, row + 1, count)) < count;) rows.push(row);
      withColumns(1, ([drawn]) => {
        tail.fill(substream(key, 0), rows.length, drawn);
        const { doubles } = views();
        rows.forEach((row, i) => (doubles[to / 8 + row] = doubles[drawn / 8 + i]));
      });
    },
    takeCounts: () => ({ ...ziggurat.takeCounts(), trials: tail.takeCounts().trials }),
  };
}
