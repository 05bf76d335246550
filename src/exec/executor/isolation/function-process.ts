import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { SqlError } from '../../../catalog/errors.js';
import { NO_PAYLOAD, type SlotOrder, type TaskReport } from '../../cluster/protocol.js';
import type { SlotConfig } from '../slot-config.js';
import type { FromProcess, ToProcess } from './process-main.js';

const LEAST_HEAP_MEGABYTES = 512;
/** How V8 ends a process whose heap, or one of whose objects, cannot grow. */
const ABORTS = new Set(['SIGABRT', 'SIGTRAP', 'SIGILL']);

export interface ProcessListener {
  report(report: TaskReport, payload?: Uint8Array): void;
  ended(error: SqlError): void;
}

const outOfMemory = (detail: string): SqlError => new SqlError('53200', 'out of memory', { detail });
const failed = (detail: string): SqlError => new SqlError('XX000', 'the process that ran a task has ended', { detail });

/** A slot's handle on one process-main.ts. Whatever ends its thread ends it too. */
export class FunctionProcess {
  private readonly child: ChildProcess;
  /** Until its slot is ready. */
  private waiting: ToProcess[] | undefined = [];
  private hasEnded = false;

  constructor(
    config: SlotConfig,
    private readonly listener: ProcessListener,
  ) {
    const cacheDirectory = join(config.scratchDirectory, `cache-${randomUUID()}`);
    const heapMegabytes = Math.max(LEAST_HEAP_MEGABYTES, Math.ceil(config.slotMemoryBytes / 2 ** 20));
    this.child = fork(new URL('./process-main.js', import.meta.url), { serialization: 'advanced' });
    this.child.on('message', (message) => this.receive(message as FromProcess));
    this.child.on('error', (error) => this.end(failed(error.message)));
    this.child.on('exit', (code, signal) => {
      this.end((ABORTS.has(signal ?? '') ? outOfMemory : failed)(`It ended with ${signal ?? `code ${code}`}.`));
      rm(cacheDirectory, { recursive: true, force: true }).catch(() => undefined);
    });
    this.send({ kind: 'start', config: { ...config, cacheDirectory, heapMegabytes } });
  }

  post(order: SlotOrder, payload: Uint8Array = NO_PAYLOAD): void {
    if (!this.waiting) this.send({ kind: 'order', order, payload });
    else if (order.kind === 'cancel') this.stop();
    else this.waiting.push({ kind: 'order', order, payload });
  }

  stop(): void {
    this.end(new SqlError('57014', 'the task was cancelled'));
  }

  /** A message fails only when the process has died, and its exit tells why. */
  private send(message: ToProcess): void {
    if (this.child.connected) this.child.send(message, () => undefined);
  }

  private receive(message: FromProcess): void {
    if (this.hasEnded) return;
    if (message.kind === 'report') return this.listener.report(message.report, message.payload);
    if (message.kind === 'ended') return this.end((message.isOutOfMemory ? outOfMemory : failed)(message.reason));
    for (const each of this.waiting ?? []) this.send(each);
    this.waiting = undefined;
  }

  private end(error: SqlError): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    if (this.child.pid !== undefined) this.child.kill('SIGKILL');
    this.listener.ended(error);
  }
}
