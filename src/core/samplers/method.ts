import type { Draw, MethodClause, MethodName } from '../language/model';
import type { Bindings } from '../language/resolve';
import type { Law } from '../laws/law';
import type { Frame } from '../pictures/frame';
import type { MethodPicture } from '../pictures/methodPicture';
import type { RejectionPicture } from '../pictures/rejection';
import type { RejectionReport } from './rejection/build';
import type { Trials } from './rejection/sampler';
import type { Counts, Sampler } from '../kernel/sampler';

export interface Setting {
  draw: Draw;
  bindings: Bindings;
  layers: number;
}

/** A method made ready for one law. */
export interface Built {
  /** Left out if the model draws nothing. */
  method?: MethodName;
  sampler: Sampler;
  layers?: number;
  /** The probability of each of the sampler's counts. */
  expected?: Counts;
  /** Of a table for the inverse CDF: its size, and the largest error in u that was measured. */
  accuracy?(): { segments: number; uError: number };
  /** Of a vector whose components are drawn together: all of them, from the last block. */
  components?: () => Float64Array[];
  /** Of a rejection sampler, or of a ziggurat's tail that is drawn by one: its bound, and the trials so far or those given. */
  rejection?(trials?: Trials): RejectionReport;
  tailPicture?(seed: number): RejectionPicture;
  warnings?: string[];
  picture?(frame: Frame, seed: number): MethodPicture;
}

export interface MethodInfo {
  name: MethodName;
  label: string;
  /** For the editor: a sentence about it, and a snippet of what follows its name. */
  detail: string;
  clause?: string;
}

export interface Method extends MethodInfo {
  /** How to build it for this law, or undefined if it does not apply. */
  builder(law: Law, clause?: MethodClause): ((setting: Setting) => Omit<Built, 'method'>) | undefined;
}
