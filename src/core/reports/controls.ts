// The state of the panel's controls, and what it means for a given text.
import { unlessRefused } from '../base/diagnostics';
import type { ReadOptions } from '../datafiles/samples/reading';
import { parseModel } from '../language/parse';
import { resolveParams } from '../language/resolve';
import { Program, type MethodChoice, type ModelRequest } from '../model/program';
import { Plan } from '../sampling/plan';
import type { RunOptions } from './run';

/** The text is the source of truth: a choice here lapses when what it overrode is edited. */
export interface Controls extends RunOptions, MethodChoice {
  variable?: string;
  /** The text of the `using` clause when the method and layers were chosen. */
  clause?: string;
  sliders: { name: string; value: number; written: number }[];
  /** The histogram's upright axis is in draws, and not in density. */
  counts?: boolean;
  /** Of the Estimates tab: the kernel's width, as log10 of a multiple of the automatic one; and a formula to average. */
  smoothing?: number;
  formula?: string;
  /** The other variable of a pair, and the param to sweep. */
  against?: string;
  swept?: string;
  /** The param that was last tuned. */
  tuned?: string;
  /** Of the Check tab: the answers to what the file left open, and whether a save checks again. */
  reading?: ReadOptions;
  checkOnSave?: boolean;
}

export interface LabRequest {
  text: string;
  controls: Controls;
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
  const span = plan.focus?.method?.span;
  const clause = span ? text.slice(span.start, span.end) : '';
  const usable: string[] = plan.methods().map(({ name }) => name);
  const applies = (controls.clause ?? clause) === clause && usable.includes(controls.method ?? 'ziggurat');
  return {
    plan,
    request: { text, params, variable },
    choice: applies ? { method: controls.method, layers: controls.layers } : {},
    clause,
  };
}
