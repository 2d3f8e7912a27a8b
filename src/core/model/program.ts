// A model with its params fixed and one variable picked: what every experiment starts from.
import { Refusal, unlessRefused, withSpan } from '../base/diagnostics';
import { formatCount } from '../base/format';
import { LIMITS } from '../base/limits';
import { valueOf } from '../formula/evaluate';
import type { Formula } from '../functions';
import { constant, namesIn, substitute, variable } from '../functions/tree';
import { usesVectors } from '../functions/vectors';
import { formulasOf, type Draw, type Model, type Statement } from '../language/model';
import { parseModel } from '../language/parse';
import { bindingsOf, resolveParams, type Bindings, type ParamValue } from '../language/resolve';
import { didYouMean } from '../language/suggest';
import { jointEnvelope, type JointEnvelope } from '../laws/derived/jointEnvelope';
import type { RootLaw } from '../laws/fixedLaw';
import { Atoms } from './atoms';
import { Definitions, isHidden, type Definition } from './definitions';
import { drawsIn } from './fixedLaw';
import { lengthFrom, type Length } from './lengths';
import { standardFormOf } from './standard';
import { jointFormulaOf, variablesOf, type Variable } from './variables';

export interface ModelRequest {
  text: string;
  /** The subject. Left out, it is the last variable. */
  variable?: string;
  params?: Record<string, number>;
}

/** Takes the place of the model's own `using`. */
export interface MethodChoice {
  method?: string;
  layers?: number;
}

/** A transform that uses no draw, such as "a = 2", is a constant, and may stand wherever a param does. */
function withConstants({ statements }: Model, params: Bindings): Bindings {
  const bindings = new Map(params);
  for (const statement of statements) {
    if (
      statement.kind !== 'transform' ||
      drawsIn([statement.formula], bindings).length > 0 ||
      usesVectors(statement.formula)
    )
      continue;
    const value = valueOf(substitute(statement.formula, bindings));
    if (Number.isFinite(value)) bindings.set(statement.targets[0].name, constant(value));
  }
  return bindings;
}

function formulasIn(definition: Definition): Formula[] {
  switch (definition.kind) {
    case 'transform':
      return [definition.formula];
    case 'list':
      return definition.entries;
    case 'reduction':
      return [variable(definition.vector), ...(definition.index ? [definition.index] : [])];
    case 'draw':
      return definition.length
        ? [...formulasOf(definition.distribution), definition.length]
        : formulasOf(definition.distribution);
  }
}

export class Program {
  readonly params: ParamValue[];
  readonly bindings: Bindings;
  /** What makes each variable, hidden ones included, in the order written. */
  readonly definitions: Definitions;
  /** Of its statements with "~". */
  readonly drawCount: number;
  readonly atoms = new Atoms(this);
  readonly subject: string;
  private variablesByOrder = new Map<string, Variable[]>();
  private envelopes = new Map<string, JointEnvelope>();
  private readonly lengths = new Map<string, Length>();
  private readonly parents = new Map<Definition, string[]>();
  private readonly places: Map<Definition, number>;

  constructor(
    readonly model: Model,
    private readonly request: Omit<ModelRequest, 'text'> = {},
  ) {
    const { variable, params } = request;
    this.params = resolveParams(model, params);
    this.bindings = withConstants(model, bindingsOf(this.params));
    this.definitions = new Definitions(model, this.bindings);
    this.places = new Map([...this.definitions.values()].map((definition, i) => [definition, i]));
    this.drawCount = [...this.places.keys()].filter(({ kind }) => kind === 'draw').length;
    const subject = variable ?? this.variables.at(-1);
    if (subject === undefined)
      throw new Refusal('the model draws nothing: write a line such as "x ~ density exp(-x^2)"', { start: 0, end: 0 });
    this.subject = subject;
    this.definitionOf(subject);
  }

  static of(request: ModelRequest): Program {
    return new Program(parseModel(request.text), request);
  }

  /** The same model with another subject. It shares the laws that have been worked out. */
  about(variable: string): Program {
    const other = new Program(this.model, { ...this.request, variable });
    [other.variablesByOrder, other.envelopes] = [this.variablesByOrder, this.envelopes];
    return other;
  }

