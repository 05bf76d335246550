// A process with one slot, for tasks that call users' JavaScript. This thread only relays, so it notices its executor's death.
import { tuneV8 } from '../../v8-flags.js';
import type { SlotConfig } from '../slot-config.js';
import { SlotWorker } from '../slot-worker.js';
import type { FromThread, Ordered } from './function-thread.js';

export type ToProcess = { readonly kind: 'start'; readonly config: SlotConfig } | Ordered;
export type FromProcess =
  FromThread | { readonly kind: 'ended'; readonly reason: string; readonly isOutOfMemory?: boolean };

let slot: SlotWorker<FromThread> | undefined;

// An ordinary exit would wait for a thread that may never stop.
const die = (): void => void process.kill(process.pid, 'SIGKILL');
const say = (message: FromProcess): void => void process.send?.(message, (error: Error | null) => error && die());

function start(config: SlotConfig): void {
  slot = new SlotWorker(
    new URL('./function-thread.js', import.meta.url),
    { config },
    {
      message: say,
      lost: (loss, reason) => say({ kind: 'ended', reason, isOutOfMemory: loss === 'outOfMemory' }),
      broken: (reason) => say({ kind: 'ended', reason }),
    },
  );
}

tuneV8();
process.on('disconnect', die);
process.on('message', (message: ToProcess) => {
  if (message.kind === 'start') start(message.config);
  else if (message.order.kind === 'cancel') slot?.cancel(message.order.attemptId);
  // The payload shares its buffer with the rest of the message.
  else slot?.post({ ...message, payload: new Uint8Array(message.payload) } satisfies Ordered);
});
