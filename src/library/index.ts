// The package's public face. Whatever is exported here is kept for good.
import { excerpt, formatDiagnostic, Refusal } from '../core/base/diagnostics';
import { readerOver } from '../core/datafiles/modelData';
import { keyOf, randomSeed } from '../core/kernel/blocks';
import { BLOCK } from '../core/kernel/layout';
import { drawBlocks } from '../core/kernel/sampler';
import { readDataWith } from '../core/language/dataFiles';
import { statedCdf, statedMass, statedQuantile } from '../core/laws/common/stated';
import { noticesOf } from '../core/reports/chain/notices';
import { Program } from '../core/sampling/program';
import { warningsOf } from '../core/reports/describe';
import { Plan } from '../core/sampling/plan';

export interface SamplerOptions {
  /** A whole number from 0 to 2^53 - 1. Left out, one is chosen. */
  seed?: number;
  /** The variable to draw. Left out, it is the model's last. */
  variable?: string;
  /** Other values for the model's params. */
  params?: Record<string, number>;
  /** In place of the model's own, such as "ziggurat" or "inversion". */
  method?: string;
  /** Of the ziggurat, from 2 to 4096. */
  layers?: number;
  /** Gives the contents of a data file that the model names, as `readFileSync` does. Left out, no file is read. */
  readFile?: (name: string) => Uint8Array | string;
}

export interface Law {
  /** P(X <= x) */
  cdf(x: number): number;
  /** The density at x; or, where P(X = x) is not zero, that probability. */
  pdf(x: number): number;
  /** The least x with P(X <= x) >= p. */
  quantile(p: number): number;
}

export interface Sampler {
  readonly seed: number;
  /** Where the law may be off, doubles cannot hold it, or the draws are the states of a Markov chain. */
  readonly warnings: readonly string[];
  /** It is worked out when first used, and throws if it is out of reach. */
  readonly law: Law;
  next(): number;
  /** Fills the array with the next draws, and returns it. */
  fill<Target extends Float64Array | Float32Array | number[]>(target: Target): Target;
}

/** A model or an option that cannot be used. `line` and `column` count from 1, if the cause has a place in the model. */
export class SamplerError extends Error {
  override readonly name: string = 'SamplerError';

  constructor(
    message: string,
    readonly line?: number,
    readonly column?: number,
  ) {
    super(message);
  }
}

function reporting<T>(text: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (!error.span) throw new SamplerError(error.message);
    const { line, column } = excerpt(text, error.span);
    throw new SamplerError(formatDiagnostic(error, text, 'model'), line, column);
  }
}

function lawOf(plan: Plan, text: string): Law {
  const at =
    (value: (x: number) => number) =>
    (x: number): number =>
      Number.isNaN(Number(x)) ? NaN : reporting(text, () => value(x));
  return {
    cdf: at((x) => statedCdf(plan.law(), x).value),
    pdf: at((x) => statedMass(plan.law(), x) || plan.law().pdf(x)),
    quantile: at((p) => statedQuantile(plan.law(), p).value),
  };
}

/** A sampler for a model, such as "x ~ density exp(-x^4)". Its draws are those of `sampler-lab sample` with that seed. */
export function createSampler(model: string, options: SamplerOptions = {}): Sampler {
  const { seed = randomSeed(), variable, params, method, layers, readFile, ...others } = options ?? {};
  for (const name of Object.keys(others)) throw new SamplerError(`there is no option "${name}"`);
  if (params instanceof Map) throw new SamplerError('params must be a plain object, such as { a: 2 }');
  if (typeof model !== 'string') throw new SamplerError('the model must be text, such as "x ~ density exp(-x^4)"');
  if (!Number.isSafeInteger(seed) || seed < 0)
    throw new SamplerError(`the seed must be a whole number from 0 to 2^53 - 1, not the ${typeof seed} ${seed}`);
  for (const [name, value] of Object.entries(params ?? {}))
    if (typeof value !== 'number' || Number.isNaN(value))
      throw new SamplerError(`the param "${name}" must be a number`);

  const contentsOf = (name: string): Uint8Array[] => {
    if (!readFile) throw new Refusal('to read a file, give the option readFile');
    const contents = readFile(name);
    return [typeof contents === 'string' ? new TextEncoder().encode(contents) : contents];
  };
  readDataWith(readerOver(contentsOf));
  const plan = reporting(model, () => new Plan(Program.of({ text: model, variable, params })));
  const built = reporting(model, () => plan.quickest({ method, layers }));
  // All samplers share the kernel's output, so each keeps its own copy of the block that it has begun.
  const values = new Float64Array(BLOCK);
  let [blocks, used] = [0, BLOCK];
  const nextBlock = (): Float64Array => {
    const block = reporting(model, () => drawBlocks(built.sampler, keyOf(seed, blocks), BLOCK));
    blocks++;
    return block;
  };
  const refill = (): void => {
    values.set(nextBlock());
    used = 0;
  };
  return {
    seed,
    warnings: [...warningsOf(plan, built.setup), ...noticesOf(built.chains)].map(({ message }) => message),
    law: lawOf(plan, model),
    next() {
      if (used === BLOCK) refill();
      return values[used++];
    },
    fill(target) {
      if (!Array.isArray(target) && !/^\[object Float(32|64)Array]$/.test(Object.prototype.toString.call(target)))
        throw new SamplerError('fill takes an array, a Float64Array or a Float32Array');
      for (let filled = 0; filled < target.length;) {
        const takesBlock = used === BLOCK && target.length - filled >= BLOCK;
        if (used === BLOCK && !takesBlock) refill();
        const part = takesBlock ? nextBlock() : values.subarray(used, used + target.length - filled);
        if (Array.isArray(target)) part.forEach((value, i) => (target[filled + i] = value));
        else target.set(part, filled);
        filled += part.length;
        if (!takesBlock) used += part.length;
      }
      return target;
    },
  };
}
