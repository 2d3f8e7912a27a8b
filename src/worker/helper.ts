// A further thread of one long run.
import { workerData } from 'node:worker_threads';
import type { Order } from '../core/reports/batches';
import { countingBatches } from '../core/reports/counting';
import { sampleBatches } from '../core/reports/sample';
import { Ring } from '../node/ring';

const { order, memory, thread } = workerData as { order: Order; memory: SharedArrayBuffer; thread: number };

new Ring(memory, thread).serve(order.kind === 'count' ? countingBatches(order) : sampleBatches(order));
