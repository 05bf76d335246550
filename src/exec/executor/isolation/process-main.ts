// A process with one slot, for tasks that call users' JavaScript. This thread only relays, so it notices its executor's death.
import type { SlotOrder } from '../../cluster/protocol.js';
import { tuneV8 } from '../../v8-flags.js';
import type { SlotConfig } from '../slot-config.js';
import { SlotWorker } from '../slot-worker.js';

export type ToProcess =
  | { readonly kind: 'start'; readonly config: SlotConfig }
  | { readonly kind: 'order'; readonly order: SlotOrder; readonly payload: Uint8Array }
  | { readonly kind: 'cancel' };

let slot: SlotWorker | undefined;

tuneV8();
// An ordinary exit would wait for a thread that may never stop.
const die = (): void => void process.kill(process.pid, 'SIGKILL');
process.on('disconnect', die);
process.on('message', (message: ToProcess) => {
  // The payload shares its buffer with the rest of the message.
  if (message.kind === 'order') return slot?.post(message.order, new Uint8Array(message.payload));
  if (message.kind === 'cancel') return slot?.cancel();
  slot = new SlotWorker(
    0,
    message.config,
    (said, payload) => process.send?.([said, payload], (error: Error | null) => error && die()),
    () => undefined,
  );
});
