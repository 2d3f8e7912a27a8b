// The row of controls. It is rebuilt only when its choices change, so that a slider is not lost in mid-drag.
import { formatNumber } from '../src/core/base/format';
import { randomSeed } from '../src/core/kernel/blocks';
import type { ParamValue } from '../src/core/language/resolve';
import type { AxesChoice } from '../src/core/pictures/frame';
import { fill, h } from './dom';
import { typesetTick } from './plots/ticks';
import type { Lab } from './tab';
import { button, dropdown, slider, textField } from './widgets';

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

function settings({ report: { run, methods, methodsDraw, variables }, controls, change }: Lab): HTMLElement[] {
  const setSeed = (text: string): boolean => {
    const isSeed = /^\d{1,15}$/.test(text.trim());
    if (isSeed) change({ seed: Number(text) });
    return isSeed;
  };
  return [
    variables.length > 1 &&
      dropdown(
        'Variable',
        variables.map((name) => [name, name]),
        run.variable,
        (variable) => change({ variable }),
      ),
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
    dropdown('Draws', counts(DRAWS, controls.draws), controls.draws, (draws) => change({ draws })),
    dropdown('Axes', AXES, controls.axes ?? 'auto', (axes) => change({ axes })),
    h(
      'span',
      { class: 'field' },
      textField('Seed', String(controls.seed), 7, setSeed),
      button('↻', () => change({ seed: randomSeed() }), {
        appearance: 'icon',
        'aria-label': 'New seed',
        title: 'New seed',
        'data-control': 'New seed',
      }),
    ),
  ].filter((element) => element !== false);
}

/** The change that moves one param's slider. */
export function sliding({ controls, report }: Lab, name: string, value: number): Partial<Lab['controls']> {
  const written = report.params.find((param) => param.name === name)?.written ?? value;
  return { sliders: [...controls.sliders.filter((other) => other.name !== name), { name, value, written }] };
}

function paramSlider({ name, value, range }: ParamValue, lab: () => Lab): HTMLElement | undefined {
  if (!range?.every(Number.isFinite)) return undefined;
  const move = (moved: number): void => lab().change(sliding(lab(), name, moved));
  const element = slider(name, range, value, formatNumber, move, lab().report.wholeParams.includes(name));
  if (lab().report.tunable.includes(name))
    element.append(button('Tune', () => lab().tune(name), { 'aria-label': `Tune ${name}` }));
  return element;
}

export class ControlBar {
  private readonly rows = [h('div', { class: 'controls' }), h('div', { class: 'controls' })];
  private readonly signatures = ['', ''];
  readonly element = h('div', {}, ...this.rows);

  update(lab: () => Lab): void {
    const { report, controls } = lab();
    const { run, params, methods, variables, tunable, wholeParams } = report;
    this.rebuild(
      0,
      [run.variable, run.method, run.layers, methods, variables, controls.draws, controls.seed, controls.axes],
      () => settings(lab()),
    );
    this.rebuild(1, [params.map(({ name, written, range }) => [name, written, range]), tunable, wholeParams], () =>
      params.map((param) => paramSlider(param, lab)),
    );
  }

  /** For when a slider was moved by something other than the user's hand. */
  forgetSliders(): void {
    this.signatures[1] = '';
  }

  private rebuild(row: number, choices: unknown, build: () => (HTMLElement | undefined)[]): void {
    const signature = JSON.stringify(choices);
    if (signature === this.signatures[row]) return;
    this.signatures[row] = signature;
    keepingFocus(this.rows[row], () => fill(this.rows[row], ...build()));
  }
}

/** Hands the focus on to the control that takes the place of the one that had it. */
export function keepingFocus(parent: HTMLElement, rebuild: () => void): void {
  const focused =
    document.hasFocus() && parent.contains(document.activeElement)
      ? document.activeElement?.getAttribute('data-control')
      : null;
  rebuild();
  const heir = [...parent.querySelectorAll<HTMLElement>('[data-control]')].find(
    ({ dataset }) => dataset.control === focused,
  );
  if (heir) requestAnimationFrame(() => heir.focus());
}
