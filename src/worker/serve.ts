// Runs jobs off the extension host's thread, one at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { interruptibly } from '../core/base/budget';
import type { Progress } from '../core/base/callbacks';
import { Refusal, unlessRefused } from '../core/base/diagnostics';
import { refusedPicture } from '../core/pictures/rejection';
import type { LabRequest } from '../core/reports/controls';
import { controlsOfRefused } from '../core/reports/sliders';
import { EnvelopeRefusal } from '../core/samplers/rejection/setup';
import { useFiles } from '../node/modelFiles';
import type { Ending } from '../protocol';
import type { FromWorker, Jobs, ToWorker } from './jobs';

/** The id of the only job that is still wanted. It is shared memory, since a busy worker reads no messages. */
const wanted = workerData as Int32Array;
const PROGRESS_EVERY_MS = 250;

class Cancelled extends Error {}

const post = (message: FromWorker): void => parentPort?.postMessage(message);

function perform(jobs: Partial<Jobs>, { id, name, request }: ToWorker): Ending<unknown> {
  let due = performance.now() + PROGRESS_EVERY_MS;
  const stopIfCancelled = (): void => {
    if (Atomics.load(wanted, 0) !== id) throw new Cancelled();
  };
  const progress: Progress = (share) => {
    stopIfCancelled();
    if (performance.now() < due) return;
    due = performance.now() + PROGRESS_EVERY_MS;
    post({ id, share });
  };
  try {
    progress(0);
    useFiles('files' in request ? request.files : undefined);
    const job = jobs[name] as (request: ToWorker['request'], progress: Progress) => unknown;
    return { status: 'done', report: interruptibly(stopIfCancelled, () => job(request, progress)) };
  } catch (error) {
    if (error instanceof Cancelled) return { status: 'cancelled' };
    if (error instanceof Refusal) {
      const picture = error instanceof EnvelopeRefusal ? unlessRefused(() => refusedPicture(error)) : undefined;
      const controls = name === 'preview' ? controlsOfRefused(request as LabRequest) : undefined;
      return { status: 'refused', diagnostic: { message: error.message, span: error.span }, picture, controls };
    }
    return { status: 'failed', message: String(error) };
  }
}

export function serve(jobs: Partial<Jobs>): void {
  parentPort?.on('message', (job: ToWorker) => post({ id: job.id, ending: perform(jobs, job) }));
}
