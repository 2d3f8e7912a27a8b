// One thread of the worker pool that shares a long run.
import { workerData } from 'node:worker_threads';
import type { Batches } from '../core/reports/batches';
import type { FileAccess } from '../core/reports/controls';
import { countingBatches, type CountingJob } from '../core/reports/counting';
import { estimatingBatches, type EstimatingJob } from '../core/reports/estimate/run';
import { sampleBatches, type SamplingJob } from '../core/reports/sample';
import { useFiles } from '../node/modelFiles';
import { Ring } from '../node/ring';

const { job, memory, thread, files } = workerData as {
  job: CountingJob | EstimatingJob | SamplingJob;
  memory: SharedArrayBuffer;
  thread: number;
  files?: FileAccess;
};

useFiles(files);

function batchesOfJob(): Batches {
  if (job.kind === 'estimate') return estimatingBatches(job);
  return job.kind === 'count' ? countingBatches(job) : sampleBatches(job);
}

new Ring(memory, thread).serve(batchesOfJob());
