// Has a worker draw the starts of a user's step from the lab's model.
import * as vscode from 'vscode';
import type { LabRequest } from '../../core/reports/controls';
import type { StepJob } from '../../node/functionJob';
import { partsTakenBy } from '../../node/stepCall';
import { Runner } from '../../worker/runner';
import { workerScript } from '../jobs';

/** The steps get a tenth of the time limit: at least what that is by default, and at most a minute. */
const FEWEST_SECONDS = 3;
const MOST_SECONDS = 60;
/** The test of drift needs some 2,000 chains to pass a step that mixes at once, and more for one that does not. */
const ENOUGH = 10_000;
/** Only a quick step from few starts comes so far in that time. */
const MOST_STEPS = 1000;

/** Writes them to `path`, and gives the rest of what the driver needs, or else what went wrong. */
export async function prepareStep(
  root: vscode.Uri,
  model: LabRequest,
  call: string,
  path: string,
  signal: AbortSignal,
): Promise<StepJob | string> {
  const settings = vscode.workspace.getConfiguration('samplerLab');
  const runner = new Runner(workerScript(root));
  signal.addEventListener('abort', () => runner.cancel());
  const count = settings.get('functionDraws', 200_000);
  const ending = await runner.run('saveStarts', { ...model, path, count, parts: partsTakenBy(call) });
  runner.dispose();
  if (ending.status === 'refused') return `The step could not be started: ${ending.diagnostic.message}.`;
  if (ending.status !== 'done') return ending.status === 'failed' ? ending.message : 'It was cancelled.';
  const limit = settings.get('timeLimit', 30);
  const seconds = Math.min(MOST_SECONDS, Math.max(FEWEST_SECONDS, limit / 10));
  // The other half of the limit is for a step that slows down, and for writing the ends.
  return { starts: path, seconds, slowSeconds: limit / 2, enough: ENOUGH, mostSteps: MOST_STEPS };
}
