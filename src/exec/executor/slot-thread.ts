// One slot of an executor. It has a connection of its own to the driver, so that a task wakes no other thread here.
import { parentPort, workerData } from 'node:worker_threads';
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

/** Says why the driver was not reached, if it was not. */
export interface Dialled {
  readonly failure?: string;
}

const { config, cells, link } = workerData as ThreadData & { readonly link: SlotLink };
let channel: Channel<TaskReport, SlotOrder>;

/** What the socket does not take at once waits for the task to end or be suspended, so its credit bounds that. */
function report(message: TaskReport, payload?: Uint8Array): void {
  channel.send(message, payload);
  flushChannels();
}

const tasks = await SlotTasks.start(config, new AttemptSignals(cells), report);
const isolated = new IsolatedTasks(config, report);

async function connect({ driver, secret: key, greeting }: SlotLink): Promise<Dialled> {
  try {
    channel = new Channel(await dial(driver, { key, greeting, deadline: DIAL_DEADLINE }), {
      message(order, payload) {
        if (!isolated.take(order, payload)) tasks.obey(order, payload);
      },
      closed() {
        isolated.stop();
        throw new Error('its connection to the driver closed');
      },
    });
    return {};
  } catch (error) {
    return { failure: (error as Error).message };
  }
}

parentPort!.postMessage(await connect(link));
