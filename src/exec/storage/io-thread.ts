// The entry of the I/O thread behind bridge.ts.
import { type MessagePort, workerData } from 'node:worker_threads';
import { type ErrorData, SqlError } from '../../catalog/errors.js';

export interface IoThreadData {
  readonly port: MessagePort;
  /** Counts up with every answer, and as a sign of life. */
  readonly pulse: Int32Array;
}

/** Without `call`, it aborts the call of that id. */
export interface Order {
  readonly id: number;
  readonly call?: { readonly module: string; readonly name: string; readonly args: readonly unknown[] };
}

export type Answer = { readonly id: number } & ({ readonly result: unknown } | { readonly error: ErrorData });

type Module = Record<string, (signal: AbortSignal, ...args: unknown[]) => unknown>;

const PULSE_MILLISECONDS = 5000;

const { port, pulse } = workerData as IoThreadData;
const running = new Map<number, AbortController>();
/** One promise for each, so that calls begin in the order in which they were made. */
const modules = new Map<string, Promise<Module>>();

function beat(): void {
  Atomics.add(pulse, 0, 1);
  Atomics.notify(pulse, 0);
}

async function obey({ id, call }: Order): Promise<void> {
  if (!call) return running.get(id)?.abort();
  const controller = new AbortController();
  running.set(id, controller);
  try {
    const module = modules.get(call.module) ?? import(call.module);
    modules.set(call.module, module);
    const result: unknown = await (await module)[call.name](controller.signal, ...call.args);
    port.postMessage({ id, result } satisfies Answer, result instanceof ArrayBuffer ? [result] : []);
  } catch (thrown) {
    port.postMessage({ id, error: SqlError.from(thrown).toData() } satisfies Answer);
  }
  running.delete(id);
  beat();
}

port.on('message', (order: Order) => void obey(order));
setInterval(beat, PULSE_MILLISECONDS).unref();
