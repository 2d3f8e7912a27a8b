import { h } from '../dom';
import { term } from '../terms';
import type { Colour } from '../theme';
import type { Marker } from './painter';

export type Key = Marker | 'area' | 'band' | 'line' | 'dashed' | 'dotted';
export type Entry = readonly [key: Key, colour: Colour, text: string];

export const swatch = (key: Key, colour: Colour): HTMLElement =>
  h('span', { class: `swatch ${key} ${colour}`, 'aria-hidden': 'true' });

export const legend = (...entries: (Entry | false | undefined)[]): HTMLElement =>
  h(
    'div',
    { class: 'legend' },
    ...entries.map((entry) => entry && h('span', {}, swatch(entry[0], entry[1]), term(entry[2]))),
  );
