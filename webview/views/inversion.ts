import { formatNumber } from '../../src/core/base/format';
import { LINEAR } from '../../src/core/pictures/axis';
import type { InversionPicture } from '../../src/core/pictures/inversion';
import { card, note } from '../dom';
import { legend } from '../plots/legend';
import { Plot } from '../plots/plot';
import { Stepper } from './stepper';

const SHOWN_AT_FIRST = 16;

export function inversionView({ x, cdf, carried }: InversionPicture, name: string): HTMLElement {
  const stepper = new Stepper(
    carried,
    ({ u, x: at }) =>
      `Take u = ${formatNumber(u, 4)}. The CDF first reaches that height at ${name} = ${formatNumber(at, 5)}, which is the draw.`,
    'draw',
  );
  const diagram = new Plot({
    label: `The CDF of ${name}, with uniform numbers carried across to it and down to the axis`,
    x: { ...x, title: name },
    y: { scale: LINEAR, from: 0, to: 1.02, title: `u = F(${name})` },
    lines: [{ points: cdf, colour: 'ink', width: 2 }],
    size: 'medium',
    zoomable: true,
    below(painter) {
      const { current, shown } = stepper;
      const route = (draw: (typeof carried)[number]): Path2D =>
        painter.line([
          [-Infinity, draw.u],
          [draw.x, draw.u],
          [draw.x, 0],
        ]);
      const drawn = shown.length ? shown : carried.slice(0, SHOWN_AT_FIRST);
      for (const draw of drawn) painter.stroke(route(draw), 'blue', 1, stepper.scatter ? 0.3 : 0.7);
      for (const draw of drawn) painter.marker(draw.x, draw.u, 'dot', 'blue');
      if (!current) return;
      painter.stroke(route(current), 'green', 2.5);
      painter.spotlight(current.x, current.u, 'dot', 'green');
    },
  });
  return card(
    ['Inversion', stepper.buttons(diagram, (draw) => [draw.x, draw.u])],
    diagram.element,
    legend(['line', 'ink', 'CDF'], ['line', 'blue', 'a uniform, carried across and down']),
    note('Draws crowd where the CDF is steep, and none falls where it is flat.'),
    stepper.sentence,
  );
}
