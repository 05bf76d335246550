// The entry of a thread of `runAside`.
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { type ErrorData, SqlError } from '../../catalog/errors.js';

export interface Job {
  readonly module: string;
  readonly name: string;
  readonly args: readonly unknown[];
}

export type Outcome = { readonly result: unknown } | { readonly error: ErrorData; readonly stack?: string };

export interface SideThreadData {
  readonly questions: MessagePort;
  /** Set to 1 when a question has been answered. */
  readonly answered: Int32Array;
}

const { questions, answered } = workerData as SideThreadData;

function ask(question: unknown): unknown {
  Atomics.store(answered, 0, 0);
  questions.postMessage(question);
  // The wake-up for the answer before may come late.
  while (Atomics.load(answered, 0) === 0) Atomics.wait(answered, 0, 0);
  const outcome = receiveMessageOnPort(questions)?.message as Outcome;
  if ('error' in outcome) throw SqlError.fromData(outcome.error);
  return outcome.result;
}

async function run({ module, name, args }: Job): Promise<void> {
  try {
    const work = (await import(module))[name];
    parentPort?.postMessage({ result: await work(...args, ask) } satisfies Outcome);
  } catch (thrown) {
    const error = SqlError.from(thrown);
    parentPort?.postMessage({ error: error.toData(), stack: error.stack } satisfies Outcome);
  }
}

parentPort?.on('message', (job: Job) => void run(job));
