// Says what is running, and offers to cancel it.
import type { ExperimentName } from '../src/core/reports';
import { h } from './dom';
import type { State } from './state/state';
import { prefersStillness } from './theme';
import { button } from './widgets';

const RUNNING: Record<ExperimentName, string> = {
  preview: 'Drawing…',
  lab: 'Working out the true law…',
  thumbnails: 'Drawing the other variables…',
  estimates: 'Estimating…',
  race: 'Racing the methods…',
  check: 'Checking your draws…',
  pair: 'Drawing the pair…',
  sweep: 'Sweeping…',
  tune: 'Tuning…',
  bench: 'Timing each method…',
};

export class ProgressBar {
  readonly element: HTMLElement;
  private readonly label = h('span', { role: 'status' });
  private readonly bar = h('progress', { max: 1, 'aria-label': 'Progress' }) as HTMLProgressElement;

  constructor(cancel: () => void) {
    this.element = h('div', { class: 'working', hidden: true }, this.label, this.bar, button('Cancel', cancel));
  }

  show(job: State['job']): void {
    this.element.hidden = !job;
    if (job && this.label.textContent !== RUNNING[job.experiment]) this.label.textContent = RUNNING[job.experiment];
    // A bar with no value sweeps to and fro.
    if (job?.share === undefined && !prefersStillness()) this.bar.removeAttribute('value');
    else this.bar.value = job?.share ?? 0;
  }
}
