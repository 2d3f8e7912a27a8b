// Which variables may take one value with positive probability, as far as the model's text shows.
import { Refusal } from '../base/diagnostics';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { PIECEWISE } from '../functions/piecewise';
import type { Expression } from '../functions/primitives';
import { argumentsOf, fold, namesIn, substitute } from '../functions/tree';
import type { Transform } from '../language/model';
import { isDiscrete } from '../language/resolve';
import type { Definition } from './definitions';

interface Context {
  bindings: ReadonlyMap<string, Formula>;
  definitionOf(name: string): Definition;
  ancestry(names: string[], follows: (name: string) => boolean): Definition[];
  lengthOf(name: string): unknown;
}

export class Atoms {
  private readonly known = new Map<string, boolean>();

  constructor(private readonly program: Context) {}

  inVariable(name: string): boolean {
    if (!this.known.has(name))
      for (const definition of this.program.ancestry([name], (parent) => !this.known.has(parent)))
        for (const target of definition.targets) this.known.set(target.name, this.inDefinition(definition));
    return this.known.get(name) as boolean;
  }

  /** A constant counts as having none, since it leaves a continuous value continuous. */
  inNode(node: Expression, args: boolean[]): boolean {
    if (node.kind !== 'call') return node.kind === 'name' && this.inVariable(node.name);
    if (node.op === 'where') return node.args.some((arg, i) => i > 0 && (args[i] || arg.kind === 'number'));
    return args.includes(true) || (typeof node.op === 'string' ? node.op in PIECEWISE : Boolean(node.op.hasFlats));
  }

  /** Refuses an equation that a continuous variable would have to meet. */
  checkCondition(name: string): void {
    const { formula, span } = this.program.definitionOf(name) as Transform;
    for (const parts = [formula]; parts.length > 0;) {
      const part = parts.pop() as Formula;
      parts.push(...(argumentsOf(part, 'and') ?? []));
      const sides = argumentsOf(part, '==')?.map((side) => this.reduced(side)) ?? [];
      const [left, right] = sides.map((side) => [...namesIn(side)]);
      const isContinuous = (side: Expression): boolean => namesIn(side).size > 0 && !this.inExpression(side);
      if (!sides.some(isContinuous) || left.some((each) => right.includes(each))) continue;
      throw new Refusal(
        'this condition has probability zero, since a continuous variable equals no given value: give it an interval, as in "given abs(x - 1) < 0.01"',
        part.span ?? span,
      );
    }
  }

  private reduced(formula: Formula): Expression {
    return reduce(substitute(formula, this.program.bindings));
  }

  private inExpression(expression: Expression): boolean {
    return fold(expression, (node, args: boolean[]) => this.inNode(node, args));
  }

  private inDefinition(definition: Definition): boolean {
    if (definition.kind === 'draw' && definition.distribution.kind === 'own')
      return this.inVariable(definition.distribution.of);
    if (definition.kind === 'draw') return isDiscrete(definition.distribution);
    if (definition.kind === 'list') return true;
    if (definition.kind === 'reduction')
      return (
        definition.op === 'length' ||
        typeof this.program.lengthOf(definition.vector) === 'object' ||
        this.inVariable(definition.vector)
      );
    const expression = this.reduced(definition.formula);
    return namesIn(expression).size === 0 || this.inExpression(expression);
  }
}
