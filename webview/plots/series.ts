import type { Colour } from '../theme';
import type { Marker } from './painter';

/** Curves that share a plot differ in their markers too, so that colour alone does not tell them apart. */
export const SERIES: { colour: Colour; marker: Marker }[] = [
  { colour: 'blue', marker: 'dot' },
  { colour: 'green', marker: 'triangle' },
  { colour: 'yellow', marker: 'diamond' },
  { colour: 'red', marker: 'cross' },
  { colour: 'purple', marker: 'square' },
  { colour: 'ink', marker: 'dot' },
];
