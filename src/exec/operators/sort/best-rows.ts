import type { Value } from '../../../catalog/types/value.js';
import { type Batch, skipRows, type Vector, type VectorType } from '../../memory/batch.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { KeyList, keysAlone, type RowKey } from '../../memory/key-list.js';
import { RowStore } from '../../memory/row-store.js';
import { readVector } from '../../memory/values.js';
import type { Scope } from '../../memory/workspace.js';
import { sortedBatches, sortedOrder, sortList } from './in-memory.js';

/** So few rows are not worth a sort. */
const MIN_SURPLUS = 16;

/** Keeps the best rows so far, and from time to time drops all but `count`. The last of those then bars worse rows. */
export class BestRows {
  /** The bar's first key. Undefined until there is a bar. */
  barValue: Value | undefined;
  private readonly storeScope: Scope;
  private kept: RowStore;
  private spare: RowStore;
  private readonly selection: number;
  private readonly batchKeys: KeyList;
  private readonly keptKeys: KeyList;
  private readonly firstKeyAlone: KeyList;
  private readonly keptFirstKey: KeyList;

  constructor(
    private readonly scope: Scope,
    private readonly types: readonly VectorType[],
    private readonly keys: readonly RowKey[],
    private readonly count: number,
  ) {
    const [first] = keys;
    this.storeScope = scope.child();
    [this.kept, this.spare] = [new RowStore(this.storeScope, types), new RowStore(this.storeScope, types)];
    this.selection = allocateRowList(scope);
    [this.batchKeys, this.keptKeys] = [new KeyList(scope, types, keys), new KeyList(scope, types, keys)];
    this.firstKeyAlone = new KeyList(scope, [types[first.position]], keysAlone([first]));
    this.keptFirstKey = new KeyList(scope, types, [first]);
  }

  get rows(): number {
    return this.kept.rows;
  }

  get bytes(): number {
    return this.kept.bytes;
  }

  add({ vectors, rows }: Batch): void {
    const { scope, kept, count, selection } = this;
    const keys = this.batchKeys.over(vectors);
    let better = rows;
    if (this.barValue === undefined) scope.core.listRows(selection, 0, rows);
    else better = scope.core.selectContenders(keys, rows, this.keptKeys.over(kept.vectors), count - 1, 0, selection);
    if (better === 0) return;
    // Only the best of a batch are worth copying.
    if (better > count) sortList(scope, keys, selection, better);
    kept.append(vectors, Math.min(better, count), selection);
    if (kept.rows >= count + (this.barValue === undefined ? 0 : Math.max(count, MIN_SURPLUS))) this.prune();
  }

  /** Lists the rows that their first key alone does not rule out, and returns their number. */
  selectContenders(firstKey: Vector, rows: number, out: number): number {
    const { core } = this.scope;
    if (this.barValue === undefined) return (core.listRows(out, 0, rows), rows);
    const [keys, bars] = [this.firstKeyAlone.over([firstKey]), this.keptFirstKey.over(this.kept.vectors)];
    return core.selectContenders(keys, rows, bars, this.count - 1, this.keys.length > 1 ? 1 : 0, out);
  }

  batches(): Generator<Batch> {
    return sortedBatches(this.scope, this.kept, this.keys, this.count);
  }

  /** Gives up the rows and the bar. Rows that tie come in the order in which they were added. */
  *handOver(): Generator<Batch> {
    this.barValue = undefined;
    yield* this.kept.batches();
    this.storeScope.arena.release();
  }

  /** Drops all but `count` rows. There must be that many. */
  prune(): void {
    const { kept, spare, types, count } = this;
    const scope = this.scope.child();
    spare.append(kept.vectors, count, sortedOrder(scope, kept, this.keys));
    kept.clear();
    [this.kept, this.spare] = [spare, kept];
    scope.arena.release();
    const { position } = this.keys[0];
    [this.barValue] = readVector(
      scope.memory,
      skipRows(spare.vectors, types, count - 1)[position],
      types[position].type,
      1,
    );
  }
}
