// The controls of the method, and the settings that are folded away.
import { randomSeed } from '../src/core/kernel/blocks';
import type { AxesChoice } from '../src/core/pictures/frame';
import { h, type Child } from './dom';
import { typesetTick } from './plots/ticks';
import type { Lab } from './tab';
import { dropdown, quietButton, textField } from './widgets';

const LAYERS = [2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096];
const DRAWS = [1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
const AXES: [AxesChoice, string][] = [
  ['auto', 'Automatic'],
  ['linear', 'Linear'],
  ['log', 'Log'],
  ['loglog', 'Log-log'],
];

const counts = (usual: number[], current: number): [number, string][] =>
  [...new Set([...usual, current])].sort((a, b) => a - b).map((count) => [count, typesetTick(count)]);

const BINS: [number | undefined, string][] = [
  [undefined, 'Automatic'],
  ...[10, 20, 40, 80, 160].map((bins): [number, string] => [bins, String(bins)]),
];

/** It acts on the lab's own draws, so it is hidden while the user's are shown. */
const own = (...children: Child[]): HTMLElement => h('span', { class: 'group own-draws' }, ...children);

export const methodControls = ({ report: { run, methods, methodsDraw }, change }: Lab): HTMLElement =>
  own(
    methods.length > 1 &&
      dropdown(
        methodsDraw ? `Method for ${methodsDraw}` : 'Method',
        methods.map(({ name, label }) => [name, label]),
        run.method ?? methods[0].name,
        (method) => change({ method }),
      ),
    run.layers !== undefined &&
      !methodsDraw &&
      dropdown('Layers', counts(LAYERS, run.layers), run.layers, (layers) => change({ layers })),
  );

export function settings({ report: { run, variables }, controls, change }: Lab): Child[] {
  const setSeed = (text: string): boolean => {
    const isSeed = /^\d{1,15}$/.test(text.trim());
    if (isSeed) change({ seed: Number(text) });
    return isSeed;
  };
  const hasBins = run.histogram.bins.length > 0;
  return [
    variables.length > 1 &&
      dropdown(
        'Variable',
        variables.map((name) => [name, name]),
        run.variable,
        (variable) => change({ variable }),
      ),
    dropdown('Axes', AXES, controls.axes ?? 'auto', (axes) => change({ axes })),
    hasBins && dropdown('Bins', BINS, controls.bins, (bins) => change({ bins })),
    own(
      dropdown(
        'Heights',
        [
          [false, hasBins ? 'Density' : 'Probability'],
          [true, 'Counts'],
        ],
        controls.counts ?? false,
        (inCounts) => change({ counts: inCounts }),
      ),
      dropdown('Draws', counts(DRAWS, controls.draws), controls.draws, (draws) => change({ draws })),
      textField('Seed', String(controls.seed), 7, setSeed),
      quietButton('New seed', () => change({ seed: randomSeed() })),
    ),
  ];
}

/** All that the two rows show. While it stays the same, they are left alone, and an open list stays open. */
export function choicesOf({ report, controls }: Lab): Record<'method' | 'settings', string> {
  const { run, methods, methodsDraw, variables } = report;
  const { draws, seed, axes, bins } = controls;
  return {
    method: JSON.stringify([run.method, run.layers, methods, methodsDraw]),
    settings: JSON.stringify([run.variable, variables, run.histogram.bins.length > 0, draws, seed, axes, bins]),
  };
}
