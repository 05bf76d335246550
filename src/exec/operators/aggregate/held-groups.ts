import { getHeapStatistics } from 'node:v8';
import { SqlError } from '../../../catalog/errors.js';
import type { Vector, VectorType } from '../../memory/batch.js';
import { KeyList, type RowKey } from '../../memory/key-list.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';
import { allocateSortScratch } from '../sort/in-memory.js';

/** Sorting and the result take copies of the values, so the values themselves get only a share. */
const SLOT_SHARE = 0.5;
const HEAP_SHARE = 0.125;
/** Fewer bytes are not worth searching for repeats before their group ends. */
const MIN_COMPACTED_BYTES = 2 ** 20;

/** The bytes that one operator's held values may take, since nothing of a group spills. */
export class HoldingBudget {
  private used = 0;
  private readonly limit: number;

  constructor(slotBytes: number) {
    this.limit = Math.min(slotBytes * SLOT_SHARE, getHeapStatistics().heap_size_limit * HEAP_SHARE);
  }

  /** A negative number of bytes gives room back. */
  take(bytes: number, aggregate: string): void {
    if ((this.used += bytes) <= this.limit) return;
    throw new SqlError('53200', `out of memory: a group has too many values for ${aggregate}`, {
      detail: `The values of a group are held in memory, and may take ${Math.round(this.limit / 2 ** 20)} MB.`,
      hint: 'Make the groups smaller, or raise --executor-memory. percentile_approx takes groups of any size.',
    });
  }
}

/** Addresses, as kernels/core/vectors/stretches.ts takes them. */
export interface Stretches {
  readonly keys: number;
  readonly list: number;
  readonly starts: number;
  readonly groups: number;
}

/** The rows of a batch of groups at most, one group after the other. */
export class HeldGroups {
  store: RowStore;
  private spare: RowStore;
  private readonly keyList: KeyList;
  private readonly starts: number;
  private knownStarts = 0;
  private list = 0;
  private listRoom = 0;
  private compactAt = MIN_COMPACTED_BYTES;

  /** With `distinct`, rows of a group whose keys are equal count once. */
  constructor(
    private readonly scope: Scope,
    types: readonly VectorType[],
    private readonly keys: readonly RowKey[],
    private readonly distinct: boolean,
  ) {
    [this.store, this.spare] = [new RowStore(scope, types), new RowStore(scope, types)];
    this.keyList = new KeyList(scope, types, keys);
    this.starts = scope.arena.allocate(4 * (BATCH_ROWS + 1));
  }

  /** Adds the rows in `selection`, or the first ones if that is 0. `groupNumbers` has one for each row that is added. */
  add(vectors: readonly Vector[], rows: number, selection: number, groupNumbers: number): void {
    this.knownStarts = this.scope.core.noteStarts(groupNumbers, rows, this.store.rows, this.starts, this.knownStarts);
    this.store.append(vectors, rows, selection);
    if (this.distinct && this.store.bytes >= this.compactAt) this.compact();
  }

  /** Lists each group's rows in order, but leaves groups of more than `maxSorted` rows as they came. It ends the adding. */
  arrange(groups: number, maxSorted = Infinity): Stretches {
    const { store, starts } = this;
    const { arena, core, memory } = this.scope;
    memory.i32.fill(store.rows, (starts >> 2) + this.knownStarts, (starts >> 2) + groups + 1);
    if (store.rows > this.listRoom) this.list = arena.resize(this.list, 0, 4 * (this.listRoom = store.rows));
    const { list } = this;
    const keys = this.keyList.over(store.vectors);
    core.listRows(list, 0, store.rows);
    if (this.keys.length > 0) {
      const maxRows = Math.min(maxSorted, core.widestStretch(starts, starts + 4, groups));
      const scratch = allocateSortScratch(this.scope, maxRows);
      core.sortStretches(keys, list, starts, groups, maxRows, scratch);
      arena.free(scratch);
    }
    if (this.distinct) core.dropRepeats(keys, list, starts, groups);
    return { keys, list, starts, groups };
  }

  clear(): void {
    this.store.clear();
    this.knownStarts = 0;
    this.compactAt = MIN_COMPACTED_BYTES;
  }

  /** Dropping repeats as they come lets DISTINCT take any number of rows that have few values. */
  private compact(): void {
    const { store, spare } = this;
    const { list, starts, groups } = this.arrange(this.knownStarts);
    spare.append(store.vectors, this.scope.memory.i32[(starts >> 2) + groups], list);
    store.clear();
    [this.store, this.spare] = [spare, store];
    this.compactAt = Math.max(MIN_COMPACTED_BYTES, 2 * spare.bytes);
  }
}
