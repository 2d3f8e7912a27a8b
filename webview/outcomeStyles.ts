import type { Marker } from './plots/painter';
import type { Colour } from './theme';

interface Style {
  label: string;
  colour: Colour;
  marker: Marker;
}

const STYLES: Record<string, Style> = {
  fast: { label: 'fast accept', colour: 'blue', marker: 'dot' },
  wedgeAccepted: { label: 'wedge, accepted', colour: 'green', marker: 'triangle' },
  wedgeRejected: { label: 'wedge, rejected', colour: 'red', marker: 'cross' },
  base: { label: 'base rectangle', colour: 'purple', marker: 'square' },
  tail: { label: 'tail', colour: 'yellow', marker: 'diamond' },
  accepted: { label: 'accepted', colour: 'green', marker: 'dot' },
  diverged: { label: 'diverged', colour: 'purple', marker: 'triangle' },
  rejected: { label: 'rejected', colour: 'red', marker: 'cross' },
};

/** One colour and one marker for each outcome, wherever it is shown. One that is not listed goes by its own name. */
export const styleOf = (outcome: string): Style => STYLES[outcome] ?? { label: outcome, colour: 'blue', marker: 'dot' };
