// The subject's true law, and the ways to draw it.
import { Refusal, unlessRefused } from '../base/diagnostics';
import { ifDoneWithin } from '../base/budget';
import type { Chain } from '../chains/chain';
import type { Sampler } from '../kernel/sampler';
import { isChain, METHOD_FORMS, type MethodName } from '../language/methods';
import type { Draw } from '../language/model';
import type { Law } from '../laws/common/law';
import { OutOfReach, type Obstacle } from '../laws/common/outOfReach';
import { isHidden } from '../model/definitions';
import type { Truth } from '../model/truth/trueLaw';
import type { Program } from './program';
import { Drawing } from './drawing';
import { chainMethodsFor, jointMethodsFor, methodsFor } from './methods';
import type { MethodChoice, Built, Setup } from './setup';

/** The true law, or else the reason why there is none. */
interface Known extends Partial<Truth> {
  obstacle?: string;
  /** It is within reach as far as is known, but was not waited for. */
  isPending?: boolean;
}

/** The work of about a thirtieth of a second. */
const BRIEF = 3e4;

interface Offer {
  name: MethodName;
  label: string;
}

const offerOf = (name: MethodName): Offer => ({ name, label: METHOD_FORMS[name].label });

export class Plan {
  /** The statement whose method can be chosen: the subject's own if it has a fixed law, or else the first such behind it. A chain comes first. */
  readonly focus: Draw | undefined;
  /** Whether the subject is that statement's only variable. */
  readonly isDirect: boolean;
  private known: Known | undefined;

  constructor(readonly program: Program) {
    const roots = program.roots();
    this.focus =
      roots.find(({ method }) => isChain(method?.name)) ?? roots.find(({ targets }) => !isHidden(targets[0].name));
    this.isDirect = program.statementsFor([program.subject]).length === 1 && this.focus?.targets.length === 1;
  }

  /** Refuses if it is out of reach. */
  law(): Law {
    const truth = this.program.truth();
    if (truth instanceof OutOfReach) throw this.outOfReach(truth.obstacle);
    return truth.law;
  }

  /** The refusal, as a sentence about the subject. */
  outOfReach(obstacle: Obstacle): OutOfReach {
    const { program } = this;
    return new OutOfReach(obstacle, program.subject, program.definitionOf(program.subject).span);
  }

  truth(): Known {
    const truth = this.known ?? this.program.truth();
    return truth instanceof OutOfReach ? { obstacle: truth.message } : truth;
  }

  /** The same plan, but without the true laws of these variables unless they all come at once. */
  hurried(names: string[]): Plan {
    const { program } = this;
    for (const root of program.roots()) program.warningsOf(root);
    const truths = ifDoneWithin(BRIEF, () => names.map((name) => program.about(name).truth()));
    return truths ? this : Object.assign(new Plan(program), { known: { isPending: true } });
  }

  /** Those that make independent draws. */
  methods(): Offer[] {
    const { focus, program } = this;
    if (!focus) return [];
    const names = focus.targets.length > 1 ? jointMethodsFor(focus) : methodsFor(program.rootLaw(focus), focus.method);
    return names.map(offerOf);
  }

  /** Those, and then the Markov chains. */
  allMethods(): Offer[] {
    const { focus, program } = this;
    return [...this.methods(), ...(focus ? chainMethodsFor(program, focus).map(offerOf) : [])];
  }

  /** If nothing is chosen, every statement takes the quickest way. */
  drawing(wanted: string[], { method, layers }: MethodChoice, everyComponent = false): Drawing {
    const choice = method === undefined && layers === undefined ? undefined : { method, layers };
    return new Drawing(this.program, wanted, { draw: this.focusFor(choice), choice }, everyComponent);
  }

  /** The subject's draws, where only their values matter. */
  quickest(choice: MethodChoice = {}): { sampler: Sampler; setup?: Setup; chains: Chain[] } {
    const drawing = this.drawing([this.program.subject], choice);
    return { sampler: drawing.sampler(this.isDirect), setup: drawing.setup, chains: drawing.chains };
  }

  /** The subject's draws as independent ones, also if the model has a chain. It refuses if only a chain can draw it. */
  independent(): Sampler {
    const { program } = this;
    const [chain] = program.chainsBehind([program.subject]);
    if (!chain) return this.quickest().sampler;
    const drawing = unlessRefused(() => new Drawing(program, [program.subject], { isAudit: true }));
    if (drawing) return drawing.sampler(false);
    throw new Refusal(
      `this needs the true law of ${program.subject} or independent draws of it, but only a Markov chain can draw it`,
      chain.method?.span,
    );
  }

  /**
   * The subject's draws with the focus on a method and a table of its own, which a report can show. `layers` is the
   * count to take if neither the model nor the choice gives one.
   */
  build(choice: MethodChoice, layers?: number): Built {
    const { program, isDirect } = this;
    const drawing = new Drawing(program, [program.subject], {
      draw: this.focusFor(choice),
      choice,
      layers,
    });
    const { setup, chance, chains } = drawing;
    return {
      sampler: drawing.sampler(isDirect),
      setup: setup && isDirect ? setup : { method: 'model', root: setup, chance },
      chains,
    };
  }

  private focusFor(choice?: MethodChoice): Draw | undefined {
    if (!this.focus && choice?.method) throw new Refusal('the model has no draw for a method to apply to');
    return this.focus;
  }
}
