// Everything that is wrong with a model, for the editor's squiggles.
import type { Progress } from '../base/callbacks';
import { Refusal, unlessRefused, type Diagnostic } from '../base/diagnostics';
import { keyOf } from '../kernel/blocks';
import { drawBlocks } from '../kernel/sampler';
import { UndefinedName } from '../language/names';
import { parseLeniently } from '../language/parse';
import type { Definition } from '../model/definitions';
import { Program } from '../sampling/program';
import { claimedLaw, claimsOf, judgeClaims } from '../reports/claims';
import type { LabRequest } from '../reports/controls';
import { warningsOf } from '../reports/describe';
import { affordable } from '../reports/run';
import { READABLE_LAYERS } from '../reports/table';
import { Plan } from '../sampling/plan';
import { definingFix } from './newParams';

export interface Problem extends Diagnostic {
  severity: 'error' | 'warning';
}

/** Enough to meet a drawn parameter that is often out of its range. */
const TRIAL_DRAWS = 256;

const errorOf = ({ message, span, fixes }: Refusal): Problem => ({ severity: 'error', message, span, fixes });

function analyse(program: Program, judgesClaims: boolean, progress?: Progress): Problem[] {
  const problems = new Map<string, Problem>();
  const add = (problem: Problem): unknown => problems.set(`${problem.span?.start} ${problem.message}`, problem);
  const attempt = (work: () => unknown, definition?: Definition): boolean => {
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;

      error.span ??= definition?.span;
      add(errorOf(error));
      return false;
    }
  };

  const broken = new Set<string>();
  const definitions = [...new Set(program.definitions.values())];
  const subjects = new Set(program.subjects);
  definitions.forEach((definition, i) => {
    progress?.(i / definitions.length);
    const names = definition.targets.map(({ name }) => name);
    const tryDrawing = (): void => {
      if (!subjects.has(names[0])) return void program.lengthOf(names[0]);
      const plan = new Plan(program.about(names[names.length - 1]));
      const built = plan.build({}, READABLE_LAYERS);
      drawBlocks(built.sampler, keyOf(1), affordable(1e6, built) < 1e6 ? 1 : TRIAL_DRAWS);
      for (const warning of warningsOf(plan, built.setup)) add({ severity: 'warning', ...warning });
    };
    // A statement that uses a broken one has nothing of its own to show.
    if (program.parentsOf(definition).some((name) => broken.has(name)) || !attempt(tryDrawing, definition))
      for (const name of names) broken.add(name);
  });
  if (broken.size > 0 || !judgesClaims) return [...problems.values()];

  for (const claim of claimsOf(program)) if (claim.kind === 'compare') attempt(() => claimedLaw(claim, program));
  attempt(() => {
    for (const { holds, message, span } of judgeClaims(program, 1))
      if (!holds) add({ severity: 'warning', message, span });
  });
  return [...problems.values()];
}

function varies(program: Program): boolean {
  const draws = drawBlocks(new Plan(program).build({}, READABLE_LAYERS).sampler, keyOf(1), TRIAL_DRAWS);
  return draws.some((x) => x !== draws[0]);
}

function isSound(text: string, mustVary = false): boolean {
  const { model, errors } = parseLeniently(text);
  const holds = (program: Program): boolean =>
    analyse(program, false).every(({ severity }) => severity !== 'error') &&
    claimsOf(program).every((claim) => claimedLaw(claim, program)) &&
    (!mustVary || varies(program));
  return errors.length === 0 && Boolean(unlessRefused(() => holds(new Program(model))));
}

/** Each fix tries the model at many values, so only the first few unknown names get one. */
const MOST_DEFINING_FIXES = 3;

function offerParams(text: string, errors: Refusal[], progress?: Progress): void {
  const unknown = errors.filter((error) => error instanceof UndefinedName).slice(0, MOST_DEFINING_FIXES);
  const trial = (other: string, mustVary?: boolean): boolean => {
    progress?.(0);
    return isSound(other, mustVary);
  };
  for (const { span, offer, fixes } of unknown) if (span && offer) fixes.push(definingFix(text, span, offer, trial));
}

export function diagnose({ text }: Omit<LabRequest, 'controls'>, progress?: Progress): Problem[] {
  const { model, errors } = parseLeniently(text);
  offerParams(text, errors, progress);
  if (errors.length > 0) return errors.map(errorOf);
  // A file that has only been begun is not wrong.
  if (model.statements.every(({ kind }) => kind === 'param' || kind === 'function')) return [];
  try {
    return analyse(new Program(model), true, progress);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return [errorOf(error)];
  }
}
