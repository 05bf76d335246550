import { widthOf } from '../../../catalog/types/storage.js';
import type { Vector, VectorType } from '../../memory/batch.js';
import { allocateRowList, BatchBuffer } from '../../memory/batch-buffer.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Scope } from '../../memory/workspace.js';
import { isStoredAsInteger } from '../dense-set.js';
import type { NumberKeys } from '../key-table.js';

const MAX_RANGE = 2 ** 20;
/** With more of a batch than this out of range, the range is given up. */
const MAX_SHARE_OUTSIDE = 1 / 8;

/** See ../../kernels/core/direct-index.ts. */
interface Range {
  readonly scope: Scope;
  readonly cells: readonly [address: number, least: bigint, size: number];
  readonly strangers: number;
  readonly strangerKeys: BatchBuffer;
  readonly numbers: number;
}

/** Remembers the numbers of integer keys that lie close together in an array, so that only new ones are hashed. */
export class DirectIndex {
  private readonly width: number;
  private range: Range | undefined;
  private rowsSeen = 0;
  private nextTry = BATCH_ROWS;

  private constructor(
    private readonly scope: Scope,
    private readonly type: VectorType,
    private readonly byHash: NumberKeys,
  ) {
    this.width = widthOf(type.type);
  }

  /** Undefined unless the key is one integer. */
  static of(scope: Scope, types: readonly VectorType[], byHash: NumberKeys): DirectIndex | undefined {
    return types.length === 1 && isStoredAsInteger(types[0]) ? new DirectIndex(scope, types[0], byHash) : undefined;
  }

  readonly number: NumberKeys = (keys, rows, out) => {
    if (!this.range && this.rowsSeen >= this.nextTry) this.open(keys[0], rows);
    this.rowsSeen += rows;
    if (!this.range) return this.byHash(keys, rows, out);
    const { core } = this.scope;
    const { cells, strangers, strangerKeys, numbers } = this.range;
    const { data, validity } = keys[0];
    const count = core.lookUpDirectly(...cells, this.width, data, validity, rows, out, strangers);
    if (count === 0) return;
    this.byHash(strangerKeys.gather(keys, strangers, count), count, numbers);
    const outside = core.noteDirectly(...cells, this.width, data, validity, count, out, strangers, numbers);
    if (outside > MAX_SHARE_OUTSIDE * rows) this.forget();
  };

  /** For when the numbers no longer hold. */
  forget(): void {
    this.range?.scope.arena.release();
    this.range = undefined;
  }

  /** Takes the range of one batch, with a margin. One that is wider than the rows so far would seldom be hit twice. */
  private open({ data, validity }: Vector, rows: number): void {
    const scope = this.scope.child();
    const { arena, core, memory } = scope;
    this.nextTry = 2 * this.rowsSeen;
    const bounds = arena.allocate(16);
    core.integerBounds(this.width, data, validity, rows, bounds);
    const least = memory.i64[bounds >> 3];
    const span = Number(memory.i64[(bounds >> 3) + 1] - least);
    if (span < 0 || span > Math.min(this.rowsSeen, MAX_RANGE, memory.capacity / 256)) return arena.release();
    const margin = 256 + (span >> 3);
    const size = span + 2 * margin;
    const address = arena.allocate(4 * (size + 2));
    memory.fill(address, 0xff, 4 * (size + 2));
    this.range = {
      scope,
      cells: [address, least - BigInt(margin), size],
      strangers: allocateRowList(scope),
      strangerKeys: new BatchBuffer(scope, [this.type]),
      numbers: allocateRowList(scope),
    };
  }
}
