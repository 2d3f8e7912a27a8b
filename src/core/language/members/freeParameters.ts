// The parameters of a family that a search is to find. Each has a coordinate that is free to take any value, and in
// which a step of 1 is a fair change.
import { formatNumber } from '../../base/format';
import { RULES, type Family, type Parameter } from '../../families/family';
import { Evaluator } from '../../formula/evaluate';
import { reduce } from '../../formula/reduce';
import { constant, variable } from '../../functions/tree';
import type { Argument } from '../model';
import { checkArgument, constantValue, parameterFormulas, type Bindings } from '../resolve';
import { movingParameters } from './laws';

/** Roughly where the law lies. */
export interface Extent {
  low: number;
  centre: number;
  high: number;
  spread: number;
}

interface Coordinate {
  valueAt(t: number): number;
  of(value: number): number;
}

export const isWhole = ({ rule }: Parameter): boolean => 'isWhole' in RULES[rule];

/** Whether it is a point on the variable's own axis. */
export const isPlace = ({ name, rule }: Parameter): boolean =>
  (rule === 'real' || rule === 'integer') && ['a', 'b', 'mode', 'mean', 'location'].includes(name);

function coordinateOf(parameter: Parameter, { centre, spread }: Extent): Coordinate {
  if (isPlace(parameter)) return { valueAt: (t) => centre + spread * t, of: (value) => (value - centre) / spread };
  const [from, to] = parameter.rule === 'count' ? [0, Infinity] : RULES[parameter.rule].range.map(Math.round);
  if (from === -Infinity) return { valueAt: (t) => t, of: (value) => value };
  if (to === Infinity) return { valueAt: (t) => from + Math.exp(t), of: (value) => Math.log(value - from) };
  return {
    valueAt: (t) => from + (to - from) / (1 + Math.exp(-t)),
    of: (value) => Math.log((value - from) / (to - value)),
  };
}

/** Some values to start from, of which at least one gives a law that covers the extent. */
function guessesFor(family: Family, parameter: Parameter, { low, centre, high, spread }: Extent): number[] {
  const { name, rule } = parameter;
  if (isPlace(parameter))
    return (
      {
        a: [low - spread],
        b: [high + spread],
        location: [centre, low - spread],
        mode: [centre, (low + centre) / 2, (centre + high) / 2],
      }[name] ?? [centre]
    );
  if (family.support.includes(name)) return name === family.support[0] ? [low / 2] : [2 * high];
  if (rule === 'real') return name === 'mu' ? [Math.log(centre)] : [0.1, -0.1, 1, -1];
  if (movingParameters(family)[1].has(name)) return [spread, 1 / spread, centre, 1 / centre, high];
  return [
    0.3,
    0.7,
    1.5,
    3,
    30,
    ...(name === 'mean' || name === 'nu' ? [centre] : []),
    ...(name === 'sigma' ? [spread] : []),
  ];
}

export class FreeParameters {
  /** Their places among the family's parameters. */
  readonly places: number[];
  private readonly all: Evaluator[];

  constructor(
    readonly family: Family,
    typed: (Argument | undefined)[],
    bindings: Bindings,
  ) {
    this.places = family.parameters.flatMap((_, i) => (typed[i] ? [] : [i]));
    const args = family.parameters.map(({ name }, i): Argument => {
      const given = typed[i];
      if (!given) return { name, formula: variable(name) };
      const value = constantValue(given.formula, bindings, `the ${given.name}`);
      checkArgument(family, i, given.name, value, given.formula.span);
      return { name: given.name, formula: constant(value) };
    });
    const names = this.parameters.map(({ name }) => name);
    this.all = parameterFormulas({ family, args }).map((formula) => new Evaluator(reduce(formula), names));
  }

  get parameters(): Parameter[] {
    return this.places.map((i) => this.family.parameters[i]);
  }

  /** All of the family's parameters, given the free ones. */
  completed(free: number[]): number[] {
    return this.all.map((evaluator) => (evaluator.inputs.set(free), evaluator.value()));
  }

  /** The free parameters as functions of their coordinates, and the coordinates of each combination of guesses. */
  over(extent: Extent): { valuesAt(t: number[]): number[]; starts: number[][] } {
    const coordinates = this.parameters.map((parameter) => coordinateOf(parameter, extent));
    const guesses = this.parameters.map((parameter, j) =>
      guessesFor(this.family, parameter, extent).map(coordinates[j].of).filter(Number.isFinite),
    );
    return {
      valuesAt: (t) => coordinates.map(({ valueAt }, j) => valueAt(t[j])),
      starts: guesses.reduce<number[][]>((all, own) => all.flatMap((start) => own.map((t) => [...start, t])), [[]]),
    };
  }
}

/** Such as "Gamma(shape = 2, rate = 0.5)". Ends that lie close together get the digits that tell them apart. */
export function memberInWords({ name, parameters }: Family, values: number[]): string {
  const places = values.filter((_, i) => isPlace(parameters[i]));
  const width = Math.max(...places) - Math.min(...places);
  const digits = width > 0 && width < 1e-4 * Math.abs(places[0]) ? 12 : 6;
  return `${name}(${parameters.map((each, i) => `${each.name} = ${formatNumber(values[i], digits)}`).join(', ')})`;
}
