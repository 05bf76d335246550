import type { QuerySummary } from '../../../catalog/history/records.js';

interface Kept {
  readonly summary: QuerySummary;
  readonly bytes: number;
}

const SLOW_MILLISECONDS = 1000;

/** Those that ran in the driver, those that were quick on the pool, and those that someone may come to look into. */
function classOf({ durationMs, findingKinds, stageCount }: QuerySummary): number {
  if (durationMs >= SLOW_MILLISECONDS || findingKinds.length > 0) return 2;
  return stageCount > 0 ? 1 : 0;
}

/** Decides which queries are kept. Room is taken from the class that has most, so a flood of one spares the others. */
export class Retention {
  private readonly classes = Array.from({ length: 3 }, () => ({ byId: new Map<number, Kept>(), bytes: 0 }));

  constructor(
    private readonly maxCount: number,
    private readonly maxBytes: number,
  ) {}

  get(id: number): Kept | undefined {
    return this.classes.find(({ byId }) => byId.has(id))?.byId.get(id);
  }

  *summaries(): Generator<QuerySummary> {
    for (const { byId } of this.classes) for (const { summary } of byId.values()) yield summary;
  }

  /** Gives the queries that had to go. */
  add(kept: Kept): QuerySummary[] {
    this.remove(kept.summary.id);
    const home = this.classes[classOf(kept.summary)];
    home.byId.set(kept.summary.id, kept);
    home.bytes += kept.bytes;
    const evicted: QuerySummary[] = [];
    for (let oldest = this.nextToGo(); oldest; oldest = this.nextToGo()) {
      this.remove(oldest.summary.id);
      evicted.push(oldest.summary);
    }
    return evicted;
  }

  private nextToGo(): Kept | undefined {
    const [a, b, c] = this.classes;
    const isOverCount = a.byId.size + b.byId.size + c.byId.size > this.maxCount;
    if (!isOverCount && a.bytes + b.bytes + c.bytes <= this.maxBytes) return undefined;
    const size = ({ byId, bytes }: typeof a): number => (isOverCount ? byId.size : bytes);
    const largest = this.classes.reduce((most, other) => (size(other) > size(most) ? other : most));
    return largest.byId.values().next().value;
  }

  private remove(id: number): void {
    for (const home of this.classes) {
      home.bytes -= home.byId.get(id)?.bytes ?? 0;
      home.byId.delete(id);
    }
  }
}
