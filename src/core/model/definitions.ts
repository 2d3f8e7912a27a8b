// The lowered model, which drawing, enumeration, the true law and export all read. Each variable is a draw, a formula, a
// list or a reduction, and every formula acts on one component at a time. Other forms are written out in these, with
// hidden variables.
import { Refusal, type Span } from '../base/diagnostics';
import type { Formula } from '../functions';
import { Interner, labelOf, newIdentity } from '../functions/identity';
import { call, constant, fold, namesIn, variable } from '../functions/tree';
import { isVectorFunction, type VectorFunction } from '../functions/vectors';
import { withFormulas, type Condition, type Draw, type Model, type Named, type Transform } from '../language/model';
import type { Bindings } from '../language/resolve';
import { correlatedDraws } from './copula';
import { statementsOfMixture } from './mixtures';
import { statementsOfMultivariate } from './multivariate';

export interface Reduction {
  kind: 'reduction';
  targets: [Named];
  /** `length` counts the components. */
  op: 'sum' | 'product' | 'smallest' | 'largest' | 'order' | 'component' | 'length';
  vector: string;
  /** Of `order`, from 1; of `component`, from 0. */
  index?: Formula;
  /** The function as it was typed, and the fewest components for which it has a value. */
  word: string;
  least: number;
  span: Span;
}

export interface List {
  kind: 'list';
  targets: [Named];
  entries: Formula[];
  span: Span;
}

export type Definition = Draw | (Transform & { isCondition?: boolean }) | Reduction | List;

export const isHidden = (name: string): boolean => labelOf(name) !== name;

export const ownLawOf = (definition: Definition): string | undefined =>
  definition.kind === 'draw' && definition.distribution.kind === 'own' ? definition.distribution.of : undefined;

/** A hidden vector's label has its brackets already. */
const callText = (word: string, vector: string): string =>
  labelOf(vector).startsWith('(') ? word + labelOf(vector) : `${word}(${labelOf(vector)})`;

const TYPED: Partial<Record<VectorFunction, string>> = { smallest: 'min', largest: 'max', component: 'a component' };

export class Definitions extends Map<string, Definition> {
  /** The hidden variables that must not be zero, in the order written. */
  readonly conditions: string[] = [];
  private readonly interner = new Interner<unknown>();
  private readonly identities = new Map<unknown, string>();

  constructor(
    private readonly model: Model,
    private readonly bindings: Bindings,
  ) {
    super();
    const correlated = correlatedDraws(model, bindings);
    for (const statement of model.statements) {
      if (statement.kind === 'given') this.addCondition(statement);
      else if (statement.kind === 'multivariate')
        statementsOfMultivariate(statement, bindings).forEach((each) => this.addTyped(each));
      else if (statement.kind === 'draw')
        (correlated.get(statement) ?? [statement]).forEach((each) => this.addTyped(each));
      else if (statement.kind === 'transform') this.addTyped(statement);
    }
  }

  private add(definition: Definition): Formula {
    for (const { name } of definition.targets) if (!this.has(name)) this.set(name, definition);
    return { ...variable(definition.targets[0].name), span: definition.span };
  }

  /** Of a hidden variable. Two that are the same operation on the same formulas are one variable. */
  private identity(label: string, operation: string, ...operands: Formula[]): string {
    const key = this.interner.intern(call<unknown>(operation, ...operands));
    if (!this.identities.has(key)) this.identities.set(key, newIdentity(label));
    return this.identities.get(key) as string;
  }

  private addTyped(statement: Draw | Transform): void {
    const own = statement.targets.map(({ name }) => name);
    const hoist = (formula: Formula): Formula => this.hoisted(formula, own);
    if (statement.kind === 'transform' && statement.method) {
      const { targets, method, span } = statement;
      const of = newIdentity(targets[0].name);
      this.add({ kind: 'transform', targets: [{ name: of, span }], formula: hoist(statement.formula), span });
      this.add({ kind: 'draw', targets, distribution: { kind: 'own', of, supports: [], span }, method, span });
    } else if (statement.kind === 'transform') this.add({ ...statement, formula: hoist(statement.formula) });
    else {
      const distribution = withFormulas(statement.distribution, hoist);
      const draw = { ...statement, distribution, length: statement.length && hoist(statement.length) };
      for (const each of statementsOfMixture(draw, this.bindings) ?? [draw]) this.add(each);
    }
  }

