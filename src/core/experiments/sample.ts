import { WRITERS, type SampleFormat } from '../datafiles/sampleFormats';
import type { Diagnostic } from '../diagnostics';
import { eachBlock, type Progress } from '../methods/blocks';
import { Plan } from '../model/plan';
import { Program, type MethodChoice, type ModelRequest } from '../model/program';
import { warningsOf } from './describe';

export interface SampleRequest extends ModelRequest, MethodChoice {
  draws: number;
  seed: number;
  format: SampleFormat;
  /** Every variable, and not the subject alone. */
  all?: boolean;
}

/** Streams draws to `write`, which must be done with the bytes when it returns. */
export function sample(
  request: SampleRequest,
  write: (bytes: Uint8Array) => void,
  warn: (warnings: Diagnostic[]) => void,
  progress?: Progress,
  plan = new Plan(Program.of(request)),
): void {
  const names = request.all ? plan.program.variables : [plan.program.subject];
  const drawing = plan.drawing(names, request, request.all);
  warn(warningsOf(plan, drawing.built));
  const writer = WRITERS[request.format];
  write(
    writer.header(
      names.flatMap((name) => drawing.labelsOf(name)),
      request.draws,
    ),
  );
  eachBlock(
    request.seed,
    request.draws,
    (key, count) => {
      const columns = drawing.draw(key, count);
      write(
        writer.block(
          names.length === 1 ? (columns.get(names[0]) ?? []) : names.flatMap((name) => columns.get(name) ?? []),
        ),
      );
    },
    progress,
  );
}
