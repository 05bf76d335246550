// What the cluster knows of the work that it runs. Stages, inputs and results are plain data, opaque to it.

export interface TaskAttempt {
  readonly queryId: number;
  /** Unique in the life of the driver. */
  readonly stageId: number;
  readonly index: number;
  /** Unique in the life of the driver, so it can name files. */
  readonly attemptId: number;
}

export interface SlotOptions {
  readonly executorId: string;
  readonly memoryBytes: number;
  /** The executor's own folder. A query's files go in a folder named by its id, which is removed when it ends. */
  readonly scratchDirectory: string;
  /** For cached tables, if they are not to lie in the scratch directory's own folder for them. */
  readonly cacheDirectory?: string;
}

export type TaskStep =
  { readonly done: false; readonly chunk: Uint8Array } | { readonly done: true; readonly result: unknown };

export interface RunningTask {
  /** Runs until there is a chunk of result, or the end. Between steps the slot is free to run other tasks. */
  step(): TaskStep;
  /** Frees what the task holds, whether it finished, failed or was abandoned. */
  close(): void;
}

/** Lives in a slot's thread. A module that exports `createTaskRunner(options: SlotOptions)` supplies it. */
export interface TaskRunner {
  /** `checkCancelled` is cheap, and throws once the attempt is no longer wanted. */
  start(attempt: TaskAttempt, stage: unknown, input: unknown, checkCancelled: () => void): RunningTask;
  /** Drops what the slot kept for the query. Its tasks are closed first. */
  endQuery(queryId: number): void;
  /** A message sent to every slot, such as an order to drop a cached table. */
  notify(message: unknown): void;
  /** Called when the slot has had no task for a while, so that it can give memory back. */
  idle(): void;
}

/** Where other executors get what an executor's tasks wrote. */
export interface Holder {
  readonly executorId: string;
  /** Absent for the driver's machine, which each reader knows by the name that it dialled. */
  readonly host?: string;
  readonly port: number;
  /** Two executors with this mark open each other's files. */
  readonly sharesDisk: boolean;
  /** The driver has given it up, so a reader need not wait to find that out. */
  isLost: boolean;
}

export interface OutputLoss {
  readonly stageId: number;
  readonly index: number;
  readonly path?: string;
  readonly reason?: string;
}

/** Thrown by a task that cannot read what an earlier stage wrote. Trying the task again would not help. */
export class LostOutput extends Error implements OutputLoss {
  readonly stageId: number;
  readonly index: number;
  readonly path?: string;

  constructor(readonly loss: OutputLoss) {
    super(`the output of task ${loss.index} of stage ${loss.stageId} is lost${loss.reason ? `: ${loss.reason}` : ''}`);
    ({ stageId: this.stageId, index: this.index, path: this.path } = loss);
  }
}
