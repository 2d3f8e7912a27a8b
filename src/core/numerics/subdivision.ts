// Best-first subdivision of intervals, as in branch and bound.
import TinyQueue from 'tinyqueue';
import { clamp, HUGE, middle, middleInteger, TINY } from './doubles';

/** The halves of an interval of reals or of whole numbers, or nothing if it cannot be halved. */
export function halves(from: number, to: number, discrete: boolean): [number, number][] {
  const cut = discrete ? middleInteger(from, to) : middle(from, to);
  if (discrete ? !(cut >= from && cut < to) : !(cut > from && cut < to)) return [];
  return [[from, cut], [discrete ? cut + 1 : cut, to]]; // prettier-ignore
}

/** A support cut at zero and at the limits of doubles. */
export function sidesOf([from, to]: [number, number], discrete: boolean): [number, number][] {
  const sides: [number, number][] = [[-HUGE, discrete ? -1 : -TINY], [discrete ? 0 : TINY, HUGE]]; // prettier-ignore
  return sides
    .flatMap(([a, b]) => (from <= b && to >= a ? [[clamp(from, a, b), clamp(to, a, b)] as [number, number]] : []))
    .filter(([a, b]) => discrete || a < b);
}

interface Strategy<Box> {
  /** Negative if `a` is to be split before `b`. */
  order(a: Box, b: Box): number;
  /** The boxes that take this one's place: none if it is finished with. */
  split(box: Box): Box[];
  isDone(next: Box, splits: number, open: readonly Box[]): boolean;
}

/** Splits the first box in order, again and again. Returns the boxes that are left, with the next in order first. */
export function splitBestFirst<Box>(boxes: Box[], { order, split, isDone }: Strategy<Box>): Box[] {
  const open = new TinyQueue<Box>([], order);
  for (const box of boxes) open.push(box);
  for (let splits = 0; open.length > 0 && !isDone(open.data[0], splits, open.data); splits++)
    for (const part of split(open.pop() as Box)) open.push(part);
  return open.data;
}
