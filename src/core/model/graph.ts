// A model with its params fixed: what makes each variable, and what that depends on.
import { Refusal, withSpan } from '../base/diagnostics';
import { formatCount } from '../base/format';
import { LIMITS } from '../base/limits';
import { valueOf } from '../formula/evaluate';
import type { Formula } from '../functions';
import { labelOf } from '../functions/identity';
import { constant, substitute, variable } from '../functions/tree';
import { usesVectors } from '../functions/vectors';
import { formulasOf, type Draw, type Model } from '../language/model';
import { bindingsOf, drawsIn, resolveParams, type Bindings, type ParamValue } from '../language/resolve';
import { didYouMean } from '../language/suggest';
import { shearedEnvelope, type JointEnvelope } from '../laws/derived/jointEnvelope';
import type { FixedLaw, RootLaw } from '../laws/fixedLaw';
import { Atoms } from './atoms';
import { Definitions, isHidden, ownLawOf, type Definition } from './definitions';
import { jointFormulaOf, variablesOf } from './jointVariables';
import { lengthFrom, type Length } from './lengths';
import { rootVariable, type Variable } from './variables';

/** A transform that uses no draw, such as "a = 2", is a constant, and may stand wherever a param does. */
function withConstants({ statements }: Model, params: Bindings): Bindings {
  const bindings = new Map(params);
  for (const statement of statements) {
    if (
      statement.kind !== 'transform' ||
      statement.method ||
      drawsIn([statement.formula], bindings).length > 0 ||
      usesVectors(statement.formula)
    )
      continue;
    const value = valueOf(substitute(statement.formula, bindings));
    if (Number.isFinite(value)) bindings.set(statement.targets[0].name, constant(value));
  }
  return bindings;
}

export function formulasIn(definition: Definition): Formula[] {
  switch (definition.kind) {
    case 'transform':
      return [definition.formula];
    case 'list':
      return definition.entries;
    case 'reduction':
      return [variable(definition.vector), ...(definition.index ? [definition.index] : [])];
    case 'draw':
      return [...formulasOf(definition.distribution), ...(definition.length ? [definition.length] : [])];
  }
}

/** A model's lowered form, and what has been worked out for it. It holds whichever variable is looked at. */
export interface Lowered {
  params: ParamValue[];
  bindings: Bindings;
  definitions: Definitions;
  variables: Map<string, Variable[]>;
  envelopes: Map<string, JointEnvelope>;
}

export function lowered(model: Model, values?: Record<string, number>): Lowered {
  const params = resolveParams(model, values);
  const bindings = withConstants(model, bindingsOf(params));
  return {
    params,
    bindings,
    definitions: new Definitions(model, bindings),
    variables: new Map(),
    envelopes: new Map(),
  };
}

export abstract class Graph {
  readonly params: ParamValue[];
  readonly bindings: Bindings;
  /** What makes each variable, hidden ones included, in the order written. */
  readonly definitions: Definitions;
  /** Of its statements with "~". */
  readonly drawCount: number;
  readonly atoms = new Atoms(this);
  private readonly lengths = new Map<string, Length>();
  private readonly parents = new Map<Definition, string[]>();
  private readonly places: Map<Definition, number>;

  constructor(
    readonly model: Model,
    protected readonly analyses: Lowered,
  ) {
    this.params = analyses.params;
    this.bindings = analyses.bindings;
    this.definitions = analyses.definitions;
    this.places = new Map([...this.definitions.values()].map((definition, i) => [definition, i]));
    this.drawCount = [...this.places.keys()].filter(({ kind }) => kind === 'draw').length;
  }

  /** The true law of a variable, in a form that a method can draw from. */
  abstract drawableLaw(name: string): FixedLaw;

  /** Those that were typed. */
  get variables(): string[] {
    return [...this.definitions.keys()].filter((name) => !isHidden(name));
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
          (definition.kind === 'draw' && definition.alongside) || this.parentsOf(definition),
          (parent) => this.lengthOf(parent),
          this.bindings,
        );
        for (const target of definition.targets) lengths.set(target.name, length);
      }
    return lengths.get(name);
  }

  /** A drawn variable. In a joint statement, those named in `first` are put before the others. */
  variableOf(name: string, first: readonly string[] = []): Variable {
    const draw = this.definitionOf(name) as Draw;
    const names = draw.targets.map((target) => target.name);
    const key = String([
      names.filter((each) => first.includes(each)).length > 1 && names.length > 2,
      ...new Set([...names.filter((each) => first.includes(each)), ...names]),
    ]);
    const own = ownLawOf(draw);
    const variables =
      this.analyses.variables.get(key) ??
      (own
        ? [rootVariable(name, () => withSpan(draw.span, () => this.drawableLaw(own)))]
        : variablesOf(draw, this.bindings, first, () => this.jointEnvelope(draw)));
    this.analyses.variables.set(key, variables);
    return variables.find((variable) => variable.name === name) as Variable;
  }

  /** The law of a statement that uses no draws; of a joint one, the marginal of its first variable or of `name`. */
  rootLaw(draw: Draw, name = draw.targets[0].name): RootLaw {
    const { form } = this.variableOf(name, [name]);
    if (form.kind !== 'root') throw new Error(`${name} depends on a draw`);
    return form.law();
  }

  jointEnvelope(draw: Draw): JointEnvelope {
    const [{ name }] = draw.targets;
    const envelope =
      this.analyses.envelopes.get(name) ??
      withSpan(draw.distribution.span, () => shearedEnvelope(jointFormulaOf(draw, this.bindings)));
    this.analyses.envelopes.set(name, envelope);
    return envelope;
  }

  definitionOf(name: string): Definition {
    const definition = this.definitions.get(name);
    if (!definition) throw new Refusal(`the model has no variable "${name}"${didYouMean(name, this.variables)}`);
    return definition;
  }

  /** What it takes to draw some variables, and to test the conditions, in the order written. */
  statementsFor(names: string[], conditions = this.definitions.conditions): Definition[] {
    const statements = this.ancestry([...names, ...conditions]);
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
    this.refuseLostTies(statements);
    return statements;
  }

  /** A variable that is drawn from its own law has lost its tie to its parts. */
  private refuseLostTies(statements: Definition[]): void {
    const owners = new Map<Definition, Definition>(statements.map((each) => [each, each]));
    for (const own of statements) {
      const formula = ownLawOf(own);
      for (const part of formula ? this.ancestryThroughOwnLaws([formula]) : []) {
        const other = part.kind === 'draw' ? owners.get(part) : undefined;
        owners.set(part, own);
        if (!other) continue;
        const [name, lost, user] = [own, part, other].map(({ targets }) => labelOf(targets[0].name));
        throw new Refusal(
          `${name} is drawn from its own law, so it has lost its tie to ${lost}, which ${other === part ? 'this run' : user} needs too: leave out "using" to draw them together`,
          (own as Draw).method?.span,
        );
      }
    }
  }

  /** The ancestry, with the parts of each variable that is drawn from its own law. */
  ancestryThroughOwnLaws(names: string[]): Definition[] {
    const found = this.ancestry(names);
    const formulas = found.flatMap((each) => ownLawOf(each) ?? []).filter((name) => !names.includes(name));
    return formulas.length > 0 ? this.ancestryThroughOwnLaws([...names, ...formulas]) : found;
  }
}
