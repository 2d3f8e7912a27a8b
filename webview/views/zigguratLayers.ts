// How the rectangles of a ziggurat are painted.
import { formatCount } from '../../src/core/base/format';
import type { Curve } from '../../src/core/pictures/frame';
import { thinRuns, type Rectangle } from '../layers';
import type { Painter } from '../plots/painter';

export const outlineOf = (painter: Painter, { origin, outer, top, bottom }: Rectangle, path?: Path2D): Path2D =>
  painter.box(origin, bottom, outer, top, path);

/** One thin layer between two others is seen as a layer. Several would look like one that is too large. */
const mergedRuns = (painter: Painter, rectangles: Rectangle[]): Rectangle[][] =>
  thinRuns(rectangles, (y) => painter.y(y)).filter((run) => run.length > 1);

/** Every point gets the colour of the outcome that a pass landing there has. */
export function paintZiggurat(painter: Painter, rectangles: Rectangle[], curve: Curve, tint: number): void {
  const [layers, cores, bases, borders, hatched] = Array.from({ length: 5 }, () => new Path2D());
  const merged = new Set(mergedRuns(painter, rectangles).flat());
  for (const rectangle of rectangles) {
    const { origin, inner, top, bottom, row } = rectangle;
    outlineOf(painter, rectangle, row ? layers : bases);
    if (row) painter.box(origin, bottom, inner, top, cores);
    outlineOf(painter, rectangle, merged.has(rectangle) ? hatched : borders);
  }
  const underCurve = painter.under(curve);
  painter.cover(underCurve, 'yellow', 1.4 * tint);
  painter.cover(layers, 'red', 1.4 * tint);
  painter.within(underCurve, () => painter.cover(layers, 'green', 1.4 * tint));
  painter.cover(cores, 'blue', tint);
  painter.cover(bases, 'purple', tint);
  painter.hatch(hatched);
  painter.stroke(borders, 'ink', 0.6, 0.55);
}

/** One label tells of all the hatched layers. It points to the middle of the longest run that is in view. */
export function labelThinLayers(painter: Painter, rectangles: Rectangle[], curve: Curve): void {
  const runs = mergedRuns(painter, rectangles);
  const inView = runs.map((run) => run.filter(({ inner, top }) => painter.isInView(inner, top)));
  const longest = inView.reduce((most, run) => (run.length >= most.length ? run : most), []);
  if (longest.length === 0) return;
  const { inner, top } = longest[longest.length >> 1];
  const count = `${formatCount(runs.flat().length)} thin`;
  const wordings = [
    [`hatched: ${count} layers,`, 'each as large as any other'],
    [`${count} layers`],
    [count, 'layers'],
  ];
  painter.callout(inner, top, wordings, [...curve, ...rectangles.map((each): Curve[number] => [each.outer, each.top])]);
}
