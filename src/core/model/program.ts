// A model with its params fixed and one variable picked: what every experiment starts from.
import { Refusal } from '../base/diagnostics';
import { formatCount } from '../base/format';
import { LIMITS } from '../base/limits';
import type { Formula } from '../functions';
import { valueOf } from '../formula/evaluate';
import { constant, namesIn, substitute } from '../functions/tree';
import { formulasOf, type Draw, type Model, type Transform } from '../language/model';
import { parseModel } from '../language/parse';
import { bindingsOf, resolveParams, type Bindings, type ParamValue } from '../language/resolve';
import { didYouMean } from '../language/suggest';
import type { RootLaw } from '../laws/fixedLaw';
import { drawsIn } from './fixedLaw';
import { variablesOf, type Variable } from './variables';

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

export type Definition = Draw | Transform;

/** A transform that uses no draw, such as "a = 2", is a constant, and may stand wherever a param does. */
function withConstants({ statements }: Model, params: Bindings): Bindings {
  const bindings = new Map(params);
  for (const statement of statements) {
    if (statement.kind !== 'transform' || drawsIn([statement.formula], bindings).length > 0) continue;
    const value = valueOf(substitute(statement.formula, bindings));
    if (Number.isFinite(value)) bindings.set(statement.targets[0].name, constant(value));
  }
  return bindings;
}

export class Program {
  readonly params: ParamValue[];
  readonly bindings: Bindings;
  /** Each variable's statement, in the order written. */
  readonly definitions = new Map<string, Definition>();
  readonly subject: string;
  private variablesByOrder = new Map<string, Variable[]>();

  constructor(
    readonly model: Model,
    private readonly request: Omit<ModelRequest, 'text'> = {},
  ) {
    const { variable, params } = request;
    this.params = resolveParams(model, params);
    this.bindings = withConstants(model, bindingsOf(this.params));
    for (const statement of model.statements) {
      if ('targets' in statement) for (const { name } of statement.targets) this.definitions.set(name, statement);
    }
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
    other.variablesByOrder = this.variablesByOrder;
    return other;
  }

  /** What another thread needs to make the same program. */
  asRequest(): ModelRequest {
    return { text: this.model.text, variable: this.subject, params: this.request.params };
  }

  get variables(): string[] {
    return [...this.definitions.keys()];
  }

  /** The variables that a statement uses. */
  parentsOf(definition: Definition): string[] {
    const formulas = definition.kind === 'transform' ? [definition.formula] : formulasOf(definition.distribution);
    return drawsIn(
      formulas,
      this.bindings,
      definition.targets.map(({ name }) => name),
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

  /** The statements that it takes to draw some variables, in the order written. */
  statementsFor(names: string[]): Definition[] {
    const needed = new Set(names.map((name) => this.definitionOf(name)));
    for (const definition of needed)
      for (const parent of this.parentsOf(definition)) needed.add(this.definitionOf(parent));
    const statements = [...needed].sort((a, b) => a.span.start - b.span.start);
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

  /** The statements behind the subject that use no draws, in the order written. */
  roots(): Draw[] {
    return this.statementsFor([this.subject]).filter(
      (each): each is Draw => each.kind === 'draw' && this.parentsOf(each).length === 0,
    );
  }

  definitionOf(name: string): Definition {
    const definition = this.definitions.get(name);
    if (!definition) throw new Refusal(`the model has no variable "${name}"${didYouMean(name, this.variables)}`);
    return definition;
  }
}
