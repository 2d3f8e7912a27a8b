// The function, with the input's law standing on its horizontal axis and the output's on its upright one.
import { positionOf, valueAt, type Axis } from '../../src/core/pictures/axis';
import type { Curve } from '../../src/core/pictures/frame';
import type { Outline } from '../../src/core/pictures/outline';
import type { TransformPicture } from '../../src/core/pictures/transform';
import { card, note } from '../dom';
import { legend } from '../plots/legend';
import { bulkHeights, heightsOf } from '../plots/outline';
import type { Painter } from '../plots/painter';
import { plot } from '../plots/plot';
import type { Colour } from '../theme';

/** The margins that hold the two laws, as a share of the axes. */
const MARGIN = 0.3;

function along({ scale, from, to }: Axis, share: number): number {
  const start = positionOf(scale, from);
  return valueAt(scale, start + share * (positionOf(scale, to) - start));
}

/** `place` turns a value and a height across the other axis into a point of the plot. */
function paintLaw(
  painter: Painter,
  law: Outline,
  across: Axis,
  colour: Colour,
  place: (value: number, height: number) => [number, number],
): void {
  const most = Math.max(...bulkHeights(heightsOf(law)), ...law.stems.map(({ mass }) => mass));
  const point = (value: number, height: number): [number, number] =>
    place(value, along(across, MARGIN * (Math.min(0.95, (0.7 * height) / most) - 1)));
  const points: Curve = law.curve.map(([value, height]) => point(value, height));
  if (points.length)
    painter.fill(
      painter.line([point(law.curve[0][0], 0), ...points, point(law.curve[points.length - 1][0], 0)]),
      colour,
      0.55,
    );
  for (const { at, mass } of law.stems) {
    painter.stroke(painter.line([point(at, 0), point(at, mass)]), colour, 2);
    painter.marker(...point(at, mass), 'dot', colour, 3.5);
  }
}

export function transformView({ inputName, x, y, input, graph, output }: TransformPicture, name: string): HTMLElement {
  const diagram = plot({
    label: `${name} as a function of ${inputName}, with the law of each along its axis`,
    x: { ...x, from: along(x, -MARGIN), ticksFrom: x.from, title: inputName },
    y: { ...y, from: along(y, -MARGIN), ticksFrom: y.from, title: name },
    below(painter) {
      paintLaw(painter, input, y, 'green', (value, height) => [value, height]);
      paintLaw(painter, output, x, 'blue', (value, height) => [height, value]);
      const inner = painter.box(x.from, y.from, x.to, y.to);
      painter.stroke(inner, 'muted', 1, 0.5);
      painter.within(inner, () =>
        painter.stroke(painter.line(graph.filter(([, value]) => !Number.isNaN(value))), 'ink', 2),
      );
    },
  });
  const keys = legend(
    ['area', 'green', `law of ${inputName}`],
    ['line', 'ink', 'the function'],
    ['area', 'blue', `law of ${name}`],
  );
  return card(
    `From ${inputName} to ${name}`,
    keys,
    diagram,
    note('Mass piles up where the function is shallow, and a flat part makes an atom.'),
  );
}
