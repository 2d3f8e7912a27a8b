// Step and scatter: the controls for walking through real passes of a method's loop.
import { fill, h } from '../dom';
import { post } from '../host';
import type { Plot } from '../plots/plot';
import { button, quietButton } from '../widgets';

const NOUNS = {
  pass: ['Pass', 'passes'],
  trial: ['Trial', 'trials'],
  draw: ['Draw', 'draws'],
  move: ['Move', 'moves'],
};
/** Slow enough to follow the marks of each move. */
const PLAY_MS = 700;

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

  /** Those since the walk last started from the first. */
  get soFar(): Pass[] {
    return this.passes.slice(0, this.steps && ((this.steps - 1) % this.passes.length) + 1);
  }

  private step(diagram: Plot, remarkOn: (pass: Pass) => string = () => ''): void {
    const index = this.steps++ % this.passes.length;
    const pass = this.passes[index];
    fill(this.sentence, h('b', {}, `${NOUNS[this.noun][0]} ${index + 1}. `), this.tell(pass) + remarkOn(pass));
    diagram.repaint();
    post({ type: 'tried', what: 'step' });
  }

  /** `placeOf` gives the point of the diagram at which a pass is shown. */
  buttons(diagram: Plot, placeOf: (pass: Pass) => [number, number], ...more: HTMLElement[]): HTMLElement {
    const [, many] = NOUNS[this.noun];
    const where = (pass: Pass): string =>
      diagram.shows(...placeOf(pass)) ? '' : ' The point is outside the picture, past the arrow.';
    const label = (): string => (this.scatter ? `Hide ${many}` : `Show ${this.passes.length} ${many}`);
    const toggle = quietButton(label(), () => {
      this.scatter = !this.scatter;
      toggle.textContent = label();
      diagram.repaint();
    });
    const first = button('Step', () => this.step(diagram, where), { appearance: 'primary' });
    return h('div', { class: 'buttons stepper' }, first, toggle, ...more);
  }

  /** Step, and Play, which steps by itself until it is paused, reaches the last pass, or leaves the page. */
  player(diagram: Plot): HTMLElement {
    let timer: number | undefined;
    const setPlaying = (isPlaying: boolean): void => {
      clearInterval(timer);
      timer = isPlaying ? window.setInterval(next, PLAY_MS) : undefined;
      play.textContent = isPlaying ? 'Pause' : 'Play';
      // A screen reader could not keep up.
      this.sentence.setAttribute('aria-live', isPlaying ? 'off' : 'polite');
    };
    const next = (): void => {
      if (play.isConnected) this.step(diagram);
      if (!play.isConnected || this.steps % this.passes.length === 0) setPlaying(false);
    };
    const play = button('Play', () => {
      setPlaying(timer === undefined);
      if (timer !== undefined) next();
    });
    const step = (): void => {
      setPlaying(false);
      this.step(diagram);
    };
    return h('div', { class: 'buttons stepper' }, button('Step', step, { appearance: 'primary' }), play);
  }
}
