import { unlessRefused } from '../base/diagnostics';
import { Program } from '../model/program';
import { Plan } from '../sampling/plan';

/** What a formula with no "on" is likely to have been meant for, the likeliest first. */
export const USUAL_SUPPORTS = ['[0, inf)', '[0, 1]', '[-1, 1]', '[1, inf)', '(-inf, 0]', '[0, pi]', '[0, 10]'];

/** Whether a variable that depends on no other has a law, with no warning. */
export function isSound(text: string, variable: string): boolean {
  const law = unlessRefused(() => new Plan(Program.of({ text, variable })).law());
  return law?.warnings.length === 0;
}
