import type { QuerySummary } from '../../../catalog/history/records.js';
import { logFault } from '../../../exec/log.js';
import type { Archive } from './archive.js';
import type { LiveQuery } from './live-query.js';

const INTERVAL_MILLISECONDS = 200;
const SLICE_MILLISECONDS = 3;
/** With this many waiting, whoever ends one more writes some, so that they cannot pile up. */
const MAX_WAITING = 5000;

interface Waiting {
  stagesWritten: number;
  attemptBytes: number;
}

/** Makes the records of live queries, some time after the fact and a few milliseconds at a time. */
export class HistoryWriter {
  /** From its start until it is in the archive. */
  readonly live = new Map<number, LiveQuery>();
  readonly listeners: ((summary: QuerySummary) => void)[] = [];

  private readonly ended = new Map<LiveQuery, Waiting>();
  /** How long each running query had run when it was last written. */
  private readonly writtenAt = new WeakMap<LiveQuery, number>();
  private readonly announced = new WeakSet<LiveQuery>();
  private timer?: NodeJS.Timeout;
  private isClosed = false;

  constructor(
    private readonly archive: Archive | undefined,
    private readonly onFailure: () => void,
  ) {}

  started(query: LiveQuery): void {
    this.live.set(query.id, query);
    this.schedule(INTERVAL_MILLISECONDS);
  }

  finished(query: LiveQuery): void {
    // A commit that fails ends a query a second time.
    this.live.set(query.id, query);
    this.ended.set(query, { stagesWritten: 0, attemptBytes: 0 });
    if (this.ended.size > MAX_WAITING) this.writeSlice();
    this.schedule(INTERVAL_MILLISECONDS);
  }

  dropped(query: LiveQuery): void {
    this.live.delete(query.id);
    if (this.writtenAt.has(query)) this.archive?.remove(query.id, false);
  }

  /** For a reader, who would otherwise make the same records only to throw them away. */
  catchUp(milliseconds: number): void {
    if (this.ended.size > 0) this.writeSlice(milliseconds);
  }

  close(): void {
    clearTimeout(this.timer);
    this.writeSlice(Infinity);
    this.isClosed = true;
  }

  private schedule(delay: number): void {
    if (this.timer || this.isClosed) return;
    this.timer = setTimeout(() => {
      this.timer = undefined;
      const isDone = this.writeSlice();
      if (this.live.size > 0) this.schedule(isDone ? INTERVAL_MILLISECONDS : 0);
    }, delay).unref();
  }

  /** Says whether all that was due has been written. */
  private writeSlice(milliseconds = SLICE_MILLISECONDS): boolean {
    if (this.isClosed) return true;
    const deadline = performance.now() + milliseconds;
    const isDone = this.writeEnded(deadline) && this.writeRunning(deadline);
    if (this.archive?.commit() === false) this.onFailure();
    return isDone;
  }

  private writeEnded(deadline: number): boolean {
    for (const [query, waiting] of this.ended) {
      const { stages } = query.recorder;
      while (this.archive && waiting.stagesWritten < stages.length && performance.now() < deadline) {
        const stage = stages[waiting.stagesWritten++];
        waiting.attemptBytes += this.archive.putAttempts(stage.id, query.id, stage.attempts());
        // It keeps what this works out, which leaves less for the last step.
        stage.summary();
      }
      if (performance.now() >= deadline) return false;
      this.ended.delete(query);
      this.live.delete(query.id);
      this.contained(() => this.announce(query, this.put(query, waiting.attemptBytes)));
    }
    return true;
  }

  /** Each is written again whenever its age has doubled. */
  private writeRunning(deadline: number): boolean {
    for (const query of this.archive ? this.live.values() : []) {
      const { elapsedMs } = query;
      if (elapsedMs < Math.max(INTERVAL_MILLISECONDS, 2 * (this.writtenAt.get(query) ?? 0))) continue;
      if (performance.now() >= deadline) return false;
      this.writtenAt.set(query, elapsedMs);
      this.contained(() => this.put(query, 0));
    }
    return true;
  }

  private put(query: LiveQuery, attemptBytes: number): QuerySummary {
    if (!this.archive) return query.summary();
    const particulars = query.particulars();
    const summary = query.summary(particulars.findings);
    this.archive.putQuery(summary, particulars, attemptBytes);
    return summary;
  }

  private announce(query: LiveQuery, summary: QuerySummary): void {
    if (this.announced.has(query)) return;
    this.announced.add(query);
    for (const listener of this.listeners) listener(summary);
  }

  /** A fault in one record must not stop the server, or fail the statement that happened to do the writing. */
  private contained(work: () => unknown): void {
    try {
      work();
    } catch (error) {
      logFault(error as Error);
    }
  }
}
