import { SqlError } from '../../../catalog/errors.js';
import { flushChannels } from '../../cluster/link/channel.js';
import type { AttemptEnd, Slot } from '../../cluster/slot.js';
import type { LostOutput } from '../../cluster/task.js';
import { newestAttemptId, type Attempt, type Task } from './attempt.js';
import { ChunkBuffer, Fingerprint } from './chunk-buffer.js';
import { SetRun } from './set-run.js';
import type { TaskOutcome } from './task-set.js';

/** The bytes of one task's chunks that the driver holds, give or take a chunk. */
export const WINDOW_BYTES = 4 * 2 ** 20;

/** A task set whose chunks go to a consumer in order, no faster than it takes them. */
export class StreamedRun extends SetRun {
  /** The task that the consumer is reading, and what it has had of it. */
  private head = 0;
  private delivered = new Fingerprint();
  private readonly buffers = new Map<Attempt, ChunkBuffer>();
  /** By index, the attempt that finished or filled its window first. Only its chunks are yielded. */
  private readonly winners = new Map<number, Attempt>();
  private recovering = false;
  /** Attempts up to this one got their input before the last recovery. */
  private lastStaleAttemptId = 0;

  override get wantsSlot(): boolean {
    return this.resumable() !== undefined || (!this.recovering && super.wantsSlot);
  }

  async *chunks(): AsyncGenerator<Uint8Array, TaskOutcome[]> {
    while (this.head < this.set.count) {
      this.throwIfFailed();
      const winner = this.winners.get(this.head);
      const chunk = winner && this.bufferOf(winner).shift();
      if (chunk) {
        // A finished task is never run again, so most chunks need no checksum.
        if (winner.state !== 'finished') this.delivered.add(chunk);
        if (this.resumable()) this.dispatcher.dispatch();
        flushChannels();
        yield chunk;
      } else if (winner?.state === 'finished') {
        this.forget(winner);
        this.head++;
        this.delivered = new Fingerprint();
        this.dispatcher.dispatch();
      } else {
        await this.woken();
      }
    }
    return this.allOutcomes();
  }

  override offer(slot: Slot): boolean {
    const attempt = this.resumable();
    if (attempt?.slot !== slot) return !this.recovering && super.offer(slot);
    attempt.resume(WINDOW_BYTES - this.bufferOf(attempt).cost);
    return true;
  }

  override close(): void {
    super.close();
    this.buffers.clear();
    this.winners.clear();
  }

  override onChunk(attempt: Attempt, chunk: Uint8Array): void {
    if (!this.bufferOf(attempt).push(chunk)) this.failAsUnrepeatable();
    else if (this.winners.get(this.head) === attempt) this.wake();
  }

  override onSuspended(attempt: Attempt): void {
    this.choose(attempt);
    super.onSuspended(attempt);
  }

  override onEnded(attempt: Attempt, end: AttemptEnd): void {
    if (end.kind !== 'finished') this.forget(attempt);
    else if (this.bufferOf(attempt).hasCaughtUp) this.choose(attempt);
    else this.failAsUnrepeatable();
    super.onEnded(attempt, end);
  }

  protected override get reach(): number {
    return Math.min(this.set.count, this.head + this.dispatcher.cluster.slotCount + 1);
  }

  protected override get credit(): number {
    return WINDOW_BYTES;
  }

  protected override get leavesOutput(): boolean {
    return false;
  }

  protected override mayCopy({ index }: Task): boolean {
    return !this.winners.has(index) && (index !== this.head || this.delivered.chunks === 0);
  }

  protected override onLostOutput({ id, task }: Attempt, error: LostOutput): void {
    if (!this.set.recover) return this.fail(error);
    if (task.live.size > 0) return;
    this.pending.retry(task);
    // Tasks that ran together miss the same output, and one recovery serves them all.
    if (id > this.lastStaleAttemptId) void this.recover(error);
  }

  private async recover(error: LostOutput): Promise<void> {
    this.recovering = true;
    this.lastStaleAttemptId = newestAttemptId();
    try {
      await this.set.recover?.(error);
    } catch (failure) {
      this.fail(failure);
    }
    this.recovering = false;
    this.dispatcher.dispatch();
  }

  /** The head resumes at half a window, so that it makes chunks while the consumer takes the rest. */
  private resumable(): Attempt | undefined {
    const winner = this.winners.get(this.head);
    return winner?.state === 'suspended' && this.bufferOf(winner).cost <= WINDOW_BYTES / 2 ? winner : undefined;
  }

  private bufferOf(attempt: Attempt): ChunkBuffer {
    let buffer = this.buffers.get(attempt);
    if (!buffer) {
      buffer = new ChunkBuffer(attempt.task.index === this.head ? this.delivered : undefined);
      this.buffers.set(attempt, buffer);
    }
    return buffer;
  }

  private choose(attempt: Attempt): void {
    for (const rival of attempt.task.live) if (rival !== attempt) this.forget(rival);
    attempt.cancelRivals();
    this.winners.set(attempt.task.index, attempt);
    if (attempt.task.index === this.head) this.wake();
  }

  private forget(attempt: Attempt): void {
    this.buffers.delete(attempt);
    if (this.winners.get(attempt.task.index) === attempt) this.winners.delete(attempt.task.index);
  }

  private failAsUnrepeatable(): void {
    this.fail(
      new SqlError('40001', 'a task failed after some of its rows were sent, and its retry gave different rows', {
        detail: `Going on with task ${this.head} of stage ${this.set.stageId} could double or lose rows.`,
        hint: 'Run the query again.',
      }),
    );
  }
}
