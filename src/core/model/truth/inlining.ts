// Writes a model's variables as expressions in sources.
import { unlessRefused, withSpan } from '../../base/diagnostics';
import { lazy } from '../../base/lazy';
import { familyNamed } from '../../families';
import { reduce } from '../../formula/reduce';
import { withChainsFolded } from '../../formula/rewrite';
import type { Formula } from '../../functions';
import { ONE } from '../../functions/algebra';
import { labelOf } from '../../functions/identity';
import type { Expression } from '../../functions/primitives';
import { call, constant, substitute } from '../../functions/tree';
import { locationAndScale } from '../../language/members/laws';
import { formulasOf, type Draw } from '../../language/model';
import { drawsIn, parameterFormulas } from '../../language/resolve';
import { typicalValue } from '../../laws/common/law';
import { OutOfReach, type Obstacle } from '../../laws/common/outOfReach';
import { EXCUSED_WEIGHT } from '../../laws/derived/finiteMixture';
import { UNIFORM } from '../curves';
import type { Definition, Reduction } from '../definitions';
import { fixedLaw } from '../fixedLaw';
import type { Graph } from '../graph';
import { fixedPlaceOf, isLong } from '../lengths';
import { standardFormOf, standardMember } from '../standard';
import type { Variable } from '../variables';
import { gammaOf } from './closedSums';
import { joined } from './parts';
import { Orders, totalOf } from './reductions';
import { quick, type Routes } from './routes';
import { drawNode } from './sources';

/** The longest vector whose components are written out one by one. */
const MOST_COMPONENTS = 300;

const togetherWith = (definition: Definition): string[] => ('together' in definition && definition.together) || [];

export class Inlining {
  private readonly definitions: Definition[];
  /** The variables that others are made from. */
  private readonly parts: Set<string>;
  /** The variables that are wanted, or used outside their own statement. */
  private readonly used: Set<string>;
  /** By the index of a component. Scalars, and a component that is like any other, are under none. */
  private readonly written = new Map<number | undefined, Map<string, Formula>>();
  private readonly orders = new Orders();

  constructor(
    private readonly graph: Graph,
    private readonly routes: Routes,
    wanted: string[],
  ) {
    this.definitions = graph.ancestryThroughOwnLaws(wanted);
    const outside = this.definitions.flatMap((definition) =>
      graph.parentsOf(definition).filter((parent) => !togetherWith(definition).includes(parent)),
    );
    this.parts = new Set(this.definitions.flatMap((definition) => graph.parentsOf(definition)));
    this.used = new Set([...wanted, ...outside]);
    const written = new Map(graph.bindings);
    this.written.set(undefined, written);
    for (const definition of this.definitions) this.write(definition, written, undefined);
  }

  /** Of a vector, its first component. */
  expressionOf(name: string): Expression {
    return this.routes.intern(withChainsFolded(reduce(this.formulaOf(name, this.hasList(name) ? 0 : undefined))));
  }

  private vectorsBehind(name: string): Definition[] {
    const { graph } = this;
    return isLong(graph.lengthOf(name)) ? graph.ancestry([name], (parent) => isLong(graph.lengthOf(parent))) : [];
  }

  private hasList(name: string): boolean {
    return this.vectorsBehind(name).some(({ kind }) => kind === 'list');
  }

  private formulaOf(name: string, index: number | undefined): Formula {
    const common = this.written.get(undefined) as Map<string, Formula>;
    const vectors = index === undefined ? [] : this.vectorsBehind(name);
    if (vectors.length === 0) return common.get(name) as Formula;
    const own = this.written.get(index) ?? new Map<string, Formula>();
    this.written.set(index, own);
    for (const definition of vectors) {
      if (own.has(definition.targets[0].name)) continue;
      const parents = this.graph
        .parentsOf(definition)
        .map((parent): [string, Formula] => [parent, own.get(parent) ?? (common.get(parent) as Formula)]);
      const scope = new Map([...this.graph.bindings, ...parents]);
      this.write(definition, scope, index);
      own.set(definition.targets[0].name, scope.get(definition.targets[0].name) as Formula);
    }
    return own.get(name) as Formula;
  }

