// What the driver and an executor say to each other. A message must be fit for JSON; other data travels beside it, as its payload.
// The executor's main thread has one connection, and each of its slots another, for orders and reports.
import type { ErrorData } from '../../catalog/errors.js';
import type { OutputLoss, TaskAttempt } from './task.js';

export const PROTOCOL_VERSION = 3;

/** What an executor says of itself as it joins. */
export interface Hello {
  readonly pid: number;
  /** Absent when the driver did not launch the executor. */
  readonly launchId?: string;
  /** If they are not to be as the driver's flags say. */
  readonly cores?: number;
  readonly memoryBytes?: number;
}

/** What a slot says as it opens its connection. */
export interface SlotHello {
  readonly applicationId: string;
  readonly executorId: string;
  readonly slot: number;
}

/** How executors get blocks from each other. */
export interface BlockPolicy {
  /** Goes into the key of the block ports, so that one of another run of the driver is of no use. */
  readonly applicationId: string;
  readonly tls: boolean;
  readonly port: number;
  /** Where the driver listens. An executor on its machine does likewise, to be reached as it is. */
  readonly driverBindAddress: string;
  readonly compress: boolean;
  readonly maxBytesInFlight: number;
  readonly timeout: number;
  readonly retries: number;
}

export interface ExecutorConfig {
  readonly executorId: string;
  readonly cores: number;
  readonly slotMemoryBytes: number;
  /** Where it makes its own folder; if empty, wherever it likes. */
  readonly scratchRoot: string;
  /** It reads the files of others with this mark straight from the disk. */
  readonly sharesDisk: boolean;
  readonly heartbeatInterval: number;
  /** It gives the driver up after this long a silence; 0 for never, and then its heartbeats are not answered. */
  readonly driverTimeout: number;
  readonly drainTimeout: number;
  readonly blocks: BlockPolicy;
  readonly runnerModule?: string;
}

export type SlotOrder =
  /** The payload is the stage. */
  | { readonly kind: 'stage'; readonly queryId: number; readonly stageKey: number }
  /** The payload is the task's input. `credit` is the bytes of chunks that it may send before it is suspended. */
  | { readonly kind: 'launch'; readonly attempt: TaskAttempt; readonly stageKey: number; readonly credit: number }
  | { readonly kind: 'resume'; readonly attemptId: number; readonly credit: number }
  /** For a running attempt that is in another process. One that holds the slot's thread is stopped by the main thread. */
  | { readonly kind: 'cancel'; readonly attemptId: number }
  /** Closes a suspended attempt. */
  | { readonly kind: 'discard'; readonly attemptId: number }
  | { readonly kind: 'endQuery'; readonly queryId: number }
  /** The payload is the message. */
  | { readonly kind: 'notify' };

export type DriverMessage =
  | { readonly kind: 'welcome'; readonly config: ExecutorConfig }
  | { readonly kind: 'refused'; readonly reason: string }
  /** The answer to the executor's own. */
  | { readonly kind: 'heartbeat' }
  /** It is needed no more, and should not come back. */
  | { readonly kind: 'dismissed' }
  | { readonly kind: 'cancel'; readonly slot: number; readonly attemptId: number }
  | { readonly kind: 'removeFiles'; readonly queryId: number };

/** About the attempt that has the slot. All but `chunk` leave the slot free. */
export type TaskReport =
  /** The payload is the chunk. */
  | { readonly kind: 'chunk' }
  | { readonly kind: 'suspended' }
  /** The payload is the result. */
  | { readonly kind: 'finished' }
  | { readonly kind: 'failed'; readonly error: ErrorData; readonly stack?: string }
  | { readonly kind: 'lostOutput'; readonly loss: OutputLoss };

export type Failure = Extract<TaskReport, { kind: 'failed' | 'lostOutput' }>;

export type SlotLoss = 'crashed' | 'outOfMemory' | 'terminated';

export type ExecutorMessage =
  /** Comes before any slot. With no host, it is on the driver's machine. */
  | { readonly kind: 'settled'; readonly scratchDirectory: string; readonly host?: string; readonly port: number }
  /** It has been told to stop, and asks to be dismissed when that loses no work. */
  | { readonly kind: 'draining' }
  | { readonly kind: 'heartbeat'; readonly residentBytes: number }
  /** Its connection is open. A slot's number is never used again. */
  | { readonly kind: 'slotReady'; readonly slot: number }
  | { readonly kind: 'slotLost'; readonly slot: number; readonly loss: SlotLoss; readonly reason: string }
  /** The executor cannot go on, and should be replaced. */
  | { readonly kind: 'broken'; readonly reason: string };

export const NO_PAYLOAD = new Uint8Array(0);

/** What a chunk takes from a task's credit. Even an empty one costs the driver some memory. */
export const chunkCost = (chunk: Uint8Array): number => Math.max(chunk.byteLength, 1024);
