import { allocateRowList, BatchBuffer } from '../../memory/batch-buffer.js';
import type { Vector, VectorType } from '../../memory/batch.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Scope } from '../../memory/workspace.js';
import { type Extent, extentsOf, isStoredAsInteger, placeKeys, spanOf } from '../keys/extents.js';
import type { NumberKeys } from '../keys/key-table.js';

const MAX_RANGE = 2 ** 20;
/** With more of a batch than this out of range, the range is given up. */
const MAX_SHARE_OUTSIDE = 1 / 8;

/** How far margins may multiply the cells. */
const MAX_GROWTH = 4;

/**
 * Leaves room for later batches: less with several keys, whose margins multiply.
 * An extent may wrap around the ends of its type, and each key still gets a cell of its own.
 */
function widened({ width, least, range }: Extent, keyCount: number): Extent {
  const margin = (keyCount > 1 ? 1 : 256) + (range >> 3);
  return { width, least: least - BigInt(margin), range: range + 2 * margin };
}

/** See ../../kernels/core/keys/direct-index.ts. */
interface Range {
  readonly scope: Scope;
  readonly extents: readonly Extent[];
  readonly cells: readonly [address: number, least: bigint, size: number];
  /** For several keys: the one number that stands for them in each row. */
  readonly places: number;
  readonly strangers: number;
  readonly strangerKeys: BatchBuffer;
  readonly numbers: number;
}

/** Remembers the numbers of integer keys that lie close together in an array, so that only new ones are hashed. */
export class DirectIndex {
  private range: Range | undefined;
  private rowsSeen = 0;
  private nextTry = BATCH_ROWS;

  private constructor(
    private readonly scope: Scope,
    private readonly types: readonly VectorType[],
    private readonly byHash: NumberKeys,
  ) {}

  /** Undefined unless the keys are integers. */
  static of(scope: Scope, types: readonly VectorType[], byHash: NumberKeys): DirectIndex | undefined {
    return types.length > 0 && types.every(isStoredAsInteger) ? new DirectIndex(scope, types, byHash) : undefined;
  }

  readonly number: NumberKeys = (keys, rows, out) => {
    if (!this.range && this.rowsSeen >= this.nextTry) this.open(keys, rows);
    this.rowsSeen += rows;
    if (!this.range) return this.byHash(keys, rows, out);
    const { core } = this.scope;
    const { extents, cells, places, strangers, strangerKeys, numbers } = this.range;
    if (places) placeKeys(this.scope, extents, keys, rows, places);
    const width = places ? 4 : extents[0].width;
    const { data, validity } = places ? { data: places, validity: 0 } : keys[0];
    const count = core.lookUpDirectly(...cells, width, data, validity, rows, out, strangers);
    if (count === 0) return;
    this.byHash(strangerKeys.gather(keys, strangers, count), count, numbers);
    const outside = core.noteDirectly(...cells, width, data, validity, count, out, strangers, numbers);
    if (outside > MAX_SHARE_OUTSIDE * rows) this.forget();
  };

  /** For when the numbers no longer hold. */
  forget(): void {
    this.range?.scope.arena.release();
    this.range = undefined;
  }

  /** Takes the ranges of one batch, with margins. More cells than the rows so far would seldom be hit twice. */
  private open(keys: readonly Vector[], rows: number): void {
    const { types } = this;
    this.nextTry = 2 * this.rowsSeen;
    const seen = extentsOf(this.scope, types, keys, rows);
    if (spanOf(seen) > Math.min(this.rowsSeen, MAX_RANGE, this.scope.memory.capacity / 256)) return;
    const extents = seen.map((extent) => widened(extent, types.length));
    const size = spanOf(extents);
    if (size > MAX_GROWTH * spanOf(seen) + BATCH_ROWS) return;
    const scope = this.scope.child();
    const address = scope.arena.allocate(4 * (size + 2));
    scope.memory.fill(address, 0xff, 4 * (size + 2));
    this.range = {
      scope,
      extents,
      cells: [address, types.length > 1 ? 0n : extents[0].least, size],
      places: types.length > 1 ? allocateRowList(scope) : 0,
      strangers: allocateRowList(scope),
      strangerKeys: new BatchBuffer(scope, types),
      numbers: allocateRowList(scope),
    };
  }
}
