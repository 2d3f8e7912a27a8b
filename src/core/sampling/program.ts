// A model with its params fixed and one variable picked: what every experiment starts from.
import { METER } from '../base/budget';
import { Refusal, unlessRefused, withSpan } from '../base/diagnostics';
import type { Formula } from '../functions';
import { labelOf } from '../functions/identity';
import { namesIn } from '../functions/tree';
import { isChain } from '../language/methods';
import { formulasOf, type Draw, type Model, type Statement } from '../language/model';
import { parseModel } from '../language/parse';
import { drawsIn } from '../language/resolve';
import { OutOfReach, tieInWords, withinReach } from '../laws/common/outOfReach';
import { NoValue } from '../laws/derived/mapping';
import { MarginalDensity } from '../laws/derived/marginal';
import type { FixedLaw } from '../laws/fixedLaw';
import { drawable } from '../laws/tabulated/drawable';
import { ownLawOf } from '../model/definitions';
import { Graph, lowered, type Lowered } from '../model/graph';
import { isLong } from '../model/lengths';
import { standardFormOf } from '../model/standard';
import { trueLaw, type Truth } from '../model/truth/trueLaw';
import { auditDraws, disagreement } from './audit';
import { roundedTie } from './ties';

export interface ModelRequest {
  text: string;
  /** The subject. Left out, it is the last variable. */
  variable?: string;
  params?: Record<string, number>;
}

/** Where so many faults are expected, none is met less than once in 10⁹ runs. */
const FAULTS_EXPECTED = 21;

export class Program extends Graph {
  readonly subject: string;

  constructor(
    model: Model,
    private readonly request: Omit<ModelRequest, 'text'> = {},
    analyses: Lowered = lowered(model, request.params),
    private readonly truths = new Map<string, Truth | OutOfReach>(),
  ) {
    super(model, analyses);
    const subject = request.variable ?? this.variables.at(-1);
    if (subject === undefined)
      throw new Refusal('the model draws nothing: write a line such as "x ~ density exp(-x^2)"', { start: 0, end: 0 });
    this.subject = subject;
    this.definitionOf(subject);
  }

  static of(request: ModelRequest): Program {
    return new Program(parseModel(request.text), request);
  }

  /** The same model with another subject. It shares the laws that have been worked out. */
  about(variable: string | undefined): Program {
    return new Program(this.model, { ...this.request, variable }, this.analyses, this.truths);
  }

  /** A model of other statements, with the same params. Where it `keepsDraws` as they are, it shares their laws. */
  rewritten(statements: Statement[], variable: string, keepsDraws = true): Program {
    const model = { ...this.model, statements };
    const { variables, envelopes } = this.analyses;
    const analyses = { ...lowered(model, this.request.params), ...(keepsDraws && { variables, envelopes }) };
    return new Program(model, { ...this.request, variable }, analyses);
  }

  /** The subject's true law, or the reason why it is out of reach. */
  truth(): Truth | OutOfReach {
    // The analysis of a typed law has a budget of its own, so it comes first.
    for (const root of this.roots()) {
      this.warningsOf(root, this.subject);
      const wanted = root.targets.find(({ name }) => name === this.subject)?.name;
      if (root.targets.length === 2 && !root.marginals) withinReach(() => this.rootLaw(root, wanted));
    }
    return this.truthOf(this.subject, this.definitions.conditions);
  }

  /** A variable's true law given all the conditions, or none. No derived law leaves here unless its draws agree. */
  truthOf(variable: string, conditions: string[]): Truth | OutOfReach {
    const name = (conditions.length === 0 && ownLawOf(this.definitionOf(variable))) || variable;
    const key = JSON.stringify([name, conditions]);
    const truth = this.truths.get(key) ?? withinReach(() => this.audited(name, conditions));
    this.truths.set(key, truth);
    return truth;
  }

  /** A part may be infinite where the whole is not, as in 1/k > 1. The model is sound if its draws meet no fault. */
  private workedOut(name: string, conditions: string[]): Truth {
    try {
      return trueLaw(this, name, conditions);
    } catch (error) {
      if (!(error instanceof NoValue)) throw error;
      const draws = unlessRefused(() => auditDraws(this, name, conditions))?.length ?? 0;
      throw draws * error.mass > FAULTS_EXPECTED ? new OutOfReach({ kind: 'infinite part' }) : error;
    }
  }

