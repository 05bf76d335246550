import type { Cursor } from './cursor.js';

/** So many may wait for their clients as they are, each with its suspended tasks and their buffers. */
const LEFT_SUSPENDED = 8;
/** A longer result stays suspended, since it may never be read. */
const READ_AHEAD_BYTES = 256 * 2 ** 20;
const IDLE_MILLISECONDS = 200;

/** Bounds what unfinished queries hold while nobody reads them, by finishing the oldest into their spools. */
export class IdleCursors {
  /** Since when each has been idle, oldest first. */
  private readonly idle = new Map<Cursor, number>();
  private reading?: Cursor;
  private timer?: NodeJS.Timeout;

  add(cursor: Cursor): void {
    if (cursor.isComplete) return;
    this.idle.set(cursor, performance.now());
    this.schedule();
  }

  remove(cursor: Cursor): void {
    this.idle.delete(cursor);
    if (this.reading === cursor) this.reading = undefined;
  }

  private schedule(): void {
    if (this.timer || this.idle.size <= LEFT_SUSPENDED) return;
    this.timer = setTimeout(() => void this.finishOldest(), IDLE_MILLISECONDS).unref();
  }

  /** One at a time, so that all of them together weigh on the executors as one query does. */
  private async finishOldest(): Promise<void> {
    for (const [cursor, since] of this.idle) {
      if (this.idle.size <= LEFT_SUSPENDED || performance.now() - since < IDLE_MILLISECONDS) break;
      this.idle.delete(cursor);
      this.reading = cursor;
      await cursor.readAhead((bytes) => this.reading === cursor && bytes < READ_AHEAD_BYTES);
    }
    this.timer = this.reading = undefined;
    this.schedule();
  }
}
