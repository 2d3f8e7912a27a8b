// The host's side of one worker. Only the newest job is wanted, so a late result can never replace a newer one.
import { Worker } from 'node:worker_threads';
import type { Progress } from '../core/base/callbacks';
import type { Ending } from '../protocol';
import type { FromWorker, JobName, RequestOf, ResultOf, ToWorker } from './jobs';

interface Job {
  message: ToWorker;
  progress?: Progress;
  end(ending: Ending<unknown>): void;
}

interface Timeouts {
  /** How long a cancelled job may run on before its worker is ended. */
  cancelMs: number;
  /** How long a job may go without a sign of life. */
  silenceMs: number;
}

export class Runner {
  private readonly wanted = new Int32Array(new SharedArrayBuffer(4));
  private worker: Worker | undefined;
  private job: Job | undefined;
  /** The id of the job that the worker is on, which may have been cancelled. */
  private busyWith = 0;
  private lastId = 0;
  private deadline: NodeJS.Timeout | undefined;

  constructor(
    private readonly script: string,
    private readonly timeouts: Timeouts = { cancelMs: 300, silenceMs: 60_000 },
  ) {}

  run<Name extends JobName>(
    name: Name,
    request: RequestOf<Name>,
    progress?: Progress,
  ): Promise<Ending<ResultOf<Name>>> {
    this.cancel();
    return new Promise((resolve) => {
      this.job = { message: { id: ++this.lastId, name, request }, progress, end: resolve as Job['end'] };
      this.dispatch();
    });
  }

  cancel(): void {
    if (this.job?.message.id === this.busyWith) this.allow(this.timeouts.cancelMs);
    Atomics.store(this.wanted, 0, 0);
    this.finish({ status: 'cancelled' });
  }

  /** A job in hand gets the time to clean up after itself. */
  dispose(): void {
    this.cancel();
    const { worker } = this;
    setTimeout(() => void worker?.terminate(), this.busyWith ? this.timeouts.cancelMs : 0).unref();
    this.forgetWorker();
  }

  private finish(ending: Ending<unknown>): void {
    this.job?.end(ending);
    this.job = undefined;
  }

  private dispatch(): void {
    if (!this.job || this.busyWith) return;
    this.busyWith = this.job.message.id;
    Atomics.store(this.wanted, 0, this.busyWith);
    (this.worker ??= this.spawn()).postMessage(this.job.message);
    this.allow(this.timeouts.silenceMs);
  }

  private spawn(): Worker {
    const worker = new Worker(this.script, {
      workerData: this.wanted,
      resourceLimits: { maxOldGenerationSizeMb: 1024 },
    });
    const whileCurrent =
      <T>(handle: (event: T) => void) =>
      (event: T) =>
        void (this.worker === worker && handle(event));
    worker.on(
      'message',
      whileCurrent((message: FromWorker) => this.receive(message)),
    );
    worker.on(
      'error',
      whileCurrent((error: Error) => this.replace(`stopped (${error.message})`)),
    );
    worker.on(
      'exit',
      whileCurrent(() => this.replace('stopped')),
    );
    return worker;
  }

  private receive(message: FromWorker): void {
    const isWanted = message.id === this.job?.message.id;
    if ('share' in message) {
      if (!isWanted) return;
      this.allow(this.timeouts.silenceMs);
      return this.job?.progress?.(message.share);
    }
    clearTimeout(this.deadline);
    this.busyWith = 0;
    if (isWanted) this.finish(message.ending);
    this.dispatch();
  }

  private allow(milliseconds: number): void {
    clearTimeout(this.deadline);
    this.deadline = setTimeout(() => this.replace('stopped answering'), milliseconds);
  }

  private replace(what: string): void {
    if (this.job?.message.id === this.busyWith)
      this.finish({ status: 'failed', message: `The worker ${what}, and has been replaced.` });
    void this.worker?.terminate();
    this.forgetWorker();
    this.dispatch();
  }

  private forgetWorker(): void {
    clearTimeout(this.deadline);
    this.worker = undefined;
    this.busyWith = 0;
  }
}