  private addCondition({ formula, span }: Condition): void {
    const test = this.hoisted(formula, []);
    const name = this.identity(`given ${this.textAt(formula.span ?? span)}`, 'given', test);
    if (!this.has(name)) this.conditions.push(name);
    this.add({
      kind: 'transform',
      targets: [{ name, span }],
      formula: test,
      isCondition: true,
      span,
    });
  }

  private textAt({ start, end }: Span): string {
    return this.model.text.slice(start, end).replace(/\s+/g, ' ');
  }

  /** `own` are the variables that the formula's statement draws. */
  private hoisted(formula: Formula, own: string[]): Formula {
    if (formula.kind !== 'call') return formula;
    return fold(formula, (node, args: Formula[]): Formula => {
      if (node.kind !== 'call') return node;
      if (!isVectorFunction(node.op)) return args.every((arg, i) => arg === node.args[i]) ? node : { ...node, args };
      const span = node.span as Span;
      const inside = own.find((name) => args.some((arg) => namesIn(arg).has(name)));
      if (inside)
        throw new Refusal(
          `"${inside}" is the variable that is being drawn, so it cannot stand in a list or a reduction`,
          span,
        );
      if (node.op === 'list') {
        const name = this.identity(this.textAt(span), 'list', ...args);
        return this.add({ kind: 'list', targets: [{ name, span }], entries: args, span });
      }
      return {
        ...this.reduced(node.op, this.named(args[0], `(${this.textAt(args[0].span ?? span)})`, span), args[1], span),
        span,
      };
    });
  }

  private named(formula: Formula, label: string, span: Span): string {
    if (formula.kind === 'name') return formula.name;
    const name = this.identity(label, 'formula', formula);
    this.add({ kind: 'transform', targets: [{ name, span }], formula, span });
    return name;
  }

  private reduced(
    typed: Exclude<VectorFunction, 'list'>,
    vector: string,
    index: Formula | undefined,
    span: Span,
  ): Formula {
    const word = TYPED[typed] ?? typed;
    const reduce = (op: Reduction['op'], label: string, least = 0, at = index, of = vector): Formula => {
      const name = this.identity(label, op, variable(of), constant(least), ...(at ? [at] : []));
      return this.add({ kind: 'reduction', targets: [{ name, span }], op, vector: of, index: at, word, least, span });
    };
    const sum = (of: string): Formula => reduce('sum', callText('sum', of), 0, undefined, of);
    const length = (least: number): Formula => reduce('length', `the length for ${callText(word, vector)}`, least);
    switch (typed) {
      case 'sum':
        return sum(vector);
      case 'product':
        return reduce(typed, callText(word, vector));
      case 'smallest':
      case 'largest':
        return reduce(typed, callText(word, vector), 1);
      case 'order':
      case 'component':
        return reduce(typed, this.textAt(span), 1);
      case 'mean':
        return call('/', sum(vector), length(1));
      case 'median': {
        const middle = call('/', call('+', length(1), constant(1)), constant(2));
        const [low, high] = (['floor', 'ceil'] as const).map((side) =>
          reduce(
            'order',
            `the ${side === 'floor' ? 'lower' : 'upper'} ${callText(word, vector)}`,
            1,
            call(side, middle),
          ),
        );
        return call('+', call('/', low, constant(2)), call('/', high, constant(2)));
      }
      default: {
        const deviation = call('-', variable(vector), call('/', sum(vector), length(2)));
        const squares = this.named(
          call('square', deviation),
          `((${labelOf(vector)} - ${callText('mean', vector)})^2)`,
          span,
        );
        const variance = call('/', sum(squares), call('-', length(2), constant(1)));
        return typed === 'sd' ? call('sqrt', variance) : variance;
      }
    }
  }
}
