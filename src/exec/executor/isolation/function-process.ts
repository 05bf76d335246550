import type { MessagePort } from 'node:worker_threads';
import { SqlError } from '../../../catalog/errors.js';
import { NO_PAYLOAD, type SlotOrder, type TaskReport } from '../../cluster/protocol.js';
import type { Ordered } from './function-thread.js';
import type { FromProcess } from './process-main.js';

export interface ProcessListener {
  report(report: TaskReport, payload?: Uint8Array): void;
  ended(error: SqlError): void;
}

const outOfMemory = (detail: string): SqlError => new SqlError('53200', 'out of memory', { detail });
const failed = (detail: string): SqlError => new SqlError('XX000', 'the process that ran a task has ended', { detail });

/** A slot's handle on one process-main.ts. Whatever ends its thread ends it too. */
export class FunctionProcess {
  /** Until its slot is ready. */
  private waiting: Ordered[] | undefined = [];
  private hasEnded = false;

  /** The process lasts as long as `port` is open. */
  constructor(
    private readonly port: MessagePort,
    private readonly listener: ProcessListener,
  ) {
    port.on('message', (message: FromProcess) => this.receive(message));
  }

  post(order: SlotOrder, payload: Uint8Array = NO_PAYLOAD): void {
    if (!this.waiting) this.port.postMessage({ kind: 'order', order, payload } satisfies Ordered);
    else if (order.kind === 'cancel') this.stop();
    else this.waiting.push({ kind: 'order', order, payload });
  }

  stop(): void {
    this.end(new SqlError('57014', 'the task was cancelled'));
  }

  private receive(message: FromProcess): void {
    if (this.hasEnded) return;
    if (message.kind === 'report') return this.listener.report(message.report, message.payload);
    if (message.kind === 'ended') return this.end((message.isOutOfMemory ? outOfMemory : failed)(message.reason));
    for (const each of this.waiting ?? []) this.port.postMessage(each);
    this.waiting = undefined;
  }

  private end(error: SqlError): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.port.close();
    this.listener.ended(error);
  }
}