  /** What another thread needs to make the same program. */
  asRequest(): ModelRequest {
    return { text: this.model.text, variable: this.subject, params: this.request.params };
  }

  /** Those that were typed. */
  get variables(): string[] {
    return [...this.definitions.keys()].filter((name) => !isHidden(name));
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

  /** The variables that a statement uses. */
  parentsOf(definition: Definition): string[] {
    const known =
      this.parents.get(definition) ??
      drawsIn(
        formulasIn(definition),
        this.bindings,
        definition.targets.map(({ name }) => name),
      );
    this.parents.set(definition, known);
    return known;
  }

  /** What makes these variables, in the order written. It goes back only through the parents that it `follows`. */
  ancestry(names: string[], follows: (name: string) => boolean = () => true): Definition[] {
    const found = new Set(names.map((name) => this.definitionOf(name)));
    for (const definition of found)
      for (const parent of this.parentsOf(definition)) if (follows(parent)) found.add(this.definitionOf(parent));
    return [...found].sort((a, b) => (this.places.get(a) ?? 0) - (this.places.get(b) ?? 0));
  }

  lengthOf(name: string): Length {
    const { lengths } = this;
    if (!lengths.has(name))
      for (const definition of this.ancestry([name], (parent) => !lengths.has(parent))) {
        const length = lengthFrom(
          definition,
          this.parentsOf(definition),
          (parent) => lengths.get(parent),
          this.bindings,
        );
        for (const target of definition.targets) lengths.set(target.name, length);
      }
    return lengths.get(name);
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

  /** What it takes to draw some variables, and to test the conditions, in the order written. */
  statementsFor(names: string[]): Definition[] {
    const statements = this.ancestry([...names, ...this.definitions.conditions]);
    const refuseBeyond = (limit: number, some: Definition[], what: string): void => {
      if (some.length > limit)
        throw new Refusal(`this needs more than the limit of ${formatCount(limit)} ${what}`, some[limit].span);
    };
    refuseBeyond(LIMITS.statements, statements, 'statements');
    refuseBeyond(
      LIMITS.drawnStatements,
      statements.filter(({ kind }) => kind === 'draw'),
      'statements with "~"',
    );
    return statements;
  }

  /** The same statements as they were typed. */
  typedFor(names: string[]): Statement[] {
    const starts = new Set(this.statementsFor(names).map(({ span }) => span.start));
    return this.model.statements.filter(({ span }) => starts.has(span.start));
  }

  /** A drawn variable. In a joint statement, those named in `first` are put before the others. */
  variableOf(name: string, first: readonly string[] = []): Variable {
    const draw = this.definitionOf(name) as Draw;
    const names = draw.targets.map((target) => target.name);
    const key = String([...new Set([...names.filter((each) => first.includes(each)), ...names])]);
    const variables = this.variablesByOrder.get(key) ?? variablesOf(draw, this.bindings, first);
    this.variablesByOrder.set(key, variables);
    return variables.find((variable) => variable.name === name) as Variable;
  }

  /** The law of a statement that uses no draws; of a joint one, the marginal of its first variable or of `name`. */
  rootLaw(draw: Draw, name = draw.targets[0].name): RootLaw {
    const { form } = this.variableOf(name, [name]);
    if (form.kind !== 'root') throw new Error(`${name} depends on a draw`);
    return form.law();
  }

  /** Of a statement that uses no draws. */
  warningsOf(draw: Draw): readonly string[] {
    const { distribution, targets } = draw;
    const needsNoAnalysis =
      distribution.kind === 'formula'
        ? targets.length > 2
        : withSpan(distribution.span, () => standardFormOf(distribution, targets[0].name, this.bindings));
    return needsNoAnalysis ? [] : this.rootLaw(draw).warnings;
  }

  jointEnvelope(draw: Draw): JointEnvelope {
    const [{ name }] = draw.targets;
    const envelope =
      this.envelopes.get(name) ??
      withSpan(draw.distribution.span, () => jointEnvelope(jointFormulaOf(draw, this.bindings)));
    this.envelopes.set(name, envelope);
    return envelope;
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

  definitionOf(name: string): Definition {
    const definition = this.definitions.get(name);
    if (!definition) throw new Refusal(`the model has no variable "${name}"${didYouMean(name, this.variables)}`);
    return definition;
  }
}
