// The keyboard's way to do what the pointer does on a plot.
import type { Chart } from 'chart.js';

const MOVES: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const ZOOMS: Record<string, number> = { '+': 1.3, '=': 1.3, '-': 0.7 };
const STEP_PX = 6;

export const KEY_HINT = 'Arrow keys move a cursor; on a ziggurat, + and - zoom, and 0 goes back.';

/** Returns where the cursor is after this key, or undefined if the key means nothing here. */
export function pressKey(
  chart: Chart,
  { key, shiftKey }: KeyboardEvent,
  cursor: [number, number] | undefined,
  zoomable?: boolean,
): [number, number] | undefined {
  const { left, right, top, bottom } = chart.chartArea;
  const [x, y] = cursor ?? [(left + right) / 2, (top + 3 * bottom) / 4];
  if (zoomable && key in ZOOMS) chart.zoom({ x: ZOOMS[key], y: ZOOMS[key], focalPoint: { x, y } }, 'none');
  else if (zoomable && key === '0') chart.resetZoom('none');
  else if (!(key in MOVES)) return undefined;
  const [dx, dy] = (MOVES[key] ?? [0, 0]).map((move) => move * (shiftKey ? 1 : STEP_PX));
  return [Math.min(right, Math.max(left, x + dx)), Math.min(bottom, Math.max(top, y + dy))];
}
