// The law that a chain is to keep, as a formula that need not be normalised.
import { Refusal } from '../base/diagnostics';
import { lazy } from '../base/lazy';
import { Evaluator } from '../formula/evaluate';
import { logarithmOf, NO_MASS } from '../formula/logarithm';
import { reduce } from '../formula/reduce';
import { apply, where, ZERO } from '../functions/algebra';
import type { Expression } from '../functions/primitives';
import type { Primitive } from '../functions/record';
import { call, constant, substitute, variable } from '../functions/tree';
import { singularOn } from '../intervals/arithmetic';
import type { Draw, WeightsDistribution } from '../language/model';
import { expand, supportOf, type Bindings } from '../language/resolve';
import type { DensityLaw } from '../laws/density/densityLaw';
import type { JointFormula } from '../laws/derived/jointEnvelope';
import { checkPoint } from '../laws/derived/jointMarginal';
import type { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { weightsLaw } from '../model/fixedLaw';
import type { Graph } from '../model/graph';
import { checkJoint } from '../model/jointVariables';
import { wide } from '../numerics/wide';

const MOST_REMEMBERED = 2 ** 16;

/** A function that a formula can call, and that nothing needs to bound. */
const primitiveFrom = (value: (x: number) => number): Primitive => ({
  value,
  wide: (x) => wide(value(x.value)),
  enclose: () => singularOn(),
});

export class Target implements JointFormula {
  readonly names: string[];
  readonly supports: [number, number][];
  readonly discrete: boolean;
  readonly expression: Expression;
  /** The formula where it holds, and zero outside the support. */
  readonly density: Expression;
  readonly log = lazy(() => (this.law?.lattice ? this.remembered(this.law) : logarithmOf(this.density)));
  private readonly evaluator = lazy(() => new Evaluator(this.density, this.names));

  constructor(
    formula: JointFormula,
    /** Of one variable. */
    readonly law?: DensityLaw | DiscreteLaw,
  ) {
    ({ names: this.names, supports: this.supports, discrete: this.discrete, expression: this.expression } = formula);
    this.density = this.names.reduce((inner, name, j) => {
      const [from, to] = this.supports[j];
      const above = from > -Infinity ? where(apply('<', variable(name), constant(from)), ZERO, inner) : inner;
      return to < Infinity ? where(apply('<', constant(to), variable(name)), ZERO, above) : above;
    }, this.expression);
  }

  get isWhole(): boolean {
    return this.law?.lattice ?? this.discrete;
  }

  /** log f by the slow and sure route. A single bad point, such as a pole, counts as zero. */
  logAt(point: ArrayLike<number>): number {
    const evaluator = this.evaluator();
    evaluator.inputs.set(point);
    const log = evaluator.inputs.every(Number.isFinite) ? evaluator.log() : -Infinity;
    // The analysis of a law of one variable has already looked for what is negative or undefined.
    if (Number.isNaN(log) && !this.law && this.isFaultAround([...evaluator.inputs]))
      checkPoint(this, Array.from(point));
    return Number.isFinite(log) ? log : NO_MASS;
  }

  /** A chain on whole numbers comes back to the same few values, whose formula may be long. Outside those, this is NaN. */
  private remembered(law: DensityLaw | DiscreteLaw): Expression {
    const first = law.quantile(0.5) - MOST_REMEMBERED / 2;
    const logs = new Float64Array(MOST_REMEMBERED).fill(NaN);
    const at = (k: number): number =>
      Number.isNaN(logs[k - first]) ? (logs[k - first] = this.logAt([k])) : (logs[k - first] ?? NaN);
    return call(primitiveFrom(at), variable(this.names[0]));
  }

  /** A fault at one point of a density, such as 0 × log(0), has no mass. */
  private isFaultAround(point: number[]): boolean {
    const evaluator = this.evaluator();
    const isFaultAt = (shift: number): boolean => {
      evaluator.inputs.set(point.map((x, j) => x + shift * (j + 1) * Math.max(Math.abs(x), 1e-100)));
      return Number.isNaN(evaluator.log());
    };
    // Far out, where a trajectory has diverged, a formula may also fail by cancelling.
    return point.every((x) => Math.abs(x) < 1e15) && (this.discrete || [-1e-9, 1e-9].every(isFaultAt));
  }
}

const lookUp = (law: DiscreteLaw, place: Expression): Expression =>
  call(
    primitiveFrom((x) => law.massAt(x)),
    place,
  );

function tableOf(names: string[], table: WeightsDistribution, bindings: Bindings): JointFormula {
  const { shape } = table;
  const place = names.reduce<Expression>(
    (index, name, j) => apply('+', apply('*', index, constant(shape[j])), variable(name)),
    ZERO,
  );
  const supports = shape.map((size): [number, number] => [0, size - 1]);
  return { expression: lookUp(weightsLaw(table, bindings), place), names, supports, discrete: true };
}

function formulaOf({ distribution, targets }: Draw, bindings: Bindings): JointFormula | undefined {
  if (distribution.kind !== 'formula' && distribution.kind !== 'family') return undefined;
  const names = targets.map(({ name }) => name);
  const { formula, supports, discrete } = expand(distribution, names[0], bindings);
  return {
    expression: reduce(substitute(formula, bindings)),
    names,
    discrete,
    supports: names.map((_, j) =>
      supportOf(names.length > 1 ? supports.slice(j, j + 1) : supports, bindings, discrete),
    ),
  };
}

export function targetOf(graph: Graph, draw: Draw): Target {
  const { distribution, targets } = draw;
  const names = targets.map(({ name }) => name);
  if (names.length > 1) {
    checkJoint(draw, graph.bindings);
    const table = distribution.kind === 'weights' && tableOf(names, distribution, graph.bindings);
    return new Target(table || (formulaOf(draw, graph.bindings) as JointFormula));
  }
  const law = graph.rootLaw(draw);
  if (law.kind === 'density') {
    const expression = substitute(law.g.expression, new Map([[law.g.name, variable(names[0])]]));
    return new Target({ expression, names, supports: [[...law.support]], discrete: false }, law);
  }
  if (law.kind !== 'discrete')
    throw new Refusal('a chain needs a density or a pmf, and this law has both atoms and a density');
  const table = { expression: lookUp(law, variable(names[0])), names, supports: [law.support], discrete: true };
  return new Target(formulaOf(draw, graph.bindings) ?? table, law);
}