  private write(definition: Definition, scope: Map<string, Formula>, index: number | undefined): void {
    const { graph, used } = this;
    const place = Math.max(
      0,
      definition.targets.findIndex(({ name }) => used.has(name)),
    );
    const { name } = definition.targets[place];
    const marginal = ('marginal' in definition && definition.marginal) || (definition as Draw).marginals?.[place];
    const isAlone = (): boolean => togetherWith(definition).filter((each) => used.has(each)).length === 1;
    if (marginal && used.has(name) && drawsIn(formulasOf(marginal), graph.bindings).length === 0 && isAlone())
      scope.set(name, drawNode(name, { lawGiven: lazy(() => fixedLaw(marginal, name, graph.bindings)) }));
    else if (definition.kind === 'transform') scope.set(name, substitute(definition.formula, scope));
    else if (definition.kind === 'list')
      scope.set(
        name,
        index === undefined && definition.entries.length > 1
          ? unknown('unlike components', name)
          : substitute(definition.entries[index ?? 0], scope),
      );
    else if (definition.kind === 'reduction') scope.set(name, this.reduced(definition, scope));
    else if (definition.distribution.kind === 'own') scope.set(name, scope.get(definition.distribution.of) as Formula);
    else if (definition.targets.length === 1)
      scope.set(name, this.drawn(definition, graph.variableOf(name), scope, index));
    else {
      const names = definition.targets.flatMap((target) => (used.has(target.name) ? [target.name] : []));
      for (const each of names) scope.set(each, this.drawn(definition, graph.variableOf(each, names), scope, index));
    }
  }

  private drawn(
    { distribution }: Draw,
    variable: Variable,
    scope: Map<string, Formula>,
    index: number | undefined,
  ): Formula {
    const { graph } = this;
    const { name, parents, lawGiven, isAnalysed } = variable;
    const label = index === undefined ? name : `${name}[${index}]`;
    const isVector = index === undefined && isLong(graph.lengthOf(name));
    const family = distribution.kind === 'family' && distribution.supports.length === 0 ? distribution : undefined;
    const isNormal = family?.family === familyNamed('Normal');
    const isPart = family && parents.length === 0 && this.parts.has(name);
    const form = isPart ? withSpan(family.span, () => standardFormOf(family, name, graph.bindings)) : undefined;
    // A law far from zero keeps its digits if it is shifted last.
    const member = family && (parents.length > 0 || (isPart && !form)) && standardMember(family, graph.bindings);
    if (parents.length === 0 && !member)
      return drawNode(label, {
        lawGiven,
        isVector,
        normal: isNormal && form ? [form.location, form.scale] : undefined,
        gamma: isPart ? gammaOf(family, graph.bindings) : undefined,
      });
    if (variable.form.kind === 'quantile' && parents.length === 1 && this.isSound(variable, scope)) {
      const uniform = drawNode(label, { lawGiven: UNIFORM, isVector });
      return substitute(variable.form.quantile, new Map([...scope, [name, uniform]]));
    }
    if (family && member) {
      const values = parameterFormulas(family).map((formula, i): [string, Formula] => [
        family.family.parameters[i].name,
        substitute(formula, scope),
      ]);
      const [location, scale] = locationAndScale(family.family, new Map(values));
      const standard = drawNode(label, { lawGiven: () => member, isVector, normal: isNormal ? [0, 1] : undefined });
      // Otherwise the law given its parents names the values at which it fails.
      if (this.isPositive(reduce(scale))) return call('+', location, call('*', scale, standard));
    }
    return drawNode(
      label,
      { lawGiven, isVector, isAnalysed, dependence: variable },
      parents.map((parent) => reduce(scope.get(parent) as Formula)),
    );
  }

