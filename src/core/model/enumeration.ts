// The true law of a model whose draws all have a few values: every outcome is listed, with its probability. This takes
// in conditions, lists, and reductions that share a vector.
import { Refusal } from '../base/diagnostics';
import { Evaluator, faultInWords } from '../formula/evaluate';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { substitute } from '../functions/tree';
import type { Draw } from '../language/model';
import { isDiscrete } from '../language/resolve';
import { OutOfReach, type Law } from '../laws/common/law';
import { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { spacing, sum } from '../numerics/doubles';
import type { Definition, Reduction } from './definitions';
import { drawsIn } from './fixedLaw';
import { checkCount, placeOf } from './lengths';
import type { Program } from './program';
import { jointFormulaOf } from './variables';

/** Budgets of about a second: in statements that are carried out, and in the depth of one outcome. */
const [MOST_STEPS, MOST_DEPTH] = [3e6, 500];

const tooMany = (): OutOfReach => new OutOfReach('it has too many outcomes to list');

/** Calls `next` once for each way in which a statement can come out, with the probability so far. */
type Step = (mass: number, next: (mass: number) => void) => void;

function reduced(reduction: Reduction, values: number[], index: number): number {
  checkCount(reduction, values.length);
  switch (reduction.op) {
    case 'length':
      return values.length;
    case 'sum':
      return values.reduce((a, b) => a + b, 0);
    case 'product':
      return values.reduce((a, b) => a * b, 1);
    case 'smallest':
      return Math.min(...values);
    case 'largest':
      return Math.max(...values);
    case 'order':
      return values.toSorted((a, b) => a - b)[placeOf(reduction, index, values.length)];
    case 'component':
      return values[placeOf(reduction, index, values.length)];
  }
}

/** All of a law's atoms. A table that leaves out a far tail would give a false support. */
function atomsOf(law: Law): ReturnType<Law['atoms']> {
  const [atoms, [from, to]] = [law.atoms(), law.convexSupport?.() ?? law.support];
  const isCertain = atoms.length === 1 && atoms[0].mass === 1;
  if (isCertain || (atoms[0]?.at === from && atoms.at(-1)?.at === to)) return atoms;
  throw tooMany();
}

/** Each point of a joint pmf's support, and the formula's value there. */
export function gridOf(program: Program, draw: Draw): { point: number[]; weight: number }[] {
  const { expression, names, supports } = jointFormulaOf(draw, program.bindings);
  if (supports.reduce((size, [from, to]) => size * (to - from + 1), 1) > MOST_STEPS / 10) throw tooMany();
  const evaluator = new Evaluator(expression, names);
  const points = supports.reduce<number[][]>(
    (all, [from, to]) => all.flatMap((point) => Array.from({ length: to - from + 1 }, (_, k) => [...point, from + k])),
    [[]],
  );
  return points.map((point) => {
    evaluator.inputs.set(point);
    const weight = evaluator.value();
    if (weight >= 0 && weight < Infinity) return { point, weight };
    throw new Refusal(
      weight < 0
        ? `the joint formula is negative at ${names.join(', ')} = ${point.join(', ')}`
        : `the joint formula ${faultInWords(evaluator, names)}`,
      draw.span,
    );
  });
}

class Outcomes {
  /** Each variable's components, in the outcome that is being followed. */
  readonly values = new Map<string, number[]>();

  constructor(private readonly program: Program) {}

  stepsOf(definition: Definition): Step[] {
    const { program } = this;
    const [{ name }] = definition.targets;
    const length = program.lengthOf(name) ?? 1;
    if (typeof length === 'object' || length > MOST_DEPTH) throw tooMany();
    for (const target of definition.targets) this.values.set(target.name, new Array<number>(length));
    const own = this.values.get(name) as number[];
    const computing = (value: (i: number) => number): Step[] => [
      (mass, next) => {
        for (let i = 0; i < length; i++) own[i] = value(i);
        const isDropped = program.definitions.conditions.includes(name) && own[0] === 0;
        if (!isDropped) next(mass);
      },
    ];
    if (definition.kind === 'transform') return computing(this.reader(definition.formula, name));
    if (definition.kind === 'list') {
      const entries = definition.entries.map((entry) => this.reader(entry, 'an entry of the list'));
      return computing((i) => entries[i](0));
    }
    if (definition.kind === 'reduction') {
      const [vector, index] = [
        this.values.get(definition.vector) as number[],
        definition.index && this.reader(definition.index, 'the index'),
      ];
      return computing(() => reduced(definition, vector, index?.(0) ?? 0));
    }
    if (definition.distribution.kind === 'formula' && definition.targets.length > 2)
      return [this.jointStep(definition)];
    return definition.targets.flatMap((target) => Array.from({ length }, (_, i) => this.drawStep(target.name, i)));
  }

  private componentOf(name: string, i: number): number {
    const values = this.values.get(name) as number[];
    return values[values.length > 1 ? i : 0];
  }

  private reader(formula: Formula, label: string): (component: number) => number {
    const names = drawsIn([formula], this.program.bindings);
    const evaluator = new Evaluator(reduce(substitute(formula, this.program.bindings)), names);
    return (i) => {
      names.forEach((name, j) => (evaluator.inputs[j] = this.componentOf(name, i)));
      const value = evaluator.value();
      if (Number.isFinite(value)) return value;
      throw new Refusal(`${label} ${faultInWords(evaluator, names)}`, formula.span);
    };
  }

  private drawStep(name: string, i: number): Step {
    const [{ parents, lawGiven }, own] = [this.program.variableOf(name), this.values.get(name) as number[]];
    const known = new Map<string, ReturnType<Law['atoms']>>();
    return (mass, next) => {
      const given = parents.map((parent) => this.componentOf(parent, i));
      const atoms = known.get(String(given)) ?? atomsOf(lawGiven(given));
      if (known.set(String(given), atoms).size > MOST_DEPTH) throw tooMany();
      for (const atom of atoms) {
        own[i] = atom.at;
        next(mass * atom.mass);
      }
    };
  }

  private jointStep(draw: Draw): Step {
    const grid = gridOf(this.program, draw).filter(({ weight }) => weight > 0);
    const [total, columns] = [
      sum(grid.map(({ weight }) => weight)),
      draw.targets.map(({ name }) => this.values.get(name) as number[]),
    ];
    return (mass, next) => {
      for (const { point, weight } of grid) {
        point.forEach((x, j) => (columns[j][0] = x));
        next((mass * weight) / total);
      }
    };
  }
}

/** Undefined if some draw is continuous. */
export function lawByEnumeration(program: Program): Law | undefined {
  const { subject } = program;
  // As in the drawing, what a condition does not use comes after it.
  const definitions = [
    ...new Set([...program.definitions.conditions, subject].flatMap((name) => program.ancestry([name]))),
  ];
  if (definitions.some((each) => each.kind === 'draw' && !isDiscrete(each.distribution))) return undefined;
  const outcomes = new Outcomes(program);
  const steps = definitions.flatMap((definition) => outcomes.stepsOf(definition));
  if (steps.length > MOST_DEPTH) throw tooMany();

  const [masses, values] = [new Map<number, number>(), outcomes.values.get(subject) as number[]];
  let taken = 0;
  const last = (mass: number): void => void masses.set(values[0], (masses.get(values[0]) ?? 0) + mass);
  steps.reduceRight<typeof last>(
    (next, step) => (mass) => {
      if (++taken > MOST_STEPS) throw tooMany();
      step(mass, next);
    },
    last,
  )(1);
  if (masses.size === 0) throw new Refusal('no outcome of the model meets its conditions, so they never hold');
  // A fraction has been rounded once or a few times.
  return DiscreteLaw.of(
    [...masses].map(([at, mass]) => ({ at, mass, error: Number.isInteger(at) ? 0 : 4 * spacing(at) })),
  );
}
