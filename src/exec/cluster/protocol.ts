// What the driver and an executor say to each other. Bulky data travels beside a message, as its payload.
import type { ErrorData } from '../../catalog/errors.js';
import type { TaskAttempt } from './task.js';

export const PROTOCOL_VERSION = 1;
export const SECRET_VARIABLE = 'BULTI_CLUSTER_SECRET';

/** An executor's first words: one line of JSON, so that a stranger's bytes never reach V8's deserializer. */
export interface Hello {
  readonly secret: string;
  readonly version: number;
  readonly pid: number;
  /** Absent when the driver did not launch the executor. */
  readonly executorId?: string;
}

export interface ExecutorConfig {
  readonly executorId: string;
  readonly cores: number;
  readonly slotMemoryBytes: number;
  readonly scratchDirectory: string;
  readonly heartbeatInterval: number;
  readonly runnerModule?: string;
  /** These two are set only in a process for users' JavaScript. */
  readonly cacheDirectory?: string;
  readonly heapMegabytes?: number;
}

export type SlotOrder =
  /** The payload is the stage. */
  | { readonly kind: 'stage'; readonly queryId: number; readonly stageKey: number }
  /** The payload is the task's input. `credit` is the bytes of chunks that it may send before it is suspended. */
  | { readonly kind: 'launch'; readonly attempt: TaskAttempt; readonly stageKey: number; readonly credit: number }
  | { readonly kind: 'resume'; readonly attemptId: number; readonly credit: number }
  /** Closes a suspended attempt. */
  | { readonly kind: 'discard'; readonly attemptId: number }
  | { readonly kind: 'endQuery'; readonly queryId: number }
  /** The payload is the message. */
  | { readonly kind: 'notify' };

export type DriverMessage =
  | { readonly kind: 'welcome'; readonly config: ExecutorConfig }
  | { readonly kind: 'refused'; readonly reason: string }
  | { readonly kind: 'order'; readonly slot: number; readonly order: SlotOrder }
  /** Stops whatever the slot is running. */
  | { readonly kind: 'cancel'; readonly slot: number }
  | Extract<SlotOrder, { kind: 'endQuery' | 'notify' }>;

/** About the attempt that has the slot. All but `chunk` leave the slot free. */
export type TaskReport =
  /** The payload is the chunk. */
  | { readonly kind: 'chunk' }
  | { readonly kind: 'suspended' }
  /** The payload is the result. */
  | { readonly kind: 'finished' }
  | { readonly kind: 'failed'; readonly error: ErrorData; readonly stack?: string }
  | { readonly kind: 'lostOutput'; readonly stageId: number; readonly index: number; readonly path: string };

export type SlotLoss = 'crashed' | 'outOfMemory' | 'terminated';

export type ExecutorMessage =
  | { readonly kind: 'heartbeat'; readonly residentBytes: number }
  /** A slot's number is never used again, so an order for a dead slot cannot reach its replacement. */
  | { readonly kind: 'slotReady'; readonly slot: number }
  | { readonly kind: 'slotLost'; readonly slot: number; readonly loss: SlotLoss; readonly reason: string }
  | { readonly kind: 'report'; readonly slot: number; readonly report: TaskReport }
  /** The executor cannot go on, and should be replaced. */
  | { readonly kind: 'broken'; readonly reason: string };

export const NO_PAYLOAD = new Uint8Array(0);

/** What a chunk takes from a task's credit. Even an empty one costs the driver some memory. */
export const chunkCost = (chunk: Uint8Array): number => Math.max(chunk.byteLength, 1024);
