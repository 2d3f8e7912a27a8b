import { formatInterval, formatNumber, formatPercent } from '../../src/core/base/format';
import type { TracedPass, ZigguratPicture } from '../../src/core/pictures/ziggurat';
import { OUTCOMES } from '../../src/core/samplers/ziggurat/outcomes';
import { card, fill, h } from '../dom';
import { holds, rectanglesOf, type Rectangle } from '../layers';
import { styleOf } from '../outcomeStyles';
import { heightAxis } from '../plots/heights';
import { legend, type Entry } from '../plots/legend';
import type { Painter } from '../plots/painter';
import { plot, Plot, type PlotSpec } from '../plots/plot';
import { quietButton } from '../widgets';
import { Stepper } from './stepper';
import { labelThinLayers, outlineOf, paintZiggurat } from './zigguratLayers';

const HINT = 'Layers have equal areas. Point, or drag to zoom.';
const short = (x: number): string => formatNumber(x, 4);
const between = (a: number, b: number): string => formatInterval(Math.min(a, b), Math.max(a, b));

function tell(
  { row, x, y, curve, outcome, atPole }: TracedPass,
  layer: Rectangle | undefined,
  g: string,
  name: string,
): string {
  const X = `${name} = ${short(x)}`;
  if (!layer) {
    if (outcome === 'base')
      return `Row ${row} is the bottom. The point fell in the base rectangle, which is all under the curve: accept ${X}.`;
    const where = atPole ? 'above the top layer, beside the pole' : 'in the tail, past the base rectangle';
    return `Row ${row} is the bottom. The point fell ${where}, which is drawn exactly by a slower route: accept ${X}.`;
  }
  if (outcome === 'fast')
    return `Layer ${row}. ${X} lies in ${between(layer.origin, layer.inner)}, where the whole layer is under the curve: accept at once.`;
  const test = `Layer ${row}. ${X} lies in the wedge, ${between(layer.inner, layer.outer)}, so draw a height: ${short(y)}.`;
  return `${test} That is ${outcome === 'wedgeAccepted' ? 'under' : 'over'} ${g}(${name}) = ${short(curve)}: ${outcome === 'wedgeAccepted' ? 'accept' : 'reject, and pick a fresh layer'}.`;
}

function rectangleInWords({ row, origin, inner, outer, top, bottom }: Rectangle, area: number): string {
  const box = `${between(origin, outer)} × ${between(bottom, top)}`;
  if (!row) return `Base rectangle: ${box}, area ${short(Math.abs(outer - origin) * top)}.`;
  return `Layer ${row}: ${box}, area ${short(area)}; ${formatPercent((inner - origin) / (outer - origin))} accepted at once.`;
}

function diagramSpec(picture: ZigguratPicture, name: string, rectangles: Rectangle[], logY = picture.logY): PlotSpec {
  const { x, curve, table } = picture;
  const inView = rectangles.filter(({ outer }) => x.scale.kind !== 'log' || outer >= x.from).map(({ top }) => top);
  const ends = [curve[0][1], curve[curve.length - 1][1]];
  const hasPole = table.pieces.some((piece) => piece.x.length > 0 && piece.x[0] !== piece.origin);
  const lowerLayers = inView
    .toSorted((a, b) => a - b)
    .slice(0, hasPole && !logY ? Math.ceil(0.85 * inView.length) : undefined);
  // On a log axis the base rectangle has no bottom. Where the tail is not the point, a little of it is enough.
  const floor = picture.logY ? Math.max(Math.min(...ends), Math.min(...inView) / 1e4) : Math.min(...inView) / 2;
  const heights = inView.length === 0 ? curve.map(([, y]) => y) : [...lowerLayers, ...(logY ? [floor] : [])];
  return {
    label: `Ziggurat of ${table.layers} layers over the density of ${name}; the Table tab lists their corners`,
    x: { ...x, title: name },
    y: heightAxis(
      `${table.heights}(${name})`,
      logY,
      heights,
      curve.map(([, y]) => y),
    ),
    lines: [{ points: curve, colour: 'ink' }],
    below: (painter) => paintZiggurat(painter, rectangles, curve, 0.42),
    above: (painter) => labelThinLayers(painter, rectangles, picture.curve),
  };
}

