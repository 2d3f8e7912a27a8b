// Why a method of variance reduction helps.
import type { Estimate } from '../../../src/core/estimation/estimate';
import { evenPoints } from '../../../src/core/numerics/doubles';
import { LINEAR } from '../../../src/core/pictures/axis';
import type { Curve } from '../../../src/core/pictures/frame';
import type { EstimatorPicture } from '../../../src/core/reports/estimate/pictures';
import { card, h, note } from '../../dom';
import { capitalised } from '../../notices';
import { heightAxis, spanAxis } from '../../plots/heights';
import { legend } from '../../plots/legend';
import type { Painter } from '../../plots/painter';
import { plot } from '../../plots/plot';
import type { Colour } from '../../theme';

type Picture<Kind> = EstimatorPicture & { kind: Kind };

const REASONS: Partial<Record<Estimate['method'], string>> = {
  antithetic: 'Each point has a twin across the centre. Where the value rises with the uniforms, their errors cancel.',
  stratified: 'Cut either axis into 64 strata, and each holds one point.',
  sobol: 'Each cell of the 8 × 8 grid holds one point, and so does each of 64 strata on either axis.',
};

function pointsView({ labels, points, independent }: Picture<'points'>, { method }: Estimate): HTMLElement {
  const [x, y] = [0, 1].map((j) => ({
    scale: LINEAR,
    from: 0,
    to: 1,
    ticks: [0, 0.5, 1],
    title: labels[j] ? `uniform of ${labels[j]}` : 'not used',
  }));
  const paintGrid = (painter: Painter): void => {
    const grid = new Path2D();
    for (const at of evenPoints(0, 1, 8)) painter.box(at, at, 1, 1, painter.box(0, 0, at, at, grid));
    painter.stroke(grid, 'muted', 1, 0.25);
  };
  const square = (name: string, own: Curve, colour: Colour): HTMLElement =>
    h(
      'div',
      {},
      legend(['dot', colour, name]),
      plot({
        label: `${name} in the unit square`,
        size: 'half',
        x,
        y,
        below: paintGrid,
        above: (painter) => painter.dots(own, colour, 2.5),
      }),
    );
  return card(
    `${points.length} points in the unit square`,
    h(
      'div',
      { class: 'cards small' },
      square(capitalised(`${method} points`), points, 'blue'),
      square('Independent points', independent, 'yellow'),
    ),
    note(REASONS[method]),
  );
}

function controlView({ label, points, mean }: Picture<'control'>): HTMLElement {
  const y = spanAxis(
    'value',
    points.map(([, value]) => value),
  );
  const diagram = plot({
    label: `The value against the control ${label}, in ${points.length} draws`,
    size: 'half',
    x: spanAxis(label, [mean, ...points.map(([control]) => control)]),
    y,
    lines: [{ points: [y.from, y.to].map((height) => [mean, height]), colour: 'ink', dash: [5, 4], width: 1.3 }],
    above: (painter) => painter.dots(points, 'blue', 1.5),
  });
  return card(
    'The value against its control',
    legend(['dot', 'blue', 'draws'], ['dashed', 'ink', "the control's true mean"]),
    diagram,
    note(
      'The estimate is the height of the best straight line at the true mean. Only the scatter about that line is left as error.',
    ),
  );
}

function proposalView({ label, axis, target, proposal, weights }: Picture<'proposal'>): HTMLElement {
  const densities = plot({
    label: `The target and the proposal of ${label}`,
    size: 'small',
    x: { ...axis, bare: true },
    y: heightAxis(
      'density',
      false,
      [...target, ...proposal].map(([, y]) => y),
    ),
    lines: [
      { points: target, colour: 'ink', width: 2 },
      { points: proposal, colour: 'green', width: 2, dash: [5, 4] },
    ],
  });
  const ratios = plot({
    label: `The weights of ${weights.length} draws from the proposal`,
    size: 'small',
    x: { ...axis, title: label },
    y: {
      ...heightAxis(
        undefined,
        true,
        weights.map(([, w]) => w),
      ),
      title: 'weight',
    },
    above: (painter) => painter.dots(weights, 'blue', 1.5),
  });
  return card(
    'Target, proposal and weights',
    legend(['line', 'ink', 'target'], ['dashed', 'green', 'proposal'], ['dot', 'blue', 'weight of a draw']),
    densities,
    ratios,
  );
}

export function methodView(picture: EstimatorPicture, estimate: Estimate): HTMLElement {
  if (picture.kind === 'points') return pointsView(picture, estimate);
  return picture.kind === 'control' ? controlView(picture) : proposalView(picture);
}
