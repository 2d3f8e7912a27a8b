// The subject's true law, and the ways to draw it.
import { Refusal } from '../base/diagnostics';
import type { Draw, MethodName } from '../language/model';
import { OutOfReach, type Law } from '../laws/law';
import { lazy } from '../base/lazy';
import { JOINT_METHODS, methodsFor } from './methods';
import type { Built } from '../samplers/method';
import type { Sampler } from '../kernel/sampler';
import { Drawing } from './drawing';
import type { MethodChoice, Program } from '../model/program';
import { trueLaw } from '../model/trueLaw';

const onStream = (sampler: Sampler, stream: number): Sampler =>
  stream === 0
    ? sampler
    : { draw: (key, count) => sampler.draw({ ...key, stream }, count), takeCounts: () => sampler.takeCounts() };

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
    const statements = program.statementsFor([program.subject]);
    const roots = statements.filter(
      (each): each is Draw => each.kind === 'draw' && program.parentsOf(each).length === 0,
    );
    [this.focus] = roots;
    this.isDirect = statements.length === 1 && this.focus?.targets.length === 1;
  }

  /** To 1e-9. Refuses if it is out of reach. */
  readonly law: () => Law = lazy(() => {
    try {
      return trueLaw(this.program, this.program.subject, true);
    } catch (error) {
      if (error instanceof OutOfReach)
        error.message = `the true law of ${this.program.subject} is out of reach: ${error.message}`;
      throw error;
    }
  });

  /** Good enough for pictures and tests, which for a mixture is much quicker; or the reason why there is none. */
  truth(): Truth {
    try {
      return (this.known ??= { law: trueLaw(this.program, this.program.subject, false) });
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
    if (focus.targets.length > 1) return JOINT_METHODS.slice(focus.distribution.kind === 'weights' ? 0 : 1);
    return methodsFor(program.variableOf(focus.targets[0].name).lawGiven([]), focus.method).map(({ name, label }) => ({
      name,
      label,
    }));
  }

  drawing(wanted: string[], choice: MethodChoice, whole = false, layers?: number): Drawing {
    if (!this.focus && choice.method) throw new Refusal('the model has no draw for a method to apply to');
    return new Drawing(this.program, wanted, { draw: this.focus, choice, layers }, whole);
  }

  /** `layers` is the count to take if neither the model nor the choice gives one, and the subject is drawn directly. */
  build(choice: MethodChoice, layers?: number): Built {
    const { subject } = this.program;
    const drawing = this.drawing([subject], choice, false, this.isDirect ? layers : undefined);
    const { built, jointMethod } = drawing;
    if (built && this.isDirect) return { ...built, sampler: onStream(built.sampler, drawing.streamOf(subject)) };
    const draw: Sampler['draw'] = (key, count) => (drawing.draw(key, count).get(subject) ?? [])[0];
    return {
      method: built?.method ?? jointMethod,
      layers: built?.layers,
      warnings: built?.warnings,
      sampler: { draw, takeCounts: () => ({}) },
    };
  }
}
