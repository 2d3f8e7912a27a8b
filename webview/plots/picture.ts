// A card as a picture of its own: its title, its legends and its plots, each where it stands on the page.
import { cssColour } from '../theme';

export const PICTURE_SCALE = 3;
const MARGIN = 12;

/** Word by word, since the text may run over several lines. */
function paintText(context: CanvasRenderingContext2D, element: Element): void {
  const { color, fontWeight, fontSize, fontFamily } = getComputedStyle(element);
  Object.assign(context, { fillStyle: color, font: `${fontWeight} ${fontSize} ${fontFamily}`, textBaseline: 'middle' });
  const [range, texts] = [document.createRange(), document.createTreeWalker(element, NodeFilter.SHOW_TEXT)];
  while (texts.nextNode())
    for (const { 0: word, index } of (texts.currentNode.textContent ?? '').matchAll(/[^\s-]+-?|-/g)) {
      range.setStart(texts.currentNode, index);
      range.setEnd(texts.currentNode, index + word.length);
      const { left, top, height } = range.getBoundingClientRect();
      context.fillText(word, left, top + height / 2);
    }
}

/** The style sheet cuts a swatch's shape from its box, and this follows it. */
function paintSwatch(context: CanvasRenderingContext2D, swatch: Element): void {
  const { left, top, width, height } = swatch.getBoundingClientRect();
  const style = getComputedStyle(swatch);
  const corners = [...style.clipPath.matchAll(/([\d.]+)(?:%|px) ([\d.]+)(?:%|px)/g)];
  context.beginPath();
  for (const [, x, y] of corners) context.lineTo(left + (width * Number(x)) / 100, top + (height * Number(y)) / 100);
  const [dash, period] = swatch.matches('.dotted') ? [2, 4] : [4, 6];
  if (swatch.matches('.dashed, .dotted'))
    for (let x = 0; x < width; x += period) context.rect(left + x, top, dash, height);
  else if (corners.length === 0) context.roundRect(left, top, width, height, swatch.matches('.dot') ? width / 2 : 0);
  Object.assign(context, { fillStyle: style.getPropertyValue('--tone'), globalAlpha: Number(style.opacity) });
  context.fill();
  context.globalAlpha = 1;
}

/** The PNG, in base 64. */
export function pictureOf(card: Element): string {
  const parts = [...card.querySelectorAll('.heading > h2, .legend > span, .swatch:is(.legend *), canvas')];
  const boxes = parts.map((part) => part.getBoundingClientRect());
  const [left, top] = (['left', 'top'] as const).map((side) => Math.min(...boxes.map((box) => box[side])) - MARGIN);
  const [right, bottom] = (['right', 'bottom'] as const).map(
    (side) => Math.max(...boxes.map((box) => box[side])) + MARGIN,
  );
  const canvas = document.createElement('canvas');
  [canvas.width, canvas.height] = [PICTURE_SCALE * (right - left), PICTURE_SCALE * (bottom - top)];
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.fillStyle = cssColour('paper');
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.scale(PICTURE_SCALE, PICTURE_SCALE);
  context.translate(-left, -top);
  parts.forEach((part, i) => {
    if (part instanceof HTMLCanvasElement)
      context.drawImage(part, boxes[i].left, boxes[i].top, boxes[i].width, boxes[i].height);
    else if (part.matches('.swatch')) paintSwatch(context, part);
    else paintText(context, part);
  });
  return canvas.toDataURL('image/png').split(',')[1];
}
