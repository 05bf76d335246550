import type { FiveNumbers, Measure, TaskAttempt } from '../../../catalog/history/records.js';
import { VOLUMES } from '../../../catalog/history/volumes.js';

const MEASURES: readonly Measure[] = ['durationMs', ...VOLUMES];

/** A stage's ended attempts: all up to a limit, and then an even sample in which failures keep their places. */
export class AttemptSample {
  readonly kept: TaskAttempt[] = [];
  slowest?: TaskAttempt;
  private seen = 0;
  private failuresKept = 0;
  private readonly least = MEASURES.map(() => Infinity);
  private readonly most = MEASURES.map(() => 0);
  private summarized?: Record<Measure, FiveNumbers>;

  constructor(private readonly limit: number) {}

  get isPartial(): boolean {
    return this.seen > this.limit;
  }

  add(attempt: TaskAttempt): void {
    if (attempt.state === 'succeeded') this.measure(attempt);
    const { kept, limit } = this;
    const isPinned = attempt.error !== undefined && this.failuresKept < limit / 2;
    const place = this.seen++ < limit ? kept.length : Math.floor(Math.random() * this.seen);
    // Failures gather at the front, where nothing replaces them.
    if (isPinned) {
      if (this.failuresKept < kept.length && kept.length < limit) kept.push(kept[this.failuresKept]);
      kept[this.failuresKept++] = attempt;
    } else if (place >= this.failuresKept && place < limit) {
      kept[place] = attempt;
    }
  }

  distributions(): Record<Measure, FiveNumbers> | undefined {
    if (!this.slowest || this.summarized) return this.summarized;
    const succeeded = this.kept.filter(({ state }) => state === 'succeeded');
    const fiveNumbers = (measure: Measure, i: number): FiveNumbers => {
      const [min, max] = [this.least[i], this.most[i]];
      const sorted = min === max ? [] : new Float64Array(succeeded.map((attempt) => attempt[measure])).sort();
      const at = (share: number): number => sorted.at(Math.max(0, Math.ceil(share * sorted.length) - 1)) ?? min;
      return { min, p25: at(0.25), median: at(0.5), p75: at(0.75), max };
    };
    const entries = MEASURES.map((measure, i) => [measure, fiveNumbers(measure, i)]);
    return (this.summarized = Object.fromEntries(entries) as Record<Measure, FiveNumbers>);
  }

  private measure(attempt: TaskAttempt): void {
    this.summarized = undefined;
    if (!this.slowest || attempt.durationMs > this.slowest.durationMs) this.slowest = attempt;
    MEASURES.forEach((measure, i) => {
      this.least[i] = Math.min(this.least[i], attempt[measure]);
      this.most[i] = Math.max(this.most[i], attempt[measure]);
    });
  }
}
