import type { AttemptEnd } from '../../cluster/slot.js';
import type { Holder, LostOutput } from '../../cluster/task.js';
import type { Attempt } from './attempt.js';

/** Some tasks of one stage. They are made as slots come free, so `count` may be large. */
export interface TaskSet {
  readonly stageId: number;
  /** What all the tasks share. It is sent once to each slot. */
  readonly stage: unknown;
  readonly count: number;
  /** Called afresh for each attempt. */
  input(index: number): unknown;
  /** Where its cached data is. Other slots leave it the task for `spark.locality.wait`. */
  preferredSlot?(index: number): string | undefined;
  /** Where much of its shuffled input is. That is worth no wait: a slot with nothing better to do takes the task. */
  preferredExecutor?(index: number): string | undefined;
  readonly signal?: AbortSignal;
  onAttemptStarted?(attempt: Attempt): void;
  /** Only the winner has a result. One that is cancelled while it is suspended ends without a word. */
  onAttemptEnded?(attempt: Attempt, end: AttemptEnd, result?: unknown): void;
  readResult?(sent: unknown): unknown;
  onOutcome?(outcome: TaskOutcome): void;
  /** `onOutcome` takes what it needs, so they are not kept for the end. */
  readonly discardsOutcomes?: boolean;
  /** For a streamed set: makes the lost output again, or rejects to give up. Calls never overlap. */
  recover?(error: LostOutput): Promise<void>;
}

export interface TaskOutcome {
  readonly index: number;
  readonly executorId: string;
  readonly slotId: string;
  readonly holder: Holder;
  readonly result: unknown;
  /** How many were started, speculative copies included. */
  readonly attempts: number;
  /** The time for which the winning attempt had its slot. */
  readonly milliseconds: number;
}

/** An admitted query. `run` and `stream` fail with a task's SqlError, with a signal's reason, or with LostOutput. */
export interface QueryHandle {
  readonly id: number;
  /** Resolves when the query has ended and the last of its cancelled tasks has stopped. */
  readonly stopped: Promise<void>;
  /** Gives one outcome for each index, in order. */
  run(set: TaskSet): Promise<TaskOutcome[]>;
  /** Yields the chunks of task 0, then those of task 1, and so on. Each starts its own ArrayBuffer. */
  stream(set: TaskSet): AsyncGenerator<Uint8Array, TaskOutcome[]>;
  /** Cancels what still runs, gives up the query's place, and has its scratch files removed. */
  end(): void;
}
