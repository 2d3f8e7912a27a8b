// One thread of the worker pool that shares a long run.
import { workerData } from 'node:worker_threads';
import { countingBatches, type CountingJob } from '../core/reports/counting';
import { sampleBatches, type SamplingJob } from '../core/reports/sample';
import { Ring } from '../node/ring';

const { job, memory, thread } = workerData as {
  job: CountingJob | SamplingJob;
  memory: SharedArrayBuffer;
  thread: number;
};

new Ring(memory, thread).serve(job.kind === 'count' ? countingBatches(job) : sampleBatches(job));
