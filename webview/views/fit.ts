import type { FitPicture } from '../../src/core/reports/members';
import { card } from '../dom';
import { spanAxis } from '../plots/heights';
import { legend } from '../plots/legend';
import { plot } from '../plots/plot';

export function fitView({ variable, quantiles }: FitPicture): HTMLElement {
  const axis = spanAxis(undefined, quantiles.flat());
  const diagram = plot({
    label: `Q–Q plot: the data of ${variable} in order, against the quantiles of the fitted law`,
    size: 'medium',
    x: { ...axis, title: 'quantile of the fitted law' },
    y: { ...axis, title: 'data' },
    lines: [{ points: [axis.from, axis.to].map((x) => [x, x]), colour: 'ink', width: 1 }],
    above: (painter) => painter.dots(quantiles, 'blue', 2.5),
  });
  return card(
    `Q–Q plot of the fit of ${variable}`,
    legend(['dot', 'blue', 'data'], ['line', 'ink', 'a perfect fit']),
    diagram,
  );
}
