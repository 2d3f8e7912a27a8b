// A family's parameters, where they are formulas in earlier draws.
import { meets, RULES } from '../families/family';
import { Evaluator, whenInWords } from '../formula/evaluate';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { namesIn, substitute } from '../functions/tree';
import type { FamilyDistribution } from '../language/model';
import {
  checkArgument,
  checkConstraint,
  fromTemplate,
  nonEmpty,
  parameterFormulas,
  type Bindings,
} from '../language/resolve';

/** A formula as a function of `inputs`, which is shared and holds the variables in the order of `names`. */
export function readerOf(formula: Formula, bindings: Bindings, names: string[], inputs: Float64Array): () => number {
  const expression = reduce(substitute(formula, bindings));
  const evaluator = new Evaluator(expression, names, inputs);
  const fixed = namesIn(expression).size === 0 ? evaluator.value() : undefined;
  return fixed === undefined ? () => evaluator.value() : () => fixed;
}

export class DrawnParameters {
  readonly inputs: Float64Array;
  /** After `update`: the parameters in the family's order, and its support. */
  readonly values: number[];
  readonly support: [number, number] = [0, 0];
  private readonly readers: (() => number)[];
  private readonly rules: ((value: number) => boolean)[];
  private readonly ends: (() => number)[];
  private readonly hasDrawnEnds: boolean;

  constructor(
    private readonly distribution: FamilyDistribution,
    private readonly bindings: Bindings,
    private readonly parents: string[],
  ) {
    const { family } = distribution;
    this.inputs = new Float64Array(parents.length);
    const formulas = parameterFormulas(distribution);
    const named = new Map(formulas.map((formula, i) => [family.parameters[i].name, formula]));
    const ends = family.support.map((end) => fromTemplate(end, named));
    this.readers = formulas.map((formula) => this.reader(formula));
    this.rules = family.parameters.map(
      ({ rule }) =>
        (value) =>
          meets(value, RULES[rule]),
    );
    this.values = formulas.map(() => NaN);
    this.ends = ends.map((end) => this.reader(end));
    this.hasDrawnEnds = ends.some((end) => namesIn(substitute(end, bindings)).size > 0);
    this.support = [this.ends[0](), this.ends[1]()];
  }

  /** Works them out from `inputs`, and refuses one that is out of its range. */
  update(): void {
    const { readers, rules, values, support } = this;
    for (let i = 0; i < readers.length; i++) {
      values[i] = readers[i]();
      if (!rules[i](values[i])) this.refuse(i);
    }
    checkConstraint(this.distribution, values);
    if (!this.hasDrawnEnds) return;
    support[0] = this.ends[0]();
    support[1] = this.ends[1]();
    if (!(this.distribution.family.discrete && support[0] === support[1]))
      nonEmpty(support[0], support[1], this.distribution.span);
  }

  private reader(formula: Formula): () => number {
    return readerOf(formula, this.bindings, this.parents, this.inputs);
  }

  private refuse(i: number): void {
    const { family, args } = this.distribution;
    const { name, formula } = args[i];
    const when = formula.kind === 'call' ? whenInWords(this.parents, this.inputs) : '';
    checkArgument(family, i, name, this.reader(formula)(), formula.span, when);
    checkArgument(family, i, family.parameters[i].name, this.values[i], formula.span, when);
  }
}
