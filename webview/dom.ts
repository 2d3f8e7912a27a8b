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

/** A small button that acts on a table or a plot. */
export const tool = (text: string, label: string, click: () => void): HTMLElement =>
  h('button', { 'aria-label': label, title: label, click }, text);

export const note = (...children: Child[]): HTMLElement => h('p', { class: 'note' }, ...children);
export const card = (title: string, ...children: Child[]): HTMLElement =>
  h('section', { class: 'card' }, h('h2', {}, title), ...children);
export const cards = (...children: Child[]): HTMLElement => h('div', { class: 'cards' }, ...children);
