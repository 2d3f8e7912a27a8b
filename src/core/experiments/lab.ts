// All that the panel's first view shows, for one text and one state of the controls.
import { unlessRefused, type Diagnostic } from '../diagnostics';
import type { MathNode } from '../formula/typeset';
import type { MethodName } from '../language/model';
import { parseModel } from '../language/parse';
import { resolveParams, type ParamValue } from '../language/resolve';
import { DensityLaw } from '../laws/density/densityLaw';
import type { Progress } from '../methods/blocks';
import { Plan } from '../model/plan';
import { Program, type MethodChoice, type ModelRequest } from '../model/program';
import type { MethodPicture } from '../pictures/methodPicture';
import { featuresInWords, featuresOf, warningsOf } from './describe';
import { momentInWords, typesetConstant, typesetStatements } from './headline';
import { runBuilt, type RunOptions, type RunReport } from './run';
import { READABLE_LAYERS } from './table';

/** The text is the source of truth: a choice here lapses when what it overrode is edited. */
export interface Controls extends RunOptions, MethodChoice {
  variable?: string;
  /** The text of the `using` clause when the method and layers were chosen. */
  clause?: string;
  sliders: { name: string; value: number; written: number }[];
}

export interface LabRequest {
  text: string;
  controls: Controls;
}

export interface LabReport {
  formulas: MathNode[];
  facts: string[];
  params: ParamValue[];
  variables: string[];
  methods: { name: MethodName; label: string }[];
  clause: string;
  run: RunReport;
  picture?: MethodPicture;
  warnings: Diagnostic[];
}

export interface Applied {
  plan: Plan;
  request: ModelRequest;
  choice: MethodChoice;
  clause: string;
}

/** The controls that still apply to this text. */
export function applyControls({ text, controls }: LabRequest): Applied {
  const model = parseModel(text);
  const params: Record<string, number> = Object.create(null);
  for (const { name, value, written } of controls.sliders) {
    const param = unlessRefused(() => resolveParams(model, params))?.find((other) => other.name === name);
    if (param?.written === written && param.range && value >= param.range[0] && value <= param.range[1])
      params[name] = value;
  }
  const variable = new Program(model, { params }).definitions.has(controls.variable ?? '')
    ? controls.variable
    : undefined;
  const plan = new Plan(new Program(model, { params, variable }));
  const span = plan.draw.method?.span;
  const clause = span ? text.slice(span.start, span.end) : '';
  const usable = plan.methods().map(({ name }) => name);
  const applies = (controls.clause ?? clause) === clause && usable.includes(controls.method ?? 'ziggurat');
  return {
    plan,
    request: { text, params, variable },
    choice: applies ? { method: controls.method, layers: controls.layers } : {},
    clause,
  };
}

export function lab(request: LabRequest, progress?: Progress): LabReport {
  const { plan, choice, clause } = applyControls(request);
  const { program } = plan;
  const built = plan.build(choice, READABLE_LAYERS);
  const run = runBuilt(plan, built, request.controls, progress);
  const law = plan.law();
  const { mean, variance } = law.moments();
  const hasConstant =
    law instanceof DensityLaw && (plan.draw.distribution.kind === 'formula' || Math.abs(law.logMass) > 1e-6);
  return {
    formulas: [...typesetStatements([plan.draw]), ...(hasConstant ? [typesetConstant(law.logMass)] : [])],
    facts: [
      ...featuresInWords(featuresOf(law) ?? {}, program.subject),
      ...momentInWords('mean', mean),
      ...momentInWords('variance', variance),
    ],
    params: program.params,
    variables: program.variables,
    methods: plan.methods().map(({ name, label }) => ({ name, label })),
    clause,
    run,
    picture: built.picture?.(run.histogram.frame, request.controls.seed),
    warnings: warningsOf(plan),
  };
}
