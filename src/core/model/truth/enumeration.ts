// The true law of a model whose draws are all discrete: every outcome is listed, with its probability. This takes
// in conditions, lists, and reductions that share a vector.
import { charge } from '../../base/budget';
import { Refusal, withSpan } from '../../base/diagnostics';
import { Evaluator, faultInWords } from '../../formula/evaluate';
import { reduce } from '../../formula/reduce';
import type { Formula } from '../../functions';
import { labelOf } from '../../functions/identity';
import { substitute, variable } from '../../functions/tree';
import type { Draw } from '../../language/model';
import { drawsIn, isDiscrete } from '../../language/resolve';
import { LOG_NEGLIGIBLE } from '../../laws/common/accuracy';
import { convexSupportOf, isListed, type Law } from '../../laws/common/law';
import { OutOfReach } from '../../laws/common/outOfReach';
import { givenEvent, NeverHolds } from '../../laws/derived/events';
import { gridOf } from '../../laws/derived/jointMarginal';
import { DiscreteLaw } from '../../laws/discrete/discreteLaw';
import { spacing, sum } from '../../numerics/doubles';
import type { Definition } from '../definitions';
import type { Graph } from '../graph';
import { reducedValue } from '../reducedValue';
import { jointFormulaOf } from '../jointVariables';

/** The most statements in one outcome, each of which is a frame of the stack. */
const MOST_DEPTH = 500;

const tooMany = (): OutOfReach => new OutOfReach({ kind: 'too many values' });

/** Calls `next` once for each way in which a statement can come out, with the probability so far. */
type Step = (mass: number, next: (mass: number) => void) => void;

/** A law's atoms, and a bound on the mass that lies beyond them. */
interface Listing {
  atoms: ReturnType<Law['atoms']>;
  rest: number;
}

function listingOf(law: Law): Listing {
  const [atoms, [from, to]] = [law.atoms(), convexSupportOf(law)];
  if (!isListed(law)) throw tooMany();
  const [first, last] = [atoms[0], atoms[atoms.length - 1]];
  if (first.mass === 1 && first === last) return { atoms, rest: 0 };
  if (first.at === from && last.at === to) return { atoms, rest: 0 };
  return { atoms, rest: Math.exp(LOG_NEGLIGIBLE) + law.cdf(first.at - spacing(first.at)) + law.survival(last.at) };
}

class Outcomes {
  /** Each variable's components, in the outcome that is being followed. */
  readonly values = new Map<string, number[]>();

  /** For each formula, how far rounding may have moved the value that it last gave. */
  readonly roundings = new Map<string, () => number>();

  /** The mass of the outcomes that were not followed. */
  leftOut = 0;

  /** An outcome of a law without end is followed while it has `leastMass`. If that is 0, there must be no such law. */
  constructor(
    private readonly graph: Graph,
    private readonly leastMass: number,
  ) {}

