// The subject's true law, and the ways to draw it.
import { Refusal } from '../base/diagnostics';
import { lazy } from '../base/lazy';
import type { Sampler } from '../kernel/sampler';
import { METHOD_FORMS, type MethodName } from '../language/methods';
import type { Draw } from '../language/model';
import { OutOfReach, type Law } from '../laws/common/law';
import type { MethodChoice, Program } from '../model/program';
import { trueLaw } from '../model/trueLaw';
import { Drawing } from './drawing';
import { jointMethodsFor, methodsFor } from './methods';
import type { Built } from './setup';

const onStream = (sampler: Sampler, stream: number): Sampler =>
  stream === 0
    ? sampler
    : { draw: (key, count) => sampler.draw({ ...key, stream }, count), takeCounts: sampler.takeCounts?.bind(sampler) };

/** The true law, or else the reason why it is out of reach. */
interface Truth {
  law?: Law;
  obstacle?: string;
}

export class Plan {
  /** The statement whose method can be chosen: the subject's own if it has a fixed law, or else the first such behind it. */
  readonly focus: Draw | undefined;
  /** Whether the subject is that statement's only variable. */
  readonly isDirect: boolean;
  private known: Truth | undefined;

  constructor(readonly program: Program) {
    [this.focus] = program.roots();
    this.isDirect = program.statementsFor([program.subject]).length === 1 && this.focus?.targets.length === 1;
  }

  /** To 1e-9. Refuses if it is out of reach. */
  readonly law: () => Law = lazy(() => {
    try {
      return trueLaw(this.program, true);
    } catch (error) {
      if (error instanceof OutOfReach)
        error.message = `the true law of ${this.program.subject} is out of reach: ${error.message}`;
      throw error;
    }
  });

  /** Good enough for pictures and tests, which for a mixture is much quicker; or the reason why there is none. */
  truth(): Truth {
    try {
      return (this.known ??= { law: trueLaw(this.program, false) });
    } catch (error) {
      return this.giveUp(error);
    }
  }

  /** A law may prove to be out of reach only once it is used. The work is then done again without it. */
  withTruth<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!this.known?.law) throw error;
      this.giveUp(error);
      return work();
    }
  }

  private giveUp(error: unknown): Truth {
    if (error instanceof OutOfReach) return (this.known = { obstacle: error.message });
    throw error;
  }

  methods(): { name: MethodName; label: string }[] {
    const { focus, program } = this;
    if (!focus) return [];
    const names = focus.targets.length > 1 ? jointMethodsFor(focus) : methodsFor(program.rootLaw(focus), focus.method);
    return names.map((name) => ({ name, label: METHOD_FORMS[name].label }));
  }

  drawing(wanted: string[], choice: MethodChoice, whole = false, layers?: number): Drawing {
    if (!this.focus && choice.method) throw new Refusal('the model has no draw for a method to apply to');
    return new Drawing(this.program, wanted, { draw: this.focus, choice, layers }, whole);
  }

  /** `layers` is the count to take if neither the model nor the choice gives one, and the subject is drawn directly. */
  build(choice: MethodChoice, layers?: number): Built {
    const { subject } = this.program;
    const drawing = this.drawing([subject], choice, false, this.isDirect ? layers : undefined);
    const { sampler, setup } = drawing;
    if (sampler && setup && this.isDirect) return { sampler: onStream(sampler, drawing.streamOf(subject)), setup };
    const draw: Sampler['draw'] = (key, count) => (drawing.draw(key, count).get(subject) ?? [])[0];
    return { sampler: { draw }, setup: { method: 'model', root: setup } };
  }
}
