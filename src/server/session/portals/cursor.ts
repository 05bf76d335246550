import { SqlError } from '../../../catalog/errors.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import type { Movement, Scroll } from '../../../planner/binder/statements/portals/cursors.js';
import { Pacer } from '../../flow.js';
import { reverseChunk, sliceChunk } from './chunk-parts.js';
import { Spool } from './spool.js';

/** A cursor that says neither SCROLL nor NO SCROLL can go back until it has read this much. */
const UNASKED_SCROLL_BYTES = 64 * 2 ** 20;

/** A place in a stream of rows, which is read no further than it must be. */
export class Cursor {
  /** What the stream returned at its end. */
  tag?: string;

  private readonly spool: Spool;
  private readonly pacer = new Pacer();
  /** 0 is before the first row, and one more than the rows is after the last. */
  private position = 0;
  private ending?: { readonly error?: unknown };
  private pulling?: Promise<void>;

  constructor(
    private readonly source: AsyncGenerator<ResultChunk, string | undefined>,
    private scroll: Scroll,
    scratchDirectory: string,
  ) {
    this.spool = new Spool(scratchDirectory);
  }

  get isScrollable(): boolean {
    return this.scroll !== 'never';
  }

  /** The stream has ended, so the query holds nothing on the executors. */
  get isComplete(): boolean {
    return this.ending !== undefined;
  }

  get isPastEnd(): boolean {
    return this.position > this.spool.rows;
  }

  /** Up to `maxRows` of the following rows, or undefined after the last. */
  async next(maxRows: number): Promise<ResultChunk | undefined> {
    const { spool } = this;
    if (this.scroll === 'whileSmall' && spool.bytes > UNASKED_SCROLL_BYTES) this.scroll = 'never';
    for (;;) {
      if (this.scroll === 'never') spool.discardBefore(this.position);
      if (this.position < spool.rows || this.ending) break;
      await this.pull();
    }
    if (this.position >= spool.rows) {
      this.throwIfFailed();
      this.position = spool.rows + 1;
      return undefined;
    }
    const { chunk, start } = await spool.chunkAt(this.position);
    const from = this.position - start;
    const to = Math.min(chunk.rows, from + maxRows);
    this.position = start + to;
    return sliceChunk(chunk, from, to);
  }

  /** The rows that a FETCH gives. */
  async *fetch({ direction, count }: Movement, signal: AbortSignal): AsyncGenerator<ResultChunk> {
    const isBackward = direction === 'backward' ? count > 0 : count < 0;
    if (direction === 'absolute') {
      if (count < 0) await this.skipTo(Infinity, signal);
      const target = count < 0 ? this.position + count : count;
      yield* this.rowAt(target, signal);
    } else if (count === 0) {
      if (this.isOnRow) yield* this.rowAt(this.position, signal);
    } else if (direction === 'relative') {
      yield* this.rowAt(this.position + count, signal);
    } else {
      yield* isBackward ? this.backward(Math.abs(count), signal) : this.forward(Math.abs(count), signal);
    }
  }

  /** Returns the number of rows that the same FETCH would give. */
  async move(movement: Movement, signal: AbortSignal): Promise<number> {
    if (movement.count === 0 && movement.direction !== 'absolute') return Number(this.isOnRow);
    let rows = 0;
    for await (const chunk of this.fetch(movement, signal)) rows += chunk.rows;
    return rows;
  }

  /** Reads the stream into the spool while `goesOn`, without moving. An error waits until a reader comes to it. */
  async readAhead(goesOn: (spooledBytes: number) => boolean): Promise<void> {
    while (!this.ending && goesOn(this.spool.bytes)) {
      await this.pull();
      await this.pacer.giveWay();
    }
  }

  throwIfFailed(): void {
    if (this.ending && 'error' in this.ending) throw this.ending.error;
  }

  /** The stream's signal must have been aborted. It never throws. */
  async close(reason: SqlError): Promise<void> {
    this.ending = { error: reason };
    await this.pulling;
    // The only error left to come is the abort itself.
    await this.source.return(undefined).catch(() => undefined);
    await this.spool.close();
  }

  private get isOnRow(): boolean {
    return this.position > 0 && this.position <= this.spool.rows;
  }

  private pull(): Promise<void> {
    return (this.pulling ??= this.pullOnce().finally(() => (this.pulling = undefined)));
  }

  private async pullOnce(): Promise<void> {
    try {
      const step = await this.source.next();
      if (!step.done) return step.value.rows > 0 ? await this.spool.add(step.value) : undefined;
      this.tag = step.value;
      this.ending ??= {};
    } catch (error) {
      this.ending ??= { error };
      await this.source.return(undefined).catch(() => undefined);
    }
  }

  private async *forward(count: number, signal: AbortSignal): AsyncGenerator<ResultChunk> {
    for (let left = count; left > 0;) {
      signal.throwIfAborted();
      const chunk = await this.next(left);
      if (!chunk) return;
      left -= chunk.rows;
      yield chunk;
      await this.pacer.giveWay();
    }
  }

  private async *backward(count: number, signal: AbortSignal): AsyncGenerator<ResultChunk> {
    this.requireScroll();
    const last = this.position - count;
    while (this.position > Math.max(last, 1)) {
      signal.throwIfAborted();
      const { chunk, start } = await this.spool.chunkAt(this.position - 2);
      const from = Math.max(start, last - 1);
      const rows = sliceChunk(chunk, from - start, this.position - 1 - start);
      this.position = from + 1;
      yield reverseChunk(rows);
      await this.pacer.giveWay();
    }
    if (last < 1) this.position = 0;
  }

  private async *rowAt(position: number, signal: AbortSignal): AsyncGenerator<ResultChunk> {
    if (position < 0) this.requireScroll();
    await this.skipTo(Math.max(0, position - 1), signal);
    if (position > 0) yield* this.forward(1, signal);
  }

  private async skipTo(position: number, signal: AbortSignal): Promise<void> {
    if (position < this.position) {
      this.requireScroll();
      this.position = Math.min(position, this.spool.rows + 1);
    }
    const skipped = this.forward(position - this.position, signal);
    while (!(await skipped.next()).done);
  }

  private requireScroll(): void {
    if (this.isScrollable) return;
    throw new SqlError('55000', 'cursor can only scan forward', {
      hint: 'Declare it with SCROLL option to enable backward scan.',
    });
  }
}
