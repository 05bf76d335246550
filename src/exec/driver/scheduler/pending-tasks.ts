import type { Slot } from '../../cluster/slot.js';
import type { SlotRoster } from '../../cluster/slot-roster.js';
import { Task } from './attempt.js';
import type { TaskSet } from './task-set.js';

/** How many tasks may be set aside for other slots in the search for one that suits this slot. */
const LOOKAHEAD = 1024;

/** The tasks of a set that wait for a slot, and which slot should get which. */
export class PendingTasks {
  private nextIndex = 0;
  /** Retries, and tasks whose place is gone, in order of index. They go to any slot. */
  private readonly unplaced: Task[] = [];
  /** By the id of the slot or the executor that they prefer. No list is empty. */
  private readonly reserved = new Map<string, Task[]>();
  private reservedCount = 0;
  private rosterVersion = 0;
  /** Since when each slot has found nothing but tasks that prefer others. */
  private readonly passedOverSince = new Map<string, number>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly set: TaskSet,
    private readonly roster: SlotRoster,
    private readonly localityWait: number,
    private readonly offerAgain: () => void,
  ) {}

  /** `reach` is the first index that may not start yet. */
  count(reach: number): number {
    return this.unplaced.length + this.reservedCount + Math.max(0, reach - this.nextIndex);
  }

  take(slot: Slot, reach: number): Task | undefined {
    if (this.rosterVersion !== this.roster.version) this.releaseOrphans();
    const task =
      this.unplaced.shift() ??
      this.takeReserved(slot.id) ??
      this.takeReserved(slot.executorId) ??
      this.takeNew(slot, reach);
    if (!task) return this.steal(slot);
    this.passedOverSince.delete(slot.id);
    return task;
  }

  retry(...tasks: Task[]): void {
    this.unplaced.push(...tasks);
    this.unplaced.sort((a, b) => a.index - b.index);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private takeReserved(place: string): Task | undefined {
    const tasks = this.reserved.get(place);
    if (!tasks) return undefined;
    if (tasks.length === 1) this.reserved.delete(place);
    this.reservedCount--;
    return tasks.shift();
  }

  private releaseOrphans(): void {
    this.rosterVersion = this.roster.version;
    for (const [place, tasks] of this.reserved) {
      if (this.roster.at(place).length > 0) continue;
      this.reserved.delete(place);
      this.reservedCount -= tasks.length;
      this.retry(...tasks);
    }
  }

  private takeNew(slot: Slot, reach: number): Task | undefined {
    const { set, roster } = this;
    while (this.nextIndex < reach && this.reservedCount < LOOKAHEAD) {
      const task = new Task(this.nextIndex++);
      const place = set.preferredSlot?.(task.index) ?? set.preferredExecutor?.(task.index);
      if (place === undefined || place === slot.id || place === slot.executorId || roster.at(place).length === 0)
        return task;
      const tasks = this.reserved.get(place);
      if (tasks) tasks.push(task);
      else this.reserved.set(place, [task]);
      this.reservedCount++;
    }
    return undefined;
  }

  /** Takes a task from a busy executor at once, and from a busy slot once this one has waited long enough. */
  private steal(slot: Slot): Task | undefined {
    let busySlot: string | undefined;
    for (const place of this.reserved.keys()) {
      const slots = this.roster.at(place);
      if (slots.some(({ idle }) => idle)) continue;
      if (slots[0].id !== place) return this.takeReserved(place);
      busySlot = place;
      break;
    }
    if (busySlot === undefined) return undefined;
    const now = performance.now();
    const since = this.passedOverSince.get(slot.id) ?? now;
    this.passedOverSince.set(slot.id, since);
    const remaining = since + this.localityWait - now;
    if (remaining <= 0) return this.takeReserved(busySlot);
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.offerAgain();
    }, Math.ceil(remaining));
    return undefined;
  }
}
