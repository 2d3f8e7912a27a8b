import { Refusal } from '../base/diagnostics';
import { DensityLaw } from '../laws/density/densityLaw';
import { layersFor } from '../sampling/methods';
import { summarize, type TableSummary } from '../samplers/ziggurat/summary';
import { buildTable } from '../samplers/ziggurat/table';
import { Plan } from '../sampling/plan';
import { Program, type ModelRequest } from '../model/program';

/** Few enough that each layer can be seen and read. */
export const READABLE_LAYERS = 32;

export interface TableRequest extends ModelRequest {
  layers?: number;
}

export interface TableReport extends TableSummary {
  /** The corners of all pieces, one piece after another. */
  x: number[];
  y: number[];
  warnings: string[];
}

export function table(request: TableRequest, plan = new Plan(Program.of(request))): TableReport {
  const { focus, program } = plan;
  const law = plan.isDirect && plan.law();
  if (!focus || !(law instanceof DensityLaw))
    throw new Refusal(
      'a ziggurat table needs a density with fixed parameters',
      program.definitionOf(program.subject).span,
    );
  const summary = summarize(buildTable(law, layersFor(focus, program.bindings, request.layers, READABLE_LAYERS)));
  const { pieces } = summary;
  return { x: pieces.flatMap(({ x }) => x), y: pieces.flatMap(({ y }) => y), ...summary, warnings: [...law.warnings] };
}