  private audited(name: string, conditions: string[]): Truth {
    const before = METER.units;
    const truth = this.workedOut(name, conditions);
    // A law that was typed is not derived, but the marginal of a joint formula is.
    const isTyped = truth.derivation.kind === 'draw' && !(truth.law instanceof MarginalDensity);
    if (isTyped && this.ancestry([name]).length === 1) return truth;
    let draws: Float64Array;
    try {
      draws = auditDraws(this, name, conditions, METER.units - before);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { ...truth, doubt: `the true law could not be checked against draws: ${error.message}` };
    }
    const obstacle = disagreement(truth.law, draws);
    const tie = roundedTie(this, [name, ...conditions], obstacle !== undefined);
    if (obstacle) throw new OutOfReach(tie ? { kind: 'tie', tie } : obstacle);
    return { ...truth, doubt: tie && tieInWords(tie) };
  }

  /** What another thread needs to make the same program. */
  asRequest(): ModelRequest {
    return { text: this.model.text, variable: this.subject, params: this.request.params };
  }

  /** Those that can be a column of draws, which a vector of drawn length cannot. */
  get subjects(): string[] {
    const hasDrawnLengths = [...this.definitions.values()].some(
      (each) => each.kind === 'draw' && each.length && drawsIn([each.length], this.bindings).length > 0,
    );
    return this.variables.filter(
      (name) => !hasDrawnLengths || typeof unlessRefused(() => this.lengthOf(name)) !== 'object',
    );
  }

  /** The names that some formulas use, themselves or through params. */
  namesBehind(formulas: Formula[]): Set<string> {
    const used = new Set(drawsIn(formulas, new Map()));
    for (const statement of this.model.statements.toReversed()) {
      const [name, formula] =
        statement.kind === 'param'
          ? [statement.target.name, statement.value]
          : statement.kind === 'transform'
            ? [statement.targets[0].name, statement.formula]
            : [];
      if (name && formula && used.has(name) && this.bindings.has(name))
        for (const other of namesIn(formula)) used.add(other);
    }
    return used;
  }

  drawableLaw(name: string): FixedLaw {
    const [label, { span }] = [labelOf(name), this.definitionOf(name)];
    if (isLong(this.lengthOf(name))) throw new Refusal(`"using" needs one number, but ${label} is a vector`, span);
    const truth = this.truthOf(name, []);
    const law = truth instanceof OutOfReach ? truth : withinReach(() => drawable(truth.law, label));
    if (!(law instanceof OutOfReach)) return law;
    throw new Refusal(`"using" needs the true law of ${label}, which is out of reach: ${law.message}`, span);
  }

  /** The same statements as they were typed. */
  typedFor(names: string[]): Statement[] {
    const needed = this.ancestryThroughOwnLaws([...names, ...this.definitions.conditions]);
    const starts = new Set(needed.map(({ span }) => span.start));
    return this.model.statements.filter((each) =>
      each.kind === 'correlate'
        ? each.variables.every(({ name }) => starts.has(this.definitionOf(name).span.start))
        : each.kind !== 'function' && starts.has(each.span.start),
    );
  }

  /** Of a statement that uses no draws. A joint one is judged by one marginal: that of `wanted`, or else the one that is drawn. */
  warningsOf(draw: Draw, wanted?: string): readonly string[] {
    const { distribution, targets } = draw;
    const needsNoAnalysis =
      distribution.kind === 'formula'
        ? targets.length > 2 || (targets.length > 1 && isChain(draw.method?.name))
        : withSpan(distribution.span, () => standardFormOf(distribution, targets[0].name, this.bindings));
    return needsNoAnalysis ? [] : this.rootLaw(draw, targets.find(({ name }) => name === wanted)?.name).warnings;
  }

  /** The statements behind some variables, or behind the conditions, that name a Markov chain. */
  chainsBehind(names: string[]): Draw[] {
    return this.statementsFor(names).filter((each): each is Draw => each.kind === 'draw' && isChain(each.method?.name));
  }

  /** The statements behind the subject that use no draws, in the order written. */
  roots(): Draw[] {
    return this.statementsFor([this.subject]).filter(
      (each): each is Draw =>
        each.kind === 'draw' &&
        drawsIn(
          formulasOf(each.distribution),
          this.bindings,
          each.targets.map(({ name }) => name),
        ).length === 0,
    );
  }
}
