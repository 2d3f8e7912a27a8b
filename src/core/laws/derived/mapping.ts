// An expression, read as a function h of one of its variables while the others are held.
import { Refusal } from '../../base/diagnostics';
import { formatNumber } from '../../base/format';
import { lazy } from '../../base/lazy';
import { levelOf } from '../../formula/cancellation';
import { Encloser, EncloserInLogs } from '../../formula/enclose';
import { Evaluator, faultInWords } from '../../formula/evaluate';
import { labelOf } from '../../functions/identity';
import type { Expression } from '../../functions/primitives';
import { call, constant, namesIn, nodesOf, substitute } from '../../functions/tree';
import { direction, isConstantOn, roughness, type Enclosure } from '../../intervals/enclosure';
import { magnitude } from '../../intervals/interval';
import { interpolate, nodesOn, truncationError, turningPoints } from '../../numerics/chebyshev';
import { spacing } from '../../numerics/doubles';
import type { Statistic } from '../common/law';

export type Values = ReadonlyMap<string, number>;

/** `level`: it changes by no more than its rounding error, so that its direction cannot be told. */
export type Trend = 'rises' | 'falls' | 'flat' | 'level';

/** A function is infinite or undefined where its variable has mass. */
export class NoValue extends Refusal {
  constructor(
    message: string,
    readonly mass = 0,
  ) {
    super(message);
  }
}

export interface Mapping {
  value(x: number): number;
  /** How far rounding may have moved that value. */
  error(x: number): number;
  /** Whether it has no value at x, as opposed to one that is too large for a double. */
  isUndefinedAt(x: number): boolean;
  /** Whether its value at x is too small for a double, and yet not zero. */
  underflowsAt(x: number): boolean;
  /** The refusal for a place where it is undefined. `mass` is the probability of it, if that is known. */
  refusalAt(x: number, mass?: number): Refusal;
  enclose(from: number, to: number): Enclosure;
  /** What it does all over [from, to], if that can be shown; and whether it has no jump, corner or pole there. */
  trendOn(from: number, to: number): { trend?: Trend; isSmooth: boolean };
  /** Its one value on the piece that holds at x, if the variable cancels there. */
  levelAt(x: number): number | undefined;
  /** A number that tells which piece of a piecewise function holds at x. */
  pieceAt(x: number): number;
  of: Statistic;
}

/** `side` is -1 if the enclosure runs against x. */
function trendOf(f: Enclosure, side: number, endsAgree: boolean): Trend | undefined {
  if (f.singular) return undefined;
  if (endsAgree && (isConstantOn(f) || magnitude(f.logSlope) === 0)) return 'flat';
  return ([undefined, 'rises', 'falls'] as const).at(side * direction(f));
}

/** What then goes unseen is within a thousand roundings of the value, or about 1e-13 of it. */
const MOST_NOISE_RATIO = 1000;

/** From values at the Chebyshev nodes, each right to `noise`, of a function that cannot hide between them. */
function trendOfValues(values: number[], noise: number): Trend | undefined {
  const [first, last] = [values[0], values[values.length - 1]];
  const range = Math.max(...values) - Math.min(...values);
  if (!Number.isFinite(range + noise)) return undefined;
  if (range <= 2 * spacing(first)) return 'flat';
  if (range <= 4 * noise) return 'level';
  const series = interpolate(values.map((value) => value - first));
  const isMonotone = truncationError(series) <= noise + 1e-13 * range && turningPoints(series, noise).length === 0;
  return isMonotone ? (last > first ? 'rises' : 'falls') : undefined;
}

/** For each corner or jump, an expression that is constant on either side of it. */
export function switchesOf(expression: Expression): Expression[] {
  return nodesOf(expression).flatMap((node): Expression[] => {
    if (node.kind !== 'call') return [];
    if (node.op === '<' || node.op === 'floor') return [node];
    return node.op === 'abs' || node.op === 'min' || node.op === 'max'
      ? [call('<', node.args[0], node.args[1] ?? constant(0))]
      : [];
  });
}

/** Compiles once, for any number of held values. `result` is the name of the variable that the expression gives. */
export function mappingsOf(expression: Expression, name: string, result: string): (held: Values) => Mapping {
  const others = [...namesIn(expression)].filter((other) => other !== name);
  const evaluator = new Evaluator(expression, [name, ...others]);
  const [encloser, inLogs] = [new Encloser(expression, name), new EncloserInLogs(expression, name)];
  const switches = lazy(() =>
    switchesOf(expression).map((each) => new Evaluator(each, [name, ...others], evaluator.inputs)),
  );
  return (held) => {
    const values = others.map((other) => held.get(other) ?? NaN);
    const ranges = new Map(others.map((other, i) => [other, { lo: values[i], hi: values[i] }]));
    const at = (x: number): Evaluator => {
      for (let i = 0; i < values.length; i++) evaluator.inputs[i + 1] = values[i];
      return evaluator.at(x);
    };
    // The constants were rounded too, which about doubles the error.
    const error = (x: number): number => 2 * Math.abs(at(x).value()) * evaluator.roundingError() || 0;
    // A dip could hide in the rounding error of one end, unless that is much the same all over the box.
    const trendByValues = (nodes: number[], noise: number): Trend | undefined =>
      nodes.some((x) => noise > MOST_NOISE_RATIO * error(x))
        ? undefined
        : trendOfValues(
            nodes.map((x) => at(x).value()),
            noise,
          );
    return {
      value: (x) => at(x).value(),
      error,
      isUndefinedAt: (x) => Number.isNaN(at(x).value()) || evaluator.domainError() !== undefined,
      underflowsAt: (x) => at(x).value() === 0 && evaluator.wide().log > -Infinity,
      refusalAt(x, mass) {
        const chance = mass === undefined || others.length > 0 ? '' : `, with probability ${formatNumber(mass, 3)}`;
        return new NoValue(`${labelOf(result)} ${faultInWords(at(x), [name, ...others])}${chance}`, mass);
      },
      enclose: (from, to) => encloser.over(from, to, ranges),
      trendOn(from, to) {
        const f = encloser.over(from, to, ranges);
        const [left, right] = [at(from).value(), at(to).value()];
        let trend = trendOf(f, 1, left === right);
        if (trend) return { trend, isSmooth: true };
        const noise = Math.max(error(from), error(to));
        const g = from > 0 || to < 0 ? inLogs.over(from, to, ranges) : f;
        trend = trendOf(
          g,
          Math.sign(to),
          Math.abs(left - right) <= Math.min(noise, 1e-12 * Math.abs(left)) && noise < Infinity,
        );
        // Intervals cannot see every cancellation, but the values can.
        if (!trend && !f.singular && roughness(f) < 1e-13) trend = trendByValues(nodesOn(from, to), noise);
        return { trend, isSmooth: !(f.singular && g.singular) };
      },
      levelAt: (x) => (switches().length > 0 ? levelOf(expression, name, new Map([...held, [name, x]])) : undefined),
      pieceAt: (x) => (at(x), switches().reduce((piece, each) => (3 * piece + each.value()) % 1e9 || 0, 0)),
      of: (x) =>
        substitute(
          expression,
          new Map([[name, x], ...others.map((other, i): [string, Expression] => [other, constant(values[i])])]),
        ),
    };
  };
}
