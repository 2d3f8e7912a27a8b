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

export function fill(element: HTMLElement, ...children: Child[]): HTMLElement {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

function mathElement(node: MathNode): Element {
  const element = document.createElementNS('http://www.w3.org/1998/Math/MathML', node.tag);
  if ('text' in node) element.textContent = node.text;
  else element.append(...node.children.map(mathElement));
  return element;
}

export const math = (node: MathNode): Element => mathElement({ tag: 'math', children: [node] });

/** The first cell of each row heads it. */
export function table(columns: Child[], rows: Child[][], className = ''): HTMLElement {
  const head = h('tr', {}, ...columns.map((column) => h('th', { scope: 'col' }, column)));
  const body = rows.map((cells) =>
    h('tr', {}, ...cells.map((cell, i) => (i ? h('td', {}, cell) : h('th', { scope: 'row' }, cell)))),
  );
  return h(
    'div',
    { class: 'scrolls' },
    h('table', { class: className }, h('thead', {}, head), h('tbody', {}, ...body)),
  );
}

export const note = (...children: Child[]): HTMLElement => h('p', { class: 'note' }, ...children);
export const card = (title: string, ...children: Child[]): HTMLElement =>
  h('section', { class: 'card' }, h('h2', {}, title), ...children);
export const cards = (...children: Child[]): HTMLElement => h('div', { class: 'cards' }, ...children);
