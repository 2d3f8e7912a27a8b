// What is known of a question without its draws: its true law, its exact answers, and whether an error bar can hold.
import { ifDoneWithin } from '../../base/budget';
import { lazy, memoised } from '../../base/lazy';
import type { Asked } from '../../estimation/asked';
import type { Circumstances } from '../../estimation/estimate';
import type { NamedSource } from '../../estimation/importance/named';
import type { Source } from '../../estimation/source';
import { exactValue, lawWithin, termVariance } from '../../estimation/truth';
import { reduce } from '../../formula/reduce';
import { labelOf } from '../../functions/identity';
import { nodesOf, substitute } from '../../functions/tree';
import type { Quantity, Question } from '../../language/model';
import { isDiscrete } from '../../language/resolve';
import type { Bounded, Law, Moment } from '../../laws/common/law';
import { hasHeavyWeights } from '../../model/densities';
import type { Program } from '../../sampling/program';

/** The variance of weighted values only serves to judge an error bar, so it gets about half a second. */
const WORK_OF_WEIGHTED = 5e5;

/** Whether a variable may jump as the uniforms behind it move: at a comparison, or between the values of a discrete law. */
function mayJump(program: Program): boolean {
  return program.statementsFor([program.subject]).some((definition) => {
    if (definition.kind === 'draw') return isDiscrete(definition.distribution);
    if (definition.kind !== 'transform') return false;
    return nodesOf(reduce(substitute(definition.formula, program.bindings))).some(
      (node) =>
        node.kind === 'call' &&
        (typeof node.op === 'string' ? ['<', '==', 'floor'].includes(node.op) : node.op.hasFlats),
    );
  });
}

/** A law that takes longer than some two seconds would keep the draws' answer waiting. */
const TRUTH_WORK = 2e6;
/** Nothing else can show that chains have missed a mode, so they wait for as long as a marginal may take. */
const TRUTH_WORK_OF_CHAINS = 1.2e7;

/** For each lowered model: the law of each formula that was asked about, which its other questions then share. */
const lawsFound = new WeakMap<object, Map<string, Law | undefined>>();
/** The same for whether a question's weights have an infinite variance, so that another seed does not wait for it. */
const weightsJudged = new WeakMap<object, Map<Question, boolean>>();

export class QuestionTheory {
  constructor(
    private readonly program: Program,
    private readonly question: Question,
    private readonly asked: Asked,
    private readonly source: Source,
    private readonly controls: Bounded[],
    private readonly truthWork?: number,
  ) {}

  readonly law = lazy(() => {
    const { definitions, model } = this.program;
    const allowed = this.truthWork ?? TRUTH_WORK;
    const truthWork = this.source.chains && allowed > 0 ? TRUTH_WORK_OF_CHAINS : allowed;
    const { start, end } = this.question.condition?.span ?? { start: 0, end: 0 };
    const key = JSON.stringify([
      labelOf(this.asked.program.subject),
      model.text.slice(start, end),
      this.question.quantity === 'probability',
      truthWork,
    ]);
    const laws = lawsFound.get(definitions) ?? new Map<string, Law | undefined>();
    if (!laws.has(key)) laws.set(key, lawWithin(this.asked.program, truthWork));
    lawsFound.set(definitions, laws);
    return laws.get(key);
  });

  private readonly exactValues = memoised((key: string): Moment => {
    const [law, [quantity, level]] = [this.law(), key.split(' ')];
    return law && exactValue(law, quantity as Quantity, Number(level));
  });

  exact(quantity: Quantity, level: number): Moment {
    return this.exactValues(`${quantity} ${level}`);
  }

  readonly circumstances = memoised((order: 1 | 2 | undefined): Circumstances => {
    const { source } = this;
    const method = this.question.estimator?.name;
    const named = 'changes' in source ? (source as NamedSource) : undefined;
    const { likelihood, conditions } = source.weights;
    const isWeightedSum = named && order === 1 && !conditions;
    const weighted = isWeightedSum
      ? lawWithin(named.weighted, Math.min(WORK_OF_WEIGHTED, this.truthWork ?? Infinity))
      : undefined;
    const law = likelihood ? weighted : this.law();
    // The moments of weighted values may take far longer than their law did.
    const variance =
      order &&
      law &&
      (weighted ? ifDoneWithin(WORK_OF_WEIGHTED, () => termVariance(law, order)) : termVariance(law, order));
    return {
      mayJump: mayJump(this.asked.program),
      together: method === 'antithetic' ? 2 : 1,
      // Controls and conditions change the size of the terms, but not whether their variance is finite.
      termVariance: typeof variance === 'number' && (conditions || method === 'control') ? 0 : variance,
      hasHeavyWeights: named && this.hasHeavyWeights(named),
      controlErrors: this.controls.map(({ error }) => error),
    };
  });

  private hasHeavyWeights({ changes }: NamedSource): boolean {
    const { definitions } = this.program;
    const known = weightsJudged.get(definitions) ?? new Map<Question, boolean>();
    const isHeavy =
      known.get(this.question) ?? changes.some(({ target, proposal }) => hasHeavyWeights(target, proposal));
    weightsJudged.set(definitions, known.set(this.question, isHeavy));
    return isHeavy;
  }
}
