import type { Settings } from '../../../catalog/settings/settings.js';
import type { Slot } from '../../cluster/slot.js';
import type { Task } from './attempt.js';

const CHECK_INTERVAL = 100;
/** The median is of the latest tasks, so that its cost does not grow with the stage. */
const SAMPLE_SIZE = 1000;

/** Decides which tasks of a set are slow enough to deserve a second copy. */
export class Speculation {
  private readonly durations: number[] = [];
  private finished = 0;
  private slowAfter = Infinity;
  private readonly timer: NodeJS.Timeout;

  /** `reach` gives the number of tasks that are allowed to have started. */
  constructor(
    private readonly settings: Settings,
    reach: () => number,
    offerAgain: () => void,
  ) {
    this.timer = setInterval(() => {
      this.slowAfter = this.threshold(reach());
      if (this.hasThreshold) offerAgain();
    }, CHECK_INTERVAL);
  }

  /** Enough tasks have finished to say what is slow. */
  get hasThreshold(): boolean {
    return this.slowAfter < Infinity;
  }

  record(milliseconds: number): void {
    this.durations[this.finished++ % SAMPLE_SIZE] = milliseconds;
  }

  /** The executor may be what is slow, so a copy goes to another if there is one. */
  shouldCopy(task: Task, slot: Slot, allSlots: readonly Slot[]): boolean {
    if (task.live.size !== 1 || task.failures >= this.settings['spark.task.maxFailures']) return false;
    const [original] = task.live;
    if (original.milliseconds <= this.slowAfter) return false;
    const isElsewhere = (other: Slot) => other.executorId !== original.slot.executorId;
    return isElsewhere(slot) || !allSlots.some(isElsewhere);
  }

  close(): void {
    clearInterval(this.timer);
  }

  private threshold(tasks: number): number {
    const { settings } = this;
    if (this.finished < Math.max(1, Math.floor(settings['spark.speculation.quantile'] * tasks))) return Infinity;
    const median = this.durations.toSorted((a, b) => a - b)[this.durations.length >> 1];
    return Math.max(settings['spark.speculation.multiplier'] * median, settings['spark.speculation.minTaskRuntime']);
  }
}
