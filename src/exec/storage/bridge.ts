// Lets synchronous code use the network. A slot or a side thread hands a call to an I/O thread of its own, which is
// started by the first call, and sleeps until the answer is there.
import { isMainThread, MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { SqlError } from '../../catalog/errors.js';
import type { Answer, IoThreadData, Order } from './io-thread.js';
import { threadContext } from './thread-context.js';

const CANCEL_CHECK_MILLISECONDS = 20;
/** The I/O thread gives a sign of life every few seconds. Its end cannot be heard by a thread that is asleep. */
const SILENT_MILLISECONDS = 120_000;

/** A call that is under way. */
export interface Pending<Result> {
  /** Blocks. A cancelled task abandons the call and throws. */
  wait(): Result;
  /** Aborts the call's signal, and drops its answer. */
  abandon(): void;
}

class IoThread {
  isAlive = true;
  private readonly port: MessagePort;
  private readonly pulse = new Int32Array(new SharedArrayBuffer(4));
  private readonly unanswered = new Map<number, (answer: Answer) => void>();
  private lastId = 0;

  constructor() {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    const worker = new Worker(new URL('./io-thread.js', import.meta.url), {
      workerData: { port: port2, pulse: this.pulse } satisfies IoThreadData,
      transferList: [port2],
    });
    worker.on('error', (error: Error) => this.lose(error.message)).unref();
    // Answers that nobody waits for are taken whenever this thread is idle.
    port1.on('message', (answer: Answer) => this.deliver(answer)).unref();
  }

  begin(module: string, name: string, args: unknown[]): Pending<unknown> {
    const id = ++this.lastId;
    let answer: Answer | undefined;
    const given = args.flatMap((argument) => (argument instanceof ArrayBuffer ? [argument] : []));
    this.port.postMessage({ id, call: { module, name, args } } satisfies Order, given);
    this.unanswered.set(id, (arrived) => (answer = arrived));
    const abandon = (): void => {
      if (!this.unanswered.delete(id)) return;
      answer = { id, error: { code: '57014', message: 'the request was cancelled' } };
      this.port.postMessage({ id } satisfies Order);
    };
    const wait = (): unknown => {
      try {
        const arrived = this.sleepUntil(() => answer);
        if ('error' in arrived) throw SqlError.fromData(arrived.error);
        return arrived.result;
      } finally {
        abandon();
      }
    };
    return { wait, abandon };
  }

  private sleepUntil(answer: () => Answer | undefined): Answer {
    for (let silent = 0; ;) {
      const pulse = Atomics.load(this.pulse, 0);
      for (let next; (next = receiveMessageOnPort(this.port));) this.deliver(next.message as Answer);
      const arrived = answer();
      if (arrived) return arrived;
      threadContext().checkCancelled();
      const isSilent = Atomics.wait(this.pulse, 0, pulse, CANCEL_CHECK_MILLISECONDS) === 'timed-out';
      silent = isSilent ? silent + CANCEL_CHECK_MILLISECONDS : 0;
      if (silent > SILENT_MILLISECONDS) this.lose('it stopped answering');
    }
  }

  private deliver(answer: Answer): void {
    this.unanswered.get(answer.id)?.(answer);
    this.unanswered.delete(answer.id);
  }

  private lose(reason: string): void {
    this.isAlive = false;
    this.port.close();
    const error = { code: '58030', message: `the thread for network I/O was lost: ${reason}` };
    for (const id of this.unanswered.keys()) this.deliver({ id, error });
  }
}

let thread: IoThread | undefined;

type Bridged<Module> = {
  readonly [Name in keyof Module]: Module[Name] extends (signal: AbortSignal, ...args: infer Args) => infer Result
    ? (...args: Args) => Pending<Awaited<Result>>
    : never;
};

/**
 * The functions of a module that only the I/O thread loads. Each takes an `AbortSignal` and then plain data, and
 * gives plain data. An `ArrayBuffer`, as an argument or as the result, is given away and not copied.
 */
export function bridgeTo<Module>(module: URL): Bridged<Module> {
  const begin = (name: string, args: unknown[]): Pending<unknown> => {
    if (isMainThread) throw new Error(`${name} would block the main thread on the network`);
    if (!thread?.isAlive) thread = new IoThread();
    return thread.begin(module.href, name, args);
  };
  return new Proxy({} as Bridged<Module>, {
    get:
      (_, name: string) =>
      (...args: unknown[]) =>
        begin(name, args),
  });
}
