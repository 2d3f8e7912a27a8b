// The part of the lab that stays in sight: the verdicts, the controls, the tabs and any problem.
import { choicesOf, methodControls, settings } from './controls';
import { h } from './dom';
import { post } from './host';
import { problemNotice } from './notices';
import { Region } from './region';
import { SliderRow } from './sliderRow';
import { isCurrent, type ResultName, type State } from './state/state';
import { currentTab, usableTabs } from './state/tabs';
import type { Action } from './state/update';
import type { Lab } from './tab';
import { tabButtons } from './tabBar';
import { verdicts } from './verdicts';
import { quietButton } from './widgets';

const commandButtons = (): HTMLElement[] => [
  quietButton('Export…', () => post({ type: 'command', name: 'exportCode' }), {
    title: 'Write this sampler as source code',
  }),
  quietButton('Check my sampler…', () => post({ type: 'command', name: 'checkMine' }), {
    title: 'Judge your own function or draws against this law',
  }),
];

export class TopBar {
  readonly element: HTMLElement;
  /** It lies above the sliders, and its height depends on the results. */
  readonly verdictLine: HTMLElement;
  private readonly verdicts = new Region(h('div', { class: 'verdicts result' }));
  private readonly method = new Region(h('span', { class: 'group' }));
  private readonly tabs = new Region(h('div', { role: 'tablist', class: 'tabs', 'aria-label': 'Views' }));
  private readonly settings = new Region(h('div', { class: 'controls folded', id: 'settings' }));
  private readonly problem = new Region(h('div', { class: 'problem' }));
  private readonly sliders: SliderRow;
  private readonly apply: HTMLElement;
  private readonly pin: HTMLElement;
  private readonly tabLine: HTMLElement;

  constructor(private readonly dispatch: (action: Action) => void) {
    this.sliders = new SliderRow(dispatch);
    this.apply = quietButton('Apply to model', () => dispatch({ type: 'apply' }), {
      title: "Put the sliders, method and layers into the model's text",
    });
    this.pin = quietButton('Pin run', () => dispatch({ type: 'togglePin' }), {
      title: 'Keep a run, to compare the next with',
    });
    const unfold = (): void => more.setAttribute('aria-expanded', String(this.element.classList.toggle('unfolded')));
    const more = quietButton('⋯', unfold, {
      'aria-label': 'Settings',
      title: 'Draws, seed, axes and bins',
      'aria-expanded': 'false',
      'aria-controls': 'settings',
    });
    const wide = (...children: HTMLElement[]): HTMLElement => h('span', { class: 'group wide' }, ...children);
    this.verdictLine = h('div', { class: 'line' }, this.verdicts.element, wide(...commandButtons()));
    this.tabLine = h('div', { class: 'bar-of-tabs' }, this.tabs.element, wide(this.apply, this.pin), more);
    this.element = h(
      'div',
      { class: 'top' },
      this.verdictLine,
      h('div', { class: 'controls' }, this.sliders.element, this.method.element),
      this.tabLine,
      this.settings.element,
      this.problem.element,
    );
  }

  /** There is no `lab` before the first report. `atFault` names the result whose problem is shown. */
  show(state: State, lab: Lab | undefined, atFault: ResultName | undefined): void {
    const problem = atFault && state.results[atFault]?.problem;
    const retry = (): void => atFault && this.dispatch({ type: 'start', name: atFault });
    this.problem.show([problem], () => [problem && problemNotice(problem, retry)]);
    this.sliders.show(state);
    for (const part of [this.verdictLine, this.method.element, this.tabLine]) part.hidden = !lab;
    if (!lab) return;

    const { report, source, pinned } = lab;
    const choices = choicesOf(lab);
    this.verdicts.show([report, !source], () => verdicts(report.run, Boolean(source)));
    this.method.show([choices.method], () => [methodControls(lab)]);
    this.settings.show([choices.settings], () => settings(lab));
    // It is there even with nothing to apply, or it would shift the page as it came.
    this.apply.toggleAttribute('disabled', report.edits.length === 0 || atFault === 'lab');
    this.pin.textContent = pinned ? 'Unpin' : 'Pin run';
    const [tabs, current] = [usableTabs(state), currentTab(state)];
    const view = isCurrent(state, 'check') ? state.results.check?.report : undefined;
    const checked = (view?.report ?? view?.table)?.verdict;
    this.tabs.show([...tabs, current, checked], () =>
      tabButtons(tabs, current, checked, ({ name }) => this.dispatch({ type: 'tab', name })),
    );
  }
}
