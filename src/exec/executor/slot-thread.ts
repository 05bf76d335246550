// One slot of an executor. It has a connection of its own to the driver, so that a task wakes no other thread here.
import { MessageChannel, type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { Address } from '../cluster/link/address.js';
import { Channel, flushChannels } from '../cluster/link/channel.js';
import { dial, DIAL_DEADLINE } from '../cluster/link/dial.js';
import type { SlotHello, SlotOrder, TaskReport } from '../cluster/protocol.js';
import { AttemptSignals } from './attempt-signals.js';
import { IsolatedTasks } from './isolation/isolated-tasks.js';
import { SlotTasks } from './slot-tasks.js';
import type { ThreadData } from './slot-worker.js';

/** It holds the cluster's secret, and so is kept out of the `SlotConfig`, which processes for users' code get too. */
export interface SlotLink {
  readonly driver: Address;
  readonly secret: string;
  readonly greeting: SlotHello;
}

export type FromSlot =
  | { readonly kind: 'connected' }
  | { readonly kind: 'outOfReach'; readonly reason: string }
  /** Asks for a process for users' JavaScript, at the other end of the port. */
  | { readonly kind: 'startProcess'; readonly port: MessagePort };

const { config, cells, link } = workerData as ThreadData & { readonly link: SlotLink };
let channel: Channel<TaskReport, SlotOrder>;

/** What the socket does not take at once waits for the task to end or be suspended, so its credit bounds that. */
function report(message: TaskReport, payload?: Uint8Array): void {
  channel.send(message, payload);
  flushChannels();
}

function startProcess(): MessagePort {
  const { port1: own, port2: port } = new MessageChannel();
  parentPort!.postMessage({ kind: 'startProcess', port } satisfies FromSlot, [port]);
  return own;
}

const tasks = await SlotTasks.start(config, new AttemptSignals(cells), report);
const isolated = new IsolatedTasks(startProcess, report);

async function connect({ driver, secret: key, greeting }: SlotLink): Promise<FromSlot> {
  try {
    channel = new Channel(await dial(driver, { key, greeting, deadline: DIAL_DEADLINE }), {
      message(order, payload) {
        if (!isolated.take(order, payload)) tasks.obey(order, payload);
      },
      closed() {
        throw new Error('its connection to the driver closed');
      },
    });
    return { kind: 'connected' };
  } catch (error) {
    return { kind: 'outOfReach', reason: (error as Error).message };
  }
}

parentPort!.postMessage(await connect(link));