  stepsOf(definition: Definition): Step[] {
    const { graph } = this;
    const [{ name }] = definition.targets;
    const length = graph.lengthOf(name) ?? 1;
    if (typeof length === 'object' || length > MOST_DEPTH) throw tooMany();
    for (const target of definition.targets) this.values.set(target.name, new Array<number>(length));
    const own = this.values.get(name) as number[];
    const computing = (value: (i: number) => number): Step[] => [
      (mass, next) => {
        for (let i = 0; i < length; i++) own[i] = value(i);
        const isDropped = graph.definitions.conditions.includes(name) && own[0] === 0;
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
      return computing(() => reducedValue(definition, Float64Array.from(vector), 0, vector.length, index?.(0) ?? 0));
    }
    if (definition.distribution.kind === 'own')
      return computing(this.reader(variable(definition.distribution.of), name));
    if (definition.distribution.kind === 'formula' && definition.targets.length > 2)
      return [this.jointStep(definition)];
    return definition.targets.flatMap((target) => Array.from({ length }, (_, i) => this.drawStep(target.name, i)));
  }

  private componentOf(name: string, i: number): number {
    const values = this.values.get(name) as number[];
    return values[values.length > 1 ? i : 0];
  }

  private reader(formula: Formula, label: string): (component: number) => number {
    const names = drawsIn([formula], this.graph.bindings);
    const evaluator = new Evaluator(reduce(substitute(formula, this.graph.bindings)), names);
    this.roundings.set(label, () => 2 * Math.abs(evaluator.value()) * evaluator.roundingError() || 0);
    return (i) => {
      names.forEach((name, j) => (evaluator.inputs[j] = this.componentOf(name, i)));
      const value = evaluator.value();
      if (Number.isFinite(value)) return value;
      throw new Refusal(`${labelOf(label)} ${faultInWords(evaluator, names)}`, formula.span);
    };
  }

  private drawStep(name: string, i: number): Step {
    const [{ parents, lawGiven }, own] = [this.graph.variableOf(name), this.values.get(name) as number[]];
    const known = new Map<string, Listing>();
    return (mass, next) => {
      const given = parents.map((parent) => this.componentOf(parent, i));
      const listing = known.get(String(given)) ?? listingOf(lawGiven(given));
      known.set(String(given), listing);
      if (listing.rest > 0 && this.leastMass === 0) throw tooMany();
      this.leftOut += mass * listing.rest;
      charge(1 + listing.atoms.length / 50);
      for (const atom of listing.atoms) {
        own[i] = atom.at;
        if (listing.rest > 0 && mass * atom.mass < this.leastMass) this.leftOut += mass * atom.mass;
        else next(mass * atom.mass);
      }
    };
  }

  private jointStep(draw: Draw): Step {
    const grid = withSpan(draw.span, () => gridOf(jointFormulaOf(draw, this.graph.bindings))).filter(
      ({ weight }) => weight > 0,
    );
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

/** Undefined if some draw is continuous. Outcomes far out in a law without end are left out if they have under `leastMass`. */
export function lawByEnumeration(
  graph: Graph,
  subject: string,
  conditions: string[],
  leastMass: number,
): { law: Law; chance?: number } | undefined {
  // As in the drawing, what a condition does not use comes after it.
  const definitions = [...new Set([...conditions, subject].flatMap((name) => graph.ancestryThroughOwnLaws([name])))];
  if (definitions.some((each) => each.kind === 'draw' && !isDiscrete(each.distribution))) return undefined;
  const outcomes = new Outcomes(graph, leastMass);
  const steps = definitions.flatMap((definition) => outcomes.stepsOf(definition));
  if (steps.length > MOST_DEPTH) throw tooMany();

  const [masses, values] = [new Map<number, number>(), outcomes.values.get(subject) as number[]];
  const errors = new Map<number, number>();
  const rounding = values.length === 1 ? outcomes.roundings.get(subject) : undefined;
  const last = (mass: number): void => {
    const [at] = values;
    // A fraction has been rounded once or a few times, and more where terms have cancelled.
    if (!masses.has(at) && !Number.isInteger(at)) errors.set(at, Math.max(4 * spacing(at), rounding?.() ?? 0));
    masses.set(at, (masses.get(at) ?? 0) + mass);
  };
  steps.reduceRight<typeof last>(
    (next, step) => (mass) => {
      charge(0.15);
      step(mass, next);
    },
    last,
  )(1);
  if (masses.size === 0) throw outcomes.leftOut > 0 ? new OutOfReach({ kind: 'too rare' }) : new NeverHolds();
  const chance = sum(masses.values());
  const { leftOut } = outcomes;
  const law = DiscreteLaw.of(
    [...masses].map(([at, mass]) => ({ at, mass, error: errors.get(at) })),
    leftOut > 0
      ? { ...givenEvent({ leftOut }, chance), isSupportLoose: true, convexSupport: () => [-Infinity, Infinity] }
      : {},
  );
  return { law, chance: conditions.length > 0 ? chance : undefined };
}
