// Step and scatter: the controls for walking through real passes of a method's loop.
import { fill, h } from '../dom';
import { post } from '../host';
import type { Plot } from '../plots/plot';
import { button, quietButton } from '../widgets';

const NOUNS = { pass: ['Pass', 'passes'], trial: ['Trial', 'trials'], draw: ['Draw', 'draws'] };

export class Stepper<Pass> {
  scatter = false;
  readonly sentence = h('p', { class: 'sentence', 'aria-live': 'polite' });
  private steps = 0;

  constructor(
    private readonly passes: Pass[],
    private readonly tell: (pass: Pass) => string,
    private readonly noun: keyof typeof NOUNS = 'pass',
  ) {}

  get current(): Pass | undefined {
    return this.steps ? this.passes[(this.steps - 1) % this.passes.length] : undefined;
  }

  /** The passes to show: all of them, or those stepped through. */
  get shown(): Pass[] {
    return this.scatter ? this.passes : this.passes.slice(0, this.steps);
  }

  /** `placeOf` gives the point of the diagram at which a pass is shown. */
  buttons(diagram: Plot, placeOf: (pass: Pass) => [number, number], ...more: HTMLElement[]): HTMLElement {
    const [one, many] = NOUNS[this.noun];
    const step = (): void => {
      const index = this.steps++ % this.passes.length;
      const pass = this.passes[index];
      const where = diagram.shows(...placeOf(pass)) ? '' : ' The point is outside the picture, past the arrow.';
      fill(this.sentence, h('b', {}, `${one} ${index + 1}. `), this.tell(pass) + where);
      diagram.repaint();
      post({ type: 'tried', what: 'step' });
    };
    const label = (): string => (this.scatter ? `Hide ${many}` : `Show ${this.passes.length} ${many}`);
    const toggle = quietButton(label(), () => {
      this.scatter = !this.scatter;
      toggle.textContent = label();
      diagram.repaint();
    });
    const first = button('Step', step, { appearance: 'primary' });
    return h('div', { class: 'buttons stepper' }, first, toggle, ...more);
  }
}
