import { eachBlock } from '../../src/core/kernel/blocks';
import { drawBlocks } from '../../src/core/kernel/sampler';
import { Program } from '../../src/core/sampling/program';
import { Plan } from '../../src/core/sampling/plan';

export const planOf = (text, request = {}) => new Plan(Program.of({ text, ...request }));
export const lawOf = (text) => planOf(text).law();

export function drawsOf(sampler, count, seed = 1) {
  const values = new Float64Array(count);
  eachBlock(seed, count, (key, length) => values.set(drawBlocks(sampler, key, length), key.block * 4096));
  return values;
}

/** A generator that gives these uniforms, and no more. */
export function scripted(...uniforms) {
  return {
    left: uniforms,
    uniform() {
      if (uniforms.length === 0) throw new Error('the script has run out');
      return uniforms.shift();
    },
  };
}
