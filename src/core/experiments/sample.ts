import { WRITERS, type SampleFormat } from '../datafiles/sampleFormats';
import { eachBlock, type Progress } from '../methods/blocks';
import { Plan } from '../model/plan';
import { Program, type MethodChoice, type ModelRequest } from '../model/program';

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
  progress?: Progress,
  plan = new Plan(Program.of(request)),
): void {
  const { sampler } = plan.build(request);
  const writer = WRITERS[request.format];
  write(writer.header([plan.program.subject], request.draws));
  eachBlock(request.seed, request.draws, (key, count) => write(writer.block([sampler.draw(key, count)])), progress);
}
