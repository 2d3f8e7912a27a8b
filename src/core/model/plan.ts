// The subject's true law, and a way to draw it.
import { Refusal } from '../diagnostics';
import type { Law } from '../laws/law';
import { lazy } from '../lazy';
import { buildMethod, methodsFor } from '../methods';
import type { Built, Method } from '../methods/method';
import { fixedLaw } from './fixedLaw';
import type { MethodChoice, Program } from './program';

export class Plan {
  constructor(readonly program: Program) {}

  readonly law: () => Law = lazy(() => fixedLaw(this.draw.distribution, this.program.subject, this.program.bindings));

  get draw() {
    const definition = this.program.definitionOf(this.program.subject);
    if (definition.kind !== 'draw' || definition.targets.length > 1)
      throw new Refusal('only densities can be drawn', definition.span);
    return definition;
  }

  methods(): Method[] {
    return methodsFor(this.law(), this.draw.method);
  }

  /** `layers` is the count to take if neither the model nor the choice gives one. */
  build(choice: MethodChoice, layers?: number): Built {
    return buildMethod(this.law(), this.draw, this.program.bindings, choice, layers);
  }
}
