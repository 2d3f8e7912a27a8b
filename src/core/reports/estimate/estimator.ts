// One question, set up once, and then answered from any number of draws.
import { ifDoneWithin } from '../../base/budget';
import type { Progress } from '../../base/callbacks';
import { Refusal, withSpan } from '../../base/diagnostics';
import { formatBound } from '../../base/format';
import { lazy, memoised } from '../../base/lazy';
import { levelOf, withConditions, type Asked } from '../../estimation/asked';
import { chainsOf, refuseOtherMethod } from '../../estimation/chains';
import { withoutErrorBar, type Circumstances, type Estimate, type Reading } from '../../estimation/estimate';
import { findProposal } from '../../estimation/importance/automatic';
import type { Found } from '../../estimation/importance/crossEntropy';
import type { NamedSource } from '../../estimation/importance/named';
import type { Interval } from '../../estimation/intervals';
import { asSd, readMean } from '../../estimation/means';
import { binsPlan, pilotOf, termsPlan, type Pilot } from '../../estimation/pilot';
import { COVERED, OutsideBins, readQuantile, shortestInterval } from '../../estimation/quantiles';
import type { Design, Source } from '../../estimation/source';
import type { Bins } from '../../estimation/summaries/bins';
import type { TermsPlan, TermsSummary } from '../../estimation/summaries/terms';
import { controlMean, exactValue, lawWithin, termVariance } from '../../estimation/truth';
import { reduce } from '../../formula/reduce';
import { labelOf } from '../../functions/identity';
import { nodesOf, substitute } from '../../functions/tree';
import type { EstimatorName } from '../../language/methods';
import type { Quantity, Question } from '../../language/model';
import { isDiscrete } from '../../language/resolve';
import type { Bounded, Law, Moment } from '../../laws/common/law';
import { hasHeavyWeights } from '../../model/densities';
import type { Program } from '../../sampling/program';
import { serially, type Scheduler } from '../batches';
import { watchChains, type Watched } from '../chain/notices';
import { affordable } from '../run';
import { heldToChains, heldToTruth } from './checks';
import { questionFor, sourceFor, summarise, type EstimatingJob, type Preparation, type Reference } from './run';

export interface EstimatorOptions {
  /** As many as the longest run will have. The search for a proposal may take that many. */
  draws: number;
  seed: number;
  /** What may be spent on the true law, in the units of base/budget.ts. */
  truthWork?: number;
}

/** One thing to tell of the question's formula. */
export interface Wanted {
  quantity: Quantity;
  level: number;
  text: string;
}

export interface RunContext {
  progress?: Progress;
  scheduler?: Scheduler;
}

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

export class Estimator {
  readonly question: Question;
  readonly method: EstimatorName;
  readonly source: Source;
  readonly found?: Found;
  private readonly asked: Asked;
  private readonly controls: Bounded[];
  private readonly preparation: Preparation;

  constructor(
    private readonly program: Program,
    private readonly reference: Reference,
    private readonly options: EstimatorOptions,
  ) {
    const question = (this.question = questionFor(program, reference));
    const { estimator, quantity } = question;
    this.method = estimator?.name ?? 'plain';
    this.asked = this.placed(() => withConditions(program, question));
    this.placed(() => refuseOtherMethod(chainsOf(program, question), question));
    if (this.method === 'control' && quantity === 'quantile')
      throw new Refusal(
        'a control variate corrects an average, so it cannot apply to a quantile: try "using stratified" or "using sobol"',
        estimator?.span,
      );
    this.controls = this.asked.controls.map((name, j) =>
      withSpan(estimator?.controls[j].formula.span, () => controlMean(this.asked.program.about(name))),
    );
    if (this.method === 'importance' && estimator?.proposals.length === 0)
      this.found = this.placed(() => findProposal(program, question, options.draws, options.seed));
    this.preparation = { controlMeans: this.controls.map(({ value }) => value), mixture: this.found?.mixture };
    this.source = this.placed(() => sourceFor(program, question, this.preparation));
  }

  /** Fewer draws than asked for, if each takes so many trials that the editor would seem to hang. */
  affordable(draws: number): number {
    return Math.max(
      2,
      affordable(draws, { setup: { method: 'model', chance: this.source.chance }, chains: this.source.chains }),
    );
  }

  /** What the line itself asks for. */
  get wanted(): Wanted {
    const { quantity, text } = this.question;
    return { quantity, text, level: quantity === 'quantile' ? levelOf(this.program, this.question) : NaN };
  }

  answer(draws: number, context?: RunContext): Estimate {
    return this.answers([this.wanted], draws, context).estimates[0];
  }

