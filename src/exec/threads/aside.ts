// The driver's thread serves every session, so long synchronous work is done on a few threads beside it.
import { setImmediate } from 'node:timers/promises';
import { MessageChannel, Worker } from 'node:worker_threads';
import { SqlError } from '../../catalog/errors.js';
import type { Job, Outcome, SideThreadData } from './side-thread.js';

const MAX_THREADS = 4;
const IDLE_MILLISECONDS = 20_000;
const HEAP_MEGABYTES = 3072;

export interface AsideOptions {
  /** Ends the thread at once. */
  readonly signal?: AbortSignal;
  /** The work gets one more argument, a function that blocks until this has answered. */
  readonly answer?: (question: never) => unknown;
}

class SideThread {
  private readonly worker: Worker;
  private answer: AsideOptions['answer'];
  private settle?: (outcome: Outcome) => void;
  private idleTimer?: NodeJS.Timeout;
  isAlive = true;

  constructor() {
    const { port1, port2: questions } = new MessageChannel();
    const answered = new Int32Array(new SharedArrayBuffer(4));
    this.worker = new Worker(new URL('./side-thread.js', import.meta.url), {
      workerData: { questions, answered } satisfies SideThreadData,
      transferList: [questions],
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
    });
    const reply = async (question: never): Promise<void> => {
      try {
        port1.postMessage({ result: await this.answer?.(question) } satisfies Outcome);
      } catch (error) {
        port1.postMessage({ error: SqlError.from(error).toData() } satisfies Outcome);
      }
      Atomics.store(answered, 0, 1);
      Atomics.notify(answered, 0);
    };
    port1.on('message', (question) => void reply(question as never)).unref();
    this.worker.on('message', (outcome: Outcome) => this.settle?.(outcome));
    for (const event of ['error', 'messageerror']) {
      this.worker.on(event, (error: NodeJS.ErrnoException) =>
        this.stop(
          error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? new SqlError('53200', 'out of memory in the driver') : error,
        ),
      );
    }
  }

  async run(job: Job, { signal, answer }: AsideOptions): Promise<unknown> {
    const abort = (): void => this.stop(signal?.reason);
    clearTimeout(this.idleTimer);
    this.answer = answer;
    this.worker.ref();
    signal?.addEventListener('abort', abort);
    try {
      const outcome = await new Promise<Outcome>((resolve) => {
        this.settle = resolve;
        this.worker.postMessage(job);
      });
      if ('result' in outcome) return outcome.result;
      throw Object.assign(SqlError.fromData(outcome.error), outcome.stack && { stack: outcome.stack });
    } finally {
      signal?.removeEventListener('abort', abort);
      this.answer = this.settle = undefined;
      this.worker.unref();
      this.idleTimer = setTimeout(() => this.stop(), IDLE_MILLISECONDS).unref();
    }
  }

  private stop(reason?: unknown): void {
    this.isAlive = false;
    this.settle?.({ error: SqlError.from(reason).toData() });
    void this.worker.terminate();
  }
}

let idle: SideThread[] = [];
let busy = 0;
const waiting = new Set<() => void>();

async function takeTurn(signal?: AbortSignal): Promise<void> {
  while (busy >= MAX_THREADS && !signal?.aborted) {
    let wake = (): void => undefined;
    await new Promise<void>((resolve) => {
      waiting.add((wake = resolve));
      signal?.addEventListener('abort', wake);
    });
    waiting.delete(wake);
    signal?.removeEventListener('abort', wake);
  }
  signal?.throwIfAborted();
  busy++;
}

/** Calls the function that `module` exports as `name`. Its arguments and its result must be plain data. */
export async function runAside<Result>(
  module: URL,
  name: string,
  args: readonly unknown[],
  options: AsideOptions = {},
): Promise<Result> {
  // Copying large data takes a while in each direction, so others are served before and after.
  await setImmediate();
  await takeTurn(options.signal);
  let thread: SideThread | undefined;
  try {
    options.signal?.throwIfAborted();
    idle = idle.filter(({ isAlive }) => isAlive);
    thread = idle.pop() ?? new SideThread();
    return (await thread.run({ module: module.href, name, args }, options)) as Result;
  } finally {
    if (thread) idle.push(thread);
    busy--;
    for (const wake of waiting) wake();
    await setImmediate().then(setImmediate);
  }
}
