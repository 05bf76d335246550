// Chooses the slot that reads each row group of a cached table.
import { type Span, total } from '../../../planner/adaptive/partition-sizes.js';

export interface CachedUnit {
  readonly size: number;
  /** The slots that have it already. */
  readonly holders: readonly string[];
}

/**
 * A unit stays with a slot that holds it, and the others go in stretches to the slots that have least. `cut` makes those
 * stretches, of a list of units' indexes.
 */
export function homesOf(
  units: readonly CachedUnit[],
  slots: readonly string[],
  cut: (indexes: readonly number[]) => readonly Span[],
): (string | undefined)[] {
  const homes = units.map((): string | undefined => undefined);
  if (slots.length === 0) return homes;
  const loads = new Map<string, number>();
  const loadOf = (slot: string): number => loads.get(slot) ?? 0;
  const lightest = (among: readonly string[]): string => among.reduce((a, b) => (loadOf(b) < loadOf(a) ? b : a));
  const settle = (index: number, slot: string): void => {
    homes[index] = slot;
    loads.set(slot, loadOf(slot) + units[index].size);
  };

  units.forEach(({ holders }, index) => holders.length === 1 && settle(index, holders[0]));
  const fairShare = total(units.map(({ size }) => size)) / slots.length;
  units.forEach(({ holders, size }, index) => {
    if (holders.length < 2) return;
    // Neighbours that share a slot share a task.
    const before = homes[index - 1];
    const continues = before !== undefined && holders.includes(before) && loadOf(before) + size / 2 <= fairShare;
    settle(index, continues ? before : lightest(holders));
  });
  const homeless = [...units.keys()].filter((index) => homes[index] === undefined);
  for (const { from, to } of cut(homeless)) {
    const slot = lightest(slots);
    for (const index of homeless.slice(from, to)) settle(index, slot);
  }
  return homes;
}
