// The slot of a process for users' JavaScript. It has no key to the driver, and takes its orders from the main thread.
import { parentPort, workerData } from 'node:worker_threads';
import type { SlotOrder, TaskReport } from '../../cluster/protocol.js';
import { AttemptSignals } from '../attempt-signals.js';
import { SlotTasks } from '../slot-tasks.js';
import type { ThreadData } from '../slot-worker.js';

export interface Ordered {
  readonly kind: 'order';
  readonly order: SlotOrder;
  readonly payload: Uint8Array;
}

export type FromThread =
  { readonly kind: 'ready' } | { readonly kind: 'report'; readonly report: TaskReport; readonly payload?: Uint8Array };

const port = parentPort!;
const { config, cells } = workerData as ThreadData;
const tasks = await SlotTasks.start(config, new AttemptSignals(cells), (report, payload) =>
  port.postMessage({ kind: 'report', report, payload } satisfies FromThread, payload && [payload.buffer]),
);

// A user's function has promises of its own realm, and one that it leaves rejected must not end the thread.
process.on('unhandledRejection', (reason, promise: object) => {
  if (promise instanceof Promise) throw reason;
});
port.on('message', ({ order, payload }: Ordered) => tasks.obey(order, payload));
port.postMessage({ kind: 'ready' } satisfies FromThread);
