// A chain in motion: over the density of one variable, or over the contours of two.
import type { ChainPicture } from '../../../src/core/pictures/chain';
import type { Move } from '../../../src/core/pictures/chain/moves';
import type { ChainReport } from '../../../src/core/reports/chain/report';
import { card } from '../../dom';
import { heightAxis } from '../../plots/heights';
import { legend } from '../../plots/legend';
import { paintStems } from '../../plots/outline';
import type { Painter } from '../../plots/painter';
import { Plot, type Side } from '../../plots/plot';
import { Stepper } from '../stepper';

function paintBackground(painter: Painter, { target, proposal, contours, states }: ChainPicture): void {
  if (target?.curve.length) painter.cover(painter.under(target.curve), 'blue', 0.15);
  paintStems(painter, proposal?.stems ?? [], 'yellow', 'diamond', 0);
  paintStems(painter, target?.stems ?? [], 'muted');
  painter.dots(states.flat(), 'blue', 1, 0.35);
  painter.stroke(
    contours.reduce((path, piece) => painter.line(piece, path), new Path2D()),
    'ink',
    1,
    0.55,
  );
}

/** The states that the moves led to. In a plane they are joined up. */
function paintPath(painter: Painter, moves: Move[], isPlane: boolean, opacity: number): void {
  const accepted = moves.filter(({ outcome }) => outcome === 'accepted');
  if (isPlane)
    painter.stroke(
      accepted.reduce((all, { path }) => painter.line(path, all), new Path2D()),
      'green',
      1.2,
      opacity,
    );
  painter.dots(
    accepted.map(({ to }) => to),
    'green',
    2,
    opacity,
  );
}

function paintMove(
  painter: Painter,
  { from, to, outcome, rejected, path, shape, intervals }: Move,
  hasLeaps: boolean,
): void {
  const colour = outcome === 'accepted' ? 'green' : 'red';
  painter.fill(painter.line(shape), 'yellow', 0.22);
  painter.stroke(painter.line(shape), 'yellow', 1.3);
  intervals.forEach((interval, i) =>
    painter.stroke(
      painter.line(interval),
      'yellow',
      i + 1 < intervals.length ? 3 : 6,
      i + 1 < intervals.length ? 0.45 : 0.9,
    ),
  );
  painter.stroke(painter.line(path), colour, 2, 1, outcome === 'accepted' ? [] : [4, 3]);
  if (hasLeaps) painter.dots(path, colour, 2.5);
  painter.marker(...from, 'dot', 'ink', 4);
  for (const point of rejected) painter.pointOut(...point, 'cross', 'red');
  if (outcome === 'accepted') painter.pointOut(...to, 'dot', 'green');
}

const SHAPES = {
  randomWalk: 'proposal',
  independence: undefined,
  slice: 'interval',
  gibbs: 'conditional law',
  hamiltonian: undefined,
};

export function movesView(picture: ChainPicture, { kind }: ChainReport): HTMLElement {
  const { names, axes, isWhole, target, proposal, heights, contours, divergences, moves } = picture;
  const stepper = new Stepper(moves, ({ sentence }) => sentence, 'move');
  const [x, y] = axes.map((axis, i): Side => ({ ...axis, title: names[i], whole: isWhole }));
  const diagram = new Plot({
    label: `The first moves of a chain, over ${target ? `the law of ${names[0]}` : `the plane of ${names.join(' and ')}`}`,
    size: target ? 'half' : 'medium',
    zoomable: true,
    x,
    y: y ?? heightAxis(target?.stems.length ? 'probability' : 'density', false, heights),
    lines: [
      { points: proposal?.curve ?? [], colour: 'yellow', width: 1.3 },
      { points: target?.curve ?? [], colour: 'ink', width: 1.3 },
    ],
    below: (painter) => paintBackground(painter, picture),
    above(painter) {
      const { current, soFar } = stepper;
      for (const point of divergences) painter.marker(...point, 'triangle', 'purple', 2);
      paintPath(painter, current ? soFar.slice(0, -1) : moves, !target, current ? 0.55 : 0.9);
      if (current) paintMove(painter, current, kind === 'hamiltonian');
    },
  });
  const shape = isWhole && kind === 'randomWalk' ? undefined : SHAPES[kind];
  return card(
    ['Moves', stepper.player(diagram)],
    diagram.element,
    legend(
      contours.length > 0 && ['line', 'ink', 'contours'],
      ['dot', 'green', 'accepted'],
      kind !== 'gibbs' && ['cross', 'red', 'rejected'],
      proposal ? ['line', 'yellow', 'proposal'] : shape !== undefined && ['area', 'yellow', shape],
      divergences.length > 0 && ['triangle', 'purple', 'diverged'],
    ),
    stepper.sentence,
  );
}
