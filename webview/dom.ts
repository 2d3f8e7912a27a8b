import type { MathNode } from '../src/core/formula/typeset';

export type Child = Node | string | false | undefined;
export type Attributes = Record<string, string | number | boolean | undefined | (() => void)>;

/** An element. A string child is always text, and a function attribute listens for the event of that name. */
export function h(tag: string, attributes: Attributes = {}, ...children: Child[]): HTMLElement {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : String(value));
  }
  return fill(element, ...children);
}

/** A browser would break a line at the minus sign of 1e-8. */
function withNumbersWhole(child: Node | string): Node | string {
  const parts = typeof child === 'string' ? child.split(/([\d.]+e-\d+)/) : [];
  if (parts.length < 2) return child;
  const whole = (textContent: string): Node => Object.assign(h('span', { class: 'unbroken' }), { textContent });
  return h('span', {}, ...parts.map((part, i) => (i % 2 ? whole(part) : part)));
}

export function fill(element: HTMLElement, ...children: Child[]): HTMLElement {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined).map(withNumbersWhole));
  return element;
}

function mathElement(node: MathNode): Element {
  const element = document.createElementNS('http://www.w3.org/1998/Math/MathML', node.tag);
  if ('text' in node) element.textContent = node.text;
  else element.append(...node.children.map(mathElement));
  return element;
}

export const math = (...children: MathNode[]): Element => mathElement({ tag: 'math', children });

const opened = new Set<string>();

/** A line that opens. It stays as the user left it when it is drawn anew under the same `key`. */
export function disclosure(key: string, attributes: Attributes, summary: Child[], ...body: Child[]): HTMLElement {
  const head = h('summary', { 'data-control': key }, ...summary);
  const element = h('details', { ...attributes, open: opened.has(key) }, head, ...body) as HTMLDetailsElement;
  element.addEventListener('toggle', () => (element.open ? opened.add(key) : opened.delete(key)));
  return element;
}

/** A small button that acts on a table or a plot. */
export const tool = (text: string, label: string, click: () => void): HTMLElement =>
  h('button', { 'aria-label': label, title: label, click }, text);

export const note = (...children: Child[]): HTMLElement => h('p', { class: 'note' }, ...children);
/** Controls may stand beside the title. */
export function card(heading: string | [title: string, controls: Child], ...children: Child[]): HTMLElement {
  const [title, controls] = typeof heading === 'string' ? [heading] : heading;
  return h('section', { class: 'card' }, h('div', { class: 'heading' }, h('h2', {}, title), controls), ...children);
}
export const cards = (...children: Child[]): HTMLElement => h('div', { class: 'cards' }, ...children);