const outcomeKeys = (): HTMLElement =>
  legend(...OUTCOMES.map(styleOf).map(({ marker, colour, label }): Entry => [marker, colour, label]));

export function compactZiggurat(picture: ZigguratPicture, name: string): HTMLElement {
  const diagram = plot({ ...diagramSpec(picture, name, rectanglesOf(picture.table)), size: 'half' });
  return card(`Ziggurat, ${picture.table.layers} layers`, diagram, outcomeKeys());
}

/** `light` outlines the layer of one row of the table of corners. */
export function zigguratToLight(
  picture: ZigguratPicture,
  name: string,
  logHeights: boolean | undefined,
): { element: HTMLElement; light(row?: number): void } {
  const rectangles = rectanglesOf(picture.table);
  let lit: Rectangle | undefined;
  const above = (painter: Painter): void => {
    labelThinLayers(painter, rectangles, picture.curve);
    if (!lit) return;
    painter.fill(outlineOf(painter, lit), 'ink', 0.4);
    painter.stroke(outlineOf(painter, lit), 'ink', 2);
  };
  const diagram = new Plot({ ...diagramSpec(picture, name, rectangles, logHeights), size: 'half', above });
  return {
    element: diagram.element,
    light(row) {
      lit = rectangles[row ?? -1];
      diagram.repaint();
    },
  };
}

export function zigguratView(
  picture: ZigguratPicture,
  name: string,
  logHeights: boolean | undefined,
  setLogHeights: (isLog: boolean | undefined) => void,
): HTMLElement {
  const { curve, table, passes } = picture;
  const rectangles = rectanglesOf(table);
  const layerOf = ({ row }: TracedPass): Rectangle | undefined => rectangles.find((rectangle) => rectangle.row === row);
  const stepper = new Stepper(passes, (pass) => tell(pass, layerOf(pass), table.heights, name));
  const readout = h('p', { class: 'note live', 'aria-live': 'polite' }, HINT);
  let hovered: Rectangle | undefined;

  const diagram = new Plot({
    ...diagramSpec(picture, name, rectangles, logHeights),
    size: 'medium',
    zoomable: true,
    below: (painter) => paintZiggurat(painter, rectangles, curve, stepper.scatter ? 0.16 : 0.42),
    above(painter) {
      const { current } = stepper;
      const stepped =
        current && (layerOf(current) ?? rectangles.find((each) => !each.row && holds(each, current.x, current.y)));
      for (const rectangle of [hovered, stepped])
        if (rectangle) painter.stroke(outlineOf(painter, rectangle), 'ink', 2);
      for (const pass of stepper.shown)
        painter.marker(pass.x, pass.y, styleOf(pass.outcome).marker, styleOf(pass.outcome).colour);
      labelThinLayers(painter, rectangles, picture.curve);
      if (current)
        painter.spotlight(current.x, current.y, styleOf(current.outcome).marker, styleOf(current.outcome).colour);
    },
    hover(point) {
      hovered = point && rectangles.find((rectangle) => holds(rectangle, ...point));
      fill(readout, hovered ? rectangleInWords(hovered, table.area) : HINT);
    },
  });
  const isLog = logHeights ?? picture.logY;
  const toggle = (): void => setLogHeights(isLog === picture.logY ? !isLog : undefined);
  const scale = quietButton(isLog ? 'Linear heights' : 'Log heights', toggle, { 'data-control': 'heights' });
  const buttons = stepper.buttons(diagram, ({ x, y }) => [x, y], scale);
  return card([`Ziggurat, ${table.layers} layers`, buttons], diagram.element, readout, stepper.sentence);
}
