// What the panel needs to offer a model's sliders. A model that is refused has them too, since one may repair it.
import { unlessRefused } from '../base/diagnostics';
import { resolveParams, type ParamValue } from '../language/resolve';
import { Plan } from '../sampling/plan';
import { Program } from '../sampling/program';
import type { MethodChoice } from '../sampling/setup';
import { overridesBefore, type LabRequest } from './controls';
import { modelIfReadable, outlasting, valuesOf, type Overrides } from './overrides';
import { paramsOfImportance, paramsOfProposal } from './tune';
import { wholeParams } from './wholeParams';

export interface Sliders {
  params: ParamValue[];
  wholeParams: string[];
  tunable: string[];
}

export interface RefusedControls {
  overrides: Overrides;
  /** Left out if the params cannot be read. */
  sliders?: Sliders;
}

export function slidersOf(plan: Plan, { method, layers }: MethodChoice): Sliders {
  const chosen = method ?? (layers === undefined ? undefined : 'ziggurat');
  const usesProposal = chosen === undefined || chosen === plan.focus?.method?.name;
  const { program } = plan;
  return {
    params: program.params,
    wholeParams: wholeParams(program),
    tunable: [...(usesProposal ? paramsOfProposal(plan) : []), ...paramsOfImportance(program).keys()],
  };
}

export function controlsOfRefused(request: LabRequest): RefusedControls {
  const model = modelIfReadable(request.text);
  const overrides = outlasting(overridesBefore(request), model);
  const values = valuesOf(overrides);
  const params = model && unlessRefused(() => resolveParams(model, values));
  if (!model || !params) return { overrides };
  const plan = (): Plan => new Plan(new Program(model, { params: values, variable: overrides.variable }));
  const sliders = unlessRefused(() => slidersOf(plan(), overrides)) ?? { params, wholeParams: [], tunable: [] };
  return { overrides, sliders };
}
