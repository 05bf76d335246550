import { type Batch, pick, sliceBatch, type VectorType } from '../memory/batch.js';
import { allocateRowList } from '../memory/batch-buffer.js';
import { ascendingKeys, KeyList, keysAlone } from '../memory/key-list.js';
import { BATCH_ROWS } from '../memory/layout.js';
import { RowStore } from '../memory/row-store.js';
import type { Scope } from '../memory/workspace.js';

/** Finds where the keys change in a stream of sorted batches. */
export class RunFinder {
  private readonly flags: number;
  private readonly starts: number;
  private readonly keys: KeyList;
  private readonly last: RowStore;
  private readonly lastKeys: KeyList;

  constructor(
    private readonly scope: Scope,
    private readonly types: readonly VectorType[],
    private readonly positions: readonly number[],
  ) {
    const keys = ascendingKeys(positions);
    this.flags = scope.arena.allocate(BATCH_ROWS);
    this.starts = allocateRowList(scope);
    this.keys = new KeyList(scope, types, keys);
    this.last = new RowStore(scope, pick(types, positions));
    this.lastKeys = new KeyList(scope, this.last.types, keysAlone(keys));
  }

  /** Returns the address of a byte per row: 1 where a run starts. */
  flagStarts({ vectors, rows }: Batch): number {
    const { core, memory } = this.scope;
    const { last, flags } = this;
    const keys = this.keys.over(vectors);
    memory.bytes[flags] =
      last.rows === 0 || core.compareRows(keys, 0, this.lastKeys.over(last.vectors), 0) !== 0 ? 1 : 0;
    core.flagRunStarts(keys, rows, flags);
    last.keepOnly({ rows, vectors: pick(vectors, this.positions) }, rows - 1);
    return flags;
  }

  /** The rows at which a run starts. */
  startsIn(batch: Batch): Int32Array {
    const { core, memory } = this.scope;
    const count = core.selectFlagged(this.flagStarts(batch), batch.rows, 1, this.starts);
    return memory.i32.subarray(this.starts >> 2, (this.starts >> 2) + count);
  }

  /** Cuts a batch at the start of every run. */
  *pieces(batch: Batch): Generator<{ piece: Batch; startsRun: boolean }> {
    const starts = this.startsIn(batch);
    const firstStart = starts[0] ?? batch.rows;
    if (firstStart > 0) yield { piece: sliceBatch(batch, this.types, 0, firstStart), startsRun: false };
    for (const [i, start] of starts.entries()) {
      yield { piece: sliceBatch(batch, this.types, start, starts[i + 1] ?? batch.rows), startsRun: true };
    }
  }
}