  /** Whether it has a law in the middle of its one parent's range, and far out on both sides. Otherwise `lawGiven` names the fault. */
  private isSound({ parents, lawGiven }: Variable, scope: Map<string, Formula>): boolean {
    const laws = unlessRefused(() => {
      const parent = quick(this.routes.lawOf(reduce(scope.get(parents[0]) as Formula)));
      return [1e-6, 0.3, 0.7, 1 - 1e-6].map((p) => lawGiven([typicalValue(parent, p)]));
    });
    return laws !== undefined;
  }

  private readonly isPositive = (expression: Expression): boolean => {
    const law = unlessRefused(() => this.routes.lawOf(expression));
    return law !== undefined && law.cdf(0) <= EXCUSED_WEIGHT;
  };

  /** The indices of the components of a vector that are unlike the others, or are also used one by one. */
  private singlesOf(vector: string, length: number): number[] {
    if (length <= 2 || this.hasList(vector)) return Array.from({ length }, (_, i) => i);
    const own = this.vectorsBehind(vector);
    const taken = this.definitions.filter(
      (each): each is Reduction =>
        each.kind === 'reduction' &&
        each.op === 'component' &&
        this.vectorsBehind(each.vector).some((other) => own.includes(other)),
    );
    return [...new Set(taken.flatMap((each) => this.placeOf(each, length) ?? Array.from({ length }, (_, i) => i)))];
  }

  /** Undefined if the index is drawn. */
  private placeOf(reduction: Reduction, length: number): number | undefined {
    const { bindings } = this.graph;
    const index = reduction.index && substitute(reduction.index, new Map([...bindings, ...this.fixedLengths()]));
    return index && drawsIn([index], bindings).length > 0
      ? undefined
      : fixedPlaceOf({ ...reduction, index }, length, bindings);
  }

  private fixedLengths(): [string, Formula][] {
    return this.definitions.flatMap((each): [string, Formula][] => {
      const length = each.kind === 'reduction' && each.op === 'length' && this.graph.lengthOf(each.vector);
      return typeof length === 'number' ? [[each.targets[0].name, constant(length)]] : [];
    });
  }

  private reduced(reduction: Reduction, scope: Map<string, Formula>): Formula {
    const {
      op,
      vector,
      index,
      targets: [{ name }],
    } = reduction;
    const typed = this.graph.lengthOf(vector) ?? 1;
    const length = typeof typed === 'number' ? constant(typed) : reduce(substitute(typed, scope));
    if (op === 'length') return length;
    const component = (i?: number): Expression => this.routes.intern(reduce(this.formulaOf(vector, i)));
    const place =
      typeof typed === 'number' && (op === 'component' || op === 'order') ? this.placeOf(reduction, typed) : undefined;
    if (typed === 1 || (op === 'component' && place !== undefined)) return component(place);

    const singles = typeof typed === 'number' ? this.singlesOf(vector, typed) : [];
    const extreme =
      op === 'order' ? (place === 0 ? 'smallest' : place === Number(typed) - 1 ? 'largest' : undefined) : op;
    const operator = extreme && extreme !== 'component' ? OPERATORS[extreme] : undefined;
    if (singles.length > MOST_COMPONENTS || op === 'component' || (singles.length > 0 && !operator))
      return op === 'component' ? unknown('drawn index', name) : unknown('unlike components', vector);
    const count = singles.length > 0 ? constant(Number(typed) - singles.length) : length;
    const rank =
      op === 'smallest' || extreme === 'smallest'
        ? ONE
        : extreme === 'largest'
          ? count
          : reduce(substitute(index ?? ONE, scope));
    const rest = (): Expression =>
      op === 'sum' || op === 'product'
        ? totalOf(reduction, component(), count)
        : this.orders.of(reduction, component(), count, rank, this.isPositive, !this.graph.atoms.inVariable(vector));
    const operands = [...singles.map(component), ...(singles.length === typed ? [] : [rest()])];
    return operator ? joined(operator, operands) : operands[0];
  }
}

const OPERATORS = { sum: '+', product: '*', smallest: 'min', largest: 'max' } as const;

const unknown = (kind: Extract<Obstacle, { name: string }>['kind'], name: string): Expression =>
  drawNode(name, {
    lawGiven() {
      throw new OutOfReach({ kind, name: labelOf(name) });
    },
  });
