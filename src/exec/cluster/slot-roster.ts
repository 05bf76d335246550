import type { Slot } from './slot.js';

const NONE: readonly Slot[] = [];

/** The live slots, kept so that the cost of placing a task does not grow with their number. */
export class SlotRoster {
  all: readonly Slot[] = [];
  /** How many are not draining. */
  takers = 0;
  /** Goes up whenever a slot comes, goes or begins to drain. */
  version = 0;

  private byPlace = new Map<string, Slot[]>();
  /** All the idle ones, and some that have since been taken. */
  private mayBeIdle = new Set<Slot>();
  private order = new Map<Slot, number>();

  replace(slots: readonly Slot[]): void {
    const takers = slots.filter(({ home }) => !home.isDraining());
    [this.all, this.takers, this.mayBeIdle] = [slots, takers.length, new Set(slots)];
    this.order = new Map(slots.map((slot, index) => [slot, index]));
    this.byPlace = new Map();
    for (const slot of takers) {
      this.byPlace.set(slot.id, [slot]).set(slot.executorId, [...this.at(slot.executorId), slot]);
    }
    this.version++;
  }

  /** A place is the id of a slot or of an executor. One that is dead or draining has no slots. */
  at(place: string): readonly Slot[] {
    return this.byPlace.get(place) ?? NONE;
  }

  freed(slot: Slot): void {
    if (this.order.has(slot)) this.mayBeIdle.add(slot);
  }

  /**
   * Oldest first, so that the newest executors fall idle and can be let go. A suspended task can resume only where it
   * is, so such slots come last.
   */
  idle(): Slot[] {
    const { mayBeIdle, order } = this;
    for (const slot of mayBeIdle) if (!slot.idle) mayBeIdle.delete(slot);
    return [...mayBeIdle].sort((a, b) => a.suspendedTasks - b.suspendedTasks || order.get(a)! - order.get(b)!);
  }
}
