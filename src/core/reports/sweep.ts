// The subject's law at several values of one param.
import type { Progress } from '../base/callbacks';
import { Refusal } from '../base/diagnostics';
import type { ParamValue } from '../language/resolve';
import { formulasIn } from '../model/graph';
import { Program } from '../sampling/program';
import { wholeParams } from './wholeParams';
import { evenPoints } from '../numerics/doubles';
import type { Frame } from '../pictures/frame';
import { frameAround, outlineOf, type Outline } from '../pictures/outline';
import { Plan } from '../sampling/plan';
import { applyControls, type LabRequest } from './controls';

export interface SweepReport {
  variable: string;
  param: string;
  frame?: Frame;
  laws: { value: number; outline?: Outline; problem?: string }[];
}

const VALUES = 5;

/** A param that only a method uses leaves the law as it is. */
export function sweepableParams(program: Program): ParamValue[] {
  const definitions = program.ancestryThroughOwnLaws([program.subject, ...program.definitions.conditions]);
  const used = program.namesBehind(definitions.flatMap(formulasIn));
  return program.params.filter(({ name, range }) => used.has(name) && range?.every(Number.isFinite));
}

export function sweep(request: LabRequest, progress?: Progress): SweepReport {
  const {
    plan,
    request: { params, variable },
  } = applyControls(request);
  const sliders = sweepableParams(plan.program);
  const { name, range } = sliders.find((param) => param.name === request.controls.swept) ??
    sliders.at(0) ?? { name: '' };
  if (!range) throw new Refusal('a sweep needs a param with a range');
  const isWhole =
    wholeParams(plan.program).includes(name) || (range.every(Number.isInteger) && range[1] - range[0] >= VALUES - 1);
  const values = evenPoints(...range, VALUES - 1).map((x) => (isWhole ? Math.round(x) : Number(x.toPrecision(12))));
  const laws = [...new Set(values)].map((value, i) => {
    progress?.(i / VALUES);
    try {
      const { law, obstacle } = new Plan(
        new Program(plan.program.model, { variable, params: { ...params, [name]: value } }),
      ).truth();
      return { value, law, problem: obstacle && `out of reach: ${obstacle}` };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { value, problem: error.message };
    }
  });
  const known = laws.flatMap(({ law }) => law ?? []);
  // The outer quantiles of the widest laws, drawn in a little so that the narrow ones stay readable.
  const spread = {
    support: [
      Math.min(...known.map(({ support }) => support[0])),
      Math.max(...known.map(({ support }) => support[1])),
    ] as const,
    quantile: (p: number) => (p < 0.5 ? Math.min : Math.max)(...known.map((law) => law.quantile(0.01 + 0.98 * p))),
  };
  const frame = known.length
    ? frameAround(
        spread,
        known.some((law) => law.atoms().length > 0),
        request.controls.axes,
      )
    : undefined;
  const outlines = laws.map(({ value, law, problem }) => ({
    value,
    problem,
    outline: law && frame && outlineOf(law, frame.x),
  }));
  return { variable: plan.program.subject, param: name, frame, laws: outlines };
}
