import { childrenOf } from '../../planner/logical/tree.js';
import type { PhysicalPlan, Size } from '../../planner/physical/plan.js';
import { COUNTERS } from '../executor/sent-result.js';
import { type Metrics, noMetrics } from '../executor/task-spec.js';

export interface StageProfile {
  readonly plan: PhysicalPlan;
  readonly taskCount: number;
  /** Absent if it was cancelled. */
  readonly size?: Size;
}

/** What happened while a query ran, by plan node. */
export class Profile {
  /** The plan as it last stood. */
  root: PhysicalPlan | undefined;
  readonly stages = new Map<number, StageProfile>();
  readonly metrics = new Map<number, Metrics>();
  readonly notes = new Map<number, Set<string>>();
  /** Attempts beyond each task's first, whether retries or speculative copies. */
  extraAttempts = 0;
  private readonly malformed = new Map<string, number>();

  add(metrics: ReadonlyMap<number, Metrics>): void {
    metrics.forEach((part, node) => {
      part.malformed?.forEach((rows, unit) => this.malformed.set(unit, Math.max(rows, this.malformed.get(unit) ?? 0)));
      const sum = this.metrics.get(node) ?? noMetrics();
      for (let i = 0; i < COUNTERS.length; i++) sum[COUNTERS[i]] += part[COUNTERS[i]];
      this.metrics.set(node, sum);
    });
  }

  /** With that of the operators below it in its tasks. */
  timeOf({ node }: PhysicalPlan): number {
    return this.metrics.get(node)?.milliseconds ?? 0;
  }

  ownTimeOf(plan: PhysicalPlan): number {
    const own = childrenOf(plan).reduce((time, child) => time - this.timeOf(child), this.timeOf(plan));
    return Math.max(0, own);
  }

  /** What the user is told when the query ends. */
  get warnings(): string[] {
    const rows = [...this.malformed.values()].reduce((sum, count) => sum + count, 0);
    if (rows === 0) return [];
    return [
      `${rows} malformed ${rows === 1 ? 'row was' : 'rows were'} dropped or read with NULLs, as the option mode allows`,
    ];
  }

  note(node: number, text: string): void {
    this.notes.set(node, (this.notes.get(node) ?? new Set<string>()).add(text));
  }
}
