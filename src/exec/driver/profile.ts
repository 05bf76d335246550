import type { PhysicalPlan, Size } from '../../planner/physical/plan.js';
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

  add(metrics: ReadonlyMap<number, Metrics>): void {
    for (const [node, part] of metrics) {
      const sum = this.metrics.get(node) ?? noMetrics();
      for (const name of Object.keys(sum) as (keyof Metrics)[]) sum[name] += part[name];
      this.metrics.set(node, sum);
    }
  }

  note(node: number, text: string): void {
    this.notes.set(node, (this.notes.get(node) ?? new Set<string>()).add(text));
  }
}
