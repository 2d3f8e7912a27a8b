import { Refusal } from '../base/diagnostics';
import type { Draw } from '../language/model';
import type { DensityLaw } from '../laws/density/densityLaw';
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

/** The subject's law and its statement, if it can have a ziggurat. */
export function densityOfTable({ focus, program, isDirect }: Plan): { law: DensityLaw; draw: Draw } {
  const law = focus && isDirect ? program.rootLaw(focus) : undefined;
  if (focus && law?.kind === 'density') return { law, draw: focus };
  throw new Refusal(
    'a ziggurat table needs a density with fixed parameters',
    program.definitionOf(program.subject).span,
  );
}

export function table(request: TableRequest, plan = new Plan(Program.of(request))): TableReport {
  const { law, draw } = densityOfTable(plan);
  const asked = askedLayers(draw, plan.program.bindings, request.layers);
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
