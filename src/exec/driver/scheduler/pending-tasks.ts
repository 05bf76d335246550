import type { Cluster } from '../../cluster/cluster.js';
import type { Slot } from '../../cluster/slot.js';
import { Task } from './attempt.js';
import type { TaskSet } from './task-set.js';

/** How many tasks may be set aside for other slots in the search for one that suits this slot. */
const LOOKAHEAD = 1024;

/** The tasks of a set that wait for a slot, and which slot should get which. */
export class PendingTasks {
  private nextIndex = 0;
  /** In order of index. They go to any slot. */
  private readonly retries: Task[] = [];
  /** By the id of the slot that they prefer. No list is empty. */
  private readonly reserved = new Map<string, Task[]>();
  private reservedCount = 0;
  /** Since when each slot has found nothing but tasks that prefer others. */
  private readonly passedOverSince = new Map<string, number>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly set: TaskSet,
    private readonly cluster: Cluster,
    private readonly localityWait: number,
    private readonly offerAgain: () => void,
  ) {}

  /** `reach` is the first index that may not start yet. */
  hasAny(reach: number): boolean {
    return this.retries.length > 0 || this.reservedCount > 0 || this.nextIndex < reach;
  }

  take(slot: Slot, reach: number): Task | undefined {
    const task = this.retries.shift() ?? this.takeReserved(slot.id) ?? this.takeOrphan() ?? this.takeNew(slot, reach);
    if (!task) return this.steal(slot);
    this.passedOverSince.delete(slot.id);
    return task;
  }

  retry(task: Task): void {
    this.retries.push(task);
    this.retries.sort((a, b) => a.index - b.index);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private slotById(id: string): Slot | undefined {
    return this.cluster.slots.find((slot) => slot.id === id);
  }

  private takeReserved(slotId: string): Task | undefined {
    const tasks = this.reserved.get(slotId);
    if (!tasks) return undefined;
    if (tasks.length === 1) this.reserved.delete(slotId);
    this.reservedCount--;
    return tasks.shift();
  }

  private takeOrphan(): Task | undefined {
    for (const slotId of this.reserved.keys()) if (!this.slotById(slotId)) return this.takeReserved(slotId);
    return undefined;
  }

  private takeNew(slot: Slot, reach: number): Task | undefined {
    while (this.nextIndex < reach && this.reservedCount < LOOKAHEAD) {
      const task = new Task(this.nextIndex++);
      const preferred = this.set.preferredSlot?.(task.index);
      if (preferred === undefined || preferred === slot.id || !this.slotById(preferred)) return task;
      const tasks = this.reserved.get(preferred);
      if (tasks) tasks.push(task);
      else this.reserved.set(preferred, [task]);
      this.reservedCount++;
    }
    return undefined;
  }

  /** Takes a task from a busy slot, once this one has waited long enough. */
  private steal(slot: Slot): Task | undefined {
    const busy = [...this.reserved.keys()].find((slotId) => !this.slotById(slotId)?.idle);
    if (busy === undefined) return undefined;
    const now = performance.now();
    const since = this.passedOverSince.get(slot.id) ?? now;
    this.passedOverSince.set(slot.id, since);
    const remaining = since + this.localityWait - now;
    if (remaining <= 0) return this.takeReserved(busy);
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.offerAgain();
    }, Math.ceil(remaining));
    return undefined;
  }
}
