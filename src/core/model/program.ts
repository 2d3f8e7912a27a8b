// A model with its params fixed and one variable picked: what every experiment starts from.
import { Refusal } from '../diagnostics';
import type { Draw, MethodName, Model, Transform } from '../language/model';
import { parseModel } from '../language/parse';
import { bindingsOf, resolveParams, type Bindings, type ParamValue } from '../language/resolve';
import { didYouMean } from '../language/suggest';

export interface ModelRequest {
  text: string;
  /** The subject. Left out, it is the last variable. */
  variable?: string;
  params?: Record<string, number>;
}

/** Takes the place of the model's own `using`. */
export interface MethodChoice {
  method?: MethodName;
  layers?: number;
}

export type Definition = Draw | Transform;

export class Program {
  readonly params: ParamValue[];
  readonly bindings: Bindings;
  /** Each variable's statement, in the order written. */
  readonly definitions = new Map<string, Definition>();
  readonly subject: string;

  constructor(
    readonly model: Model,
    { variable, params }: Omit<ModelRequest, 'text'> = {},
  ) {
    this.params = resolveParams(model, params);
    this.bindings = bindingsOf(this.params);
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

  get variables(): string[] {
    return [...this.definitions.keys()];
  }

  definitionOf(name: string): Definition {
    const definition = this.definitions.get(name);
    if (!definition) throw new Refusal(`the model has no variable "${name}"${didYouMean(name, this.variables)}`);
    return definition;
  }
}
