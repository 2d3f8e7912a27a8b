// One question, set up once, and then answered from any number of draws.
import type { Progress } from '../../base/callbacks';
import { Refusal, withSpan } from '../../base/diagnostics';
import { formatBound } from '../../base/format';
import { levelOf, withConditions } from '../../estimation/asked';
import { chainsOf, refuseOtherMethod } from '../../estimation/chains';
import { withoutErrorBar, type Estimate, type Reading } from '../../estimation/estimate';
import { findProposal } from '../../estimation/importance/automatic';
import type { Found } from '../../estimation/importance/crossEntropy';
import type { Interval } from '../../estimation/intervals';
import { asSd, readMean } from '../../estimation/means';
import { binsPlan, pilotOf, termsPlan, type Pilot } from '../../estimation/pilot';
import { COVERED, OutsideBins, readQuantile, shortestInterval } from '../../estimation/quantiles';
import type { Design, Source } from '../../estimation/source';
import type { Bins } from '../../estimation/summaries/bins';
import type { TermsPlan, TermsSummary } from '../../estimation/summaries/terms';
import { controlMean } from '../../estimation/truth';
import type { EstimatorName } from '../../language/methods';
import type { Quantity, Question } from '../../language/model';
import type { Program } from '../../sampling/program';
import { serially, type Scheduler } from '../batches';
import { watchChains, type Watched } from '../chain/notices';
import { affordable } from '../run';
import { heldToChains, heldToTruth } from './checks';
import { questionFor, sourceFor, summarise, type EstimatingJob, type Preparation, type Reference } from './run';
import { QuestionTheory } from './theory';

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

export class Estimator {
  readonly question: Question;
  readonly method: EstimatorName;
  readonly source: Source;
  readonly found?: Found;
  private readonly theory: QuestionTheory;
  private readonly preparation: Preparation;

  constructor(
    private readonly program: Program,
    private readonly reference: Reference,
    private readonly options: EstimatorOptions,
  ) {
    const question = (this.question = questionFor(program, reference));
    const { estimator, quantity } = question;
    this.method = estimator?.name ?? 'plain';
    const asked = this.placed(() => withConditions(program, question));
    this.placed(() => refuseOtherMethod(chainsOf(program, question), question));
    if (this.method === 'control' && quantity === 'quantile')
      throw new Refusal(
        'a control variate corrects an average, so it cannot apply to a quantile: try "using stratified" or "using sobol"',
        estimator?.span,
      );
    const controls = asked.controls.map((name, j) =>
      withSpan(estimator?.controls[j].formula.span, () => controlMean(asked.program.about(name))),
    );
    if (this.method === 'importance' && estimator?.proposals.length === 0)
      this.found = this.placed(() => findProposal(program, question, options.draws, options.seed));
    this.preparation = { controlMeans: controls.map(({ value }) => value), mixture: this.found?.mixture };
    this.source = this.placed(() => sourceFor(program, question, this.preparation));
    this.theory = new QuestionTheory(program, question, asked, this.source, controls, options.truthWork);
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
      return readQuantile(level, summaries as Bins[], rows, this.source, this.theory.circumstances(undefined));
    const reading = readMean(
      quantity,
      summaries as TermsSummary[],
      plan as TermsPlan,
      this.source,
      this.theory.circumstances((plan as TermsPlan).order),
    );
    return quantity === 'sd' ? asSd(reading) : reading;
  }

  private finished(wanted: Wanted, found: Reading, draws: number, notices: Watched[]): Estimate {
    const { chains } = this.source;
    const truth = { ...wanted, law: this.theory.law(), exact: this.theory.exact(wanted.quantity, wanted.level) };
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
