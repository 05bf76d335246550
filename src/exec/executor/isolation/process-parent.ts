import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { MessagePort } from 'node:worker_threads';
import type { SlotConfig } from '../slot-config.js';
import type { FromProcess, ToProcess } from './process-main.js';

const LEAST_HEAP_MEGABYTES = 512;
/** How V8 ends a process whose heap, or one of whose objects, cannot grow. */
const ABORTS = new Set(['SIGABRT', 'SIGTRAP', 'SIGILL']);

/**
 * Runs one process-main.ts for as long as a slot keeps `port` open. This is the main thread's job: only the thread that
 * started a process can reap it, and a slot's thread may end at any moment.
 */
export function runProcessFor(port: MessagePort, config: SlotConfig): void {
  const cacheDirectory = join(config.scratchDirectory, `cache-${randomUUID()}`);
  const heapMegabytes = Math.max(LEAST_HEAP_MEGABYTES, Math.ceil(config.slotMemoryBytes / 2 ** 20));
  const child = fork(new URL('./process-main.js', import.meta.url), { serialization: 'advanced' });
  const toSlot = (message: FromProcess): void => port.postMessage(message);
  const toProcess = (message: ToProcess): void => {
    if (child.connected) child.send(message, () => undefined);
  };
  child.on('message', toSlot);
  child.on('error', (error) => toSlot({ kind: 'ended', reason: error.message }));
  child.on('exit', (code, signal) => {
    const reason = `It ended with ${signal ?? `code ${code}`}.`;
    toSlot({ kind: 'ended', reason, isOutOfMemory: ABORTS.has(signal ?? '') });
    rm(cacheDirectory, { recursive: true, force: true }).catch(() => undefined);
  });
  port.on('message', toProcess);
  port.on('close', () => child.pid !== undefined && child.kill('SIGKILL'));
  toProcess({ kind: 'start', config: { ...config, cacheDirectory, heapMegabytes } });
}
