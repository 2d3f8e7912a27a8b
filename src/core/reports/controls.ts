// The state of the panel's controls, and what it means for a given text.
import type { ReadOptions } from '../base/answers';
import { parseModel } from '../language/parse';
import type { MethodChoice } from '../sampling/setup';
import { Program, type ModelRequest } from '../sampling/program';
import { Plan } from '../sampling/plan';
import { modelIfReadable, NO_METHOD, outlasting, valuesOf, type Overrides } from './overrides';
import type { RunOptions } from './run';

export interface Controls extends RunOptions, Overrides {
  /** The histogram's upright axis is in draws, and not in density. */
  counts?: boolean;
  /** Of the ziggurat's upright axis. Left out, the picture decides. */
  logHeights?: boolean;
  /** Of the Estimates tab: the kernel's width, as log10 of a multiple of the automatic one; and a formula to average. */
  smoothing?: number;
  formula?: string;
  /** The `estimate` line whose methods are raced, from 0. */
  raced?: number;
  /** The other variable of a pair, and the param to sweep. */
  against?: string;
  swept?: string;
  /** The param that was last tuned. */
  tuned?: string;
  /** Of the Check tab: the answers to what the file left open, and whether a save checks again. */
  reading?: ReadOptions & { isChain?: boolean };
  checkOnSave?: boolean;
}

/** Where a model's data files are. */
export interface FileAccess {
  folder: string;
  /** If given, only files inside these may be read. */
  roots?: string[];
  /** Where the folder is not on a disk: for each name in the model, a copy that is, or the reason why there is none. */
  copies?: { name: string; path?: string; problem?: string }[];
  /** It changes whenever one of the files does. */
  version?: number | string;
}

export interface LabRequest {
  text: string;
  files?: FileAccess;
  controls: Controls;
  /** Texts that the controls have lived through, but that were overtaken before they were read. */
  earlier?: string[];
}

export interface Applied {
  plan: Plan;
  request: ModelRequest;
  choice: MethodChoice;
  /** Those of the controls that still apply. */
  overrides: Overrides;
}

/** What was worked out for the last model is kept, so that a new seed or another view does not wait for it again. */
let last: { key: string; program: Program } | undefined;

export const overridesBefore = ({ controls, earlier = [] }: LabRequest): Overrides =>
  earlier.reduce<Overrides>((overrides, text) => outlasting(overrides, modelIfReadable(text)), controls);

export function applyControls(request: LabRequest): Applied {
  const { text, files } = request;
  const model = parseModel(text);
  const kept = outlasting(overridesBefore(request), model);
  const { variable } = kept;
  const params = valuesOf(kept);
  const key = JSON.stringify([text, params, files]);
  const program = last?.key === key ? last.program.about(variable) : new Program(model, { params, variable });
  last = { key, program };
  const plan = new Plan(program);
  const isUsable = plan.allMethods().some(({ name }) => name === (kept.method ?? 'ziggurat'));
  const overrides = isUsable ? kept : { ...kept, ...NO_METHOD };
  const { method, layers } = overrides;
  return { plan, request: { text, params, variable }, choice: { method, layers }, overrides };
}
