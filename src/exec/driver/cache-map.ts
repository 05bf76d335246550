import type { CacheUsage, TaskResult } from '../executor/task-spec.js';

/** Where one cached table lies. */
export interface TablePlaces {
  /** The live slots. Each table has them in another order, so that small tables do not all go to the first. */
  readonly slots: readonly string[];
  /** The live slots that have cached some columns of a row group, in the order in which they did. */
  holdersOf(path: string, rowGroup: number): readonly string[];
}

/** By file, and then by row group. */
type Holders = Map<string, (string[] | undefined)[]>;

/** What the slots hold of cached tables, as their tasks have reported it. */
export class CacheMap {
  /** By slot, and then by table. */
  private readonly usages = new Map<string, Map<string, CacheUsage>>();
  private readonly tables = new Map<string, { readonly turn: number; readonly holders: Holders }>();
  private turns = 0;

  constructor(private readonly liveSlots: () => readonly string[]) {}

  record(slot: string, { cacheUsage, metrics }: TaskResult): void {
    if (cacheUsage.size > 0) this.usages.set(slot, new Map(cacheUsage));
    else this.usages.delete(slot);
    for (const { cacheReads } of metrics.values()) {
      const holders = cacheReads && this.tables.get(cacheReads.key)?.holders;
      if (!holders) continue;
      for (const [path, rowGroup] of cacheReads.rowGroups) {
        const ofFile = holders.get(path) ?? [];
        holders.set(path, ofFile);
        if (!ofFile[rowGroup]?.includes(slot)) ofFile[rowGroup] = [...this.living(ofFile[rowGroup]), slot];
      }
    }
  }

  /** `files` are the table's now. What is known of many more than those is of replaced ones, and is forgotten. */
  placesOf(key: string, files: readonly { readonly path: string }[]): TablePlaces {
    const { turn, holders } = this.tables.get(key) ?? { turn: this.turns++, holders: new Map() as Holders };
    this.tables.set(key, { turn, holders });
    if (holders.size > 2 * files.length) {
      const current = new Set(files.map(({ path }) => path));
      for (const path of holders.keys()) if (!current.has(path)) holders.delete(path);
    }
    const live = this.liveSlots().toSorted();
    const isLive = new Set(live);
    for (const slot of this.usages.keys()) if (!isLive.has(slot)) this.usages.delete(slot);
    return {
      slots: live.map((_, i) => live[(i + turn) % live.length]),
      holdersOf: (path, rowGroup) => holders.get(path)?.[rowGroup]?.filter((slot) => isLive.has(slot)) ?? [],
    };
  }

  usageOf(key: string): CacheUsage {
    const usages = this.liveSlots().flatMap((slot) => this.usages.get(slot)?.get(key) ?? []);
    const sum = (name: keyof CacheUsage): number => usages.reduce((bytes, usage) => bytes + usage[name], 0);
    return { memoryBytes: sum('memoryBytes'), diskBytes: sum('diskBytes') };
  }

  holdsAny(slot: string): boolean {
    return Boolean(this.usages.get(slot)?.size);
  }

  drop(key: string): void {
    for (const usages of this.usages.values()) usages.delete(key);
    this.tables.delete(key);
  }

  private living(slots: readonly string[] | undefined): string[] {
    return slots?.filter((slot) => this.liveSlots().includes(slot)) ?? [];
  }
}