  /** From one run. A shortest interval is found only if it is asked for. */
  answers(
    all: Wanted[],
    draws: number,
    context: RunContext = {},
    withShortest = false,
  ): { estimates: Estimate[]; shortest?: Interval } {
    return this.placed(() => {
      const { source, options } = this;
      const design = source.designFor(draws);
      const rows = design.replicates * design.size;
      const pilot = this.pilotFor(design);
      const tails =
        withShortest && !source.weights.conditions
          ? [binsPlan(pilot, 0, 1 - COVERED), binsPlan(pilot, COVERED, 1)]
          : [];
      const run = (plans: EstimatingJob['plans']): { estimates: Estimate[]; shortest?: Interval } => {
        const job: EstimatingJob = {
          kind: 'estimate',
          ...this.program.asRequest(),
          ...this.preparation,
          reference: this.reference,
          design,
          seed: options.seed,
          plans,
        };
        const watched = watchChains(source.chains ?? [], true);
        const summaries = summarise(job, source, context.scheduler ?? serially, context.progress);
        const [lower, upper] = summaries.slice(all.length) as Bins[][];
        return {
          estimates: all.map((wanted, j) =>
            this.finished(wanted, this.read(wanted, summaries[j], plans[j], rows), rows, watched()),
          ),
          shortest: lower && shortestInterval(lower, upper, rows),
        };
      };
      const plans = [...all.map((wanted) => this.planFor(wanted, pilot)), ...tails];
      try {
        return run(plans);
      } catch (error) {
        if (!(error instanceof OutsideBins)) throw error;
        return run(
          plans.map((plan) =>
            plan.kind === 'bins' ? { ...plan, low: -Number.MAX_VALUE, high: Number.MAX_VALUE } : plan,
          ),
        );
      }
    });
  }

  private pilotFor(design: Design): Pilot {
    try {
      return pilotOf(this.source, design, this.options.seed);
    } catch (error) {
      if (!(error instanceof Refusal) || !this.source.weights.conditions) throw error;
      throw new Refusal(
        `${error.message}. "using ${this.method}" also makes the rows that fail a condition, so each formula needs a value there too`,
        error.span,
      );
    }
  }

  private placed<T>(work: () => T): T {
    const { estimator, span } = this.question;
    return withSpan(span.end > 0 ? (estimator?.span ?? span) : undefined, work);
  }

  private readonly law = lazy(() => {
    const { definitions, model } = this.program;
    const allowed = this.options.truthWork ?? TRUTH_WORK;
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

  private readonly exactOf = memoised((key: string): Moment => {
    const [law, [quantity, level]] = [this.law(), key.split(' ')];
    return law && exactValue(law, quantity as Quantity, Number(level));
  });

  private readonly knownOf = memoised((order: 1 | 2 | undefined): Circumstances => {
    const { source, method, options } = this;
    const named = 'changes' in source ? (source as NamedSource) : undefined;
    const { likelihood, conditions } = source.weights;
    const isWeightedSum = named && order === 1 && !conditions;
    const weighted = isWeightedSum
      ? lawWithin(named.weighted, Math.min(WORK_OF_WEIGHTED, options.truthWork ?? Infinity))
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

  private planFor({ quantity, level }: Wanted, pilot: Pilot): EstimatingJob['plans'][number] {
    if (quantity === 'quantile') return binsPlan(pilot, level);
    const hasTail = quantity !== 'probability' || this.method === 'control' || this.method === 'importance';
    return termsPlan(
      pilot,
      quantity === 'variance' || quantity === 'sd' ? 2 : 1,
      this.method !== 'plain' || Boolean(this.source.chains),
      hasTail,
    );
  }

  private read(
    { quantity, level }: Wanted,
    summaries: TermsSummary[] | Bins[],
    plan: EstimatingJob['plans'][number],
    rows: number,
  ): Reading {
    if (quantity === 'quantile')
      return readQuantile(level, summaries as Bins[], rows, this.source, this.knownOf(undefined));
    const reading = readMean(
      quantity,
      summaries as TermsSummary[],
      plan as TermsPlan,
      this.source,
      this.knownOf((plan as TermsPlan).order),
    );
    return quantity === 'sd' ? asSd(reading) : reading;
  }

  private finished(wanted: Wanted, found: Reading, draws: number, notices: Watched[]): Estimate {
    const { chains } = this.source;
    const truth = { ...wanted, law: this.law(), exact: this.exactOf(`${wanted.quantity} ${wanted.level}`) };
    const missed = this.found?.missed;
    const held = chains
      ? heldToChains(found, truth, draws, chains, notices)
      : missed === undefined
        ? heldToTruth(found, truth)
        : withoutErrorBar(
            found,
            `the search did not reach one of the ways in which this can happen, whose probability may be up to ${formatBound(missed)}, so there is no error bar: ask for more draws`,
          );
    return {
      text: wanted.text,
      method: this.method,
      ...held,
      exact: truth.exact?.value,
      draws,
      searchDraws: this.found?.draws,
    };
  }
}
