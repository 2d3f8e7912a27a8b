import { Refusal } from '../base/diagnostics';
import { Program, type ModelRequest } from '../sampling/program';
import { summarize, type TableSummary } from '../samplers/ziggurat/summary';
import { buildTable, tooFewLayers } from '../samplers/ziggurat/table';
import { askedLayers } from '../sampling/methods';
import { Plan } from '../sampling/plan';

/** Few enough that each layer can be seen and read. */
export const READABLE_LAYERS = 32;

interface TableRequest extends ModelRequest {
  layers?: number;
}

interface TableReport extends TableSummary {
  /** The corners of all pieces, one piece after another. */
  x: number[];
  y: number[];
  warnings: string[];
}

export function table(request: TableRequest, plan = new Plan(Program.of(request))): TableReport {
  const { focus, program } = plan;
  const law = focus && plan.isDirect ? program.rootLaw(focus) : undefined;
  if (!focus || law?.kind !== 'density')
    throw new Refusal(
      'a ziggurat table needs a density with fixed parameters',
      program.definitionOf(program.subject).span,
    );
  const asked = askedLayers(focus, program.bindings, request.layers);
  const built = buildTable(law, asked ?? READABLE_LAYERS);
  const summary = summarize(built);
  const { pieces } = summary;
  return {
    x: pieces.flatMap(({ x }) => x),
    y: pieces.flatMap(({ y }) => y),
    ...summary,
    warnings: [...law.warnings, ...tooFewLayers(built, asked)],
  };
}
