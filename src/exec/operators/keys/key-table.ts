import { storageOf, widthOf } from '../../../catalog/types/storage.js';
import { type Cell, type EntryLayout, layOutEntry } from '../../codegen/keys/entry-layout.js';
import type { Kernel } from '../../codegen/kernel.js';
import { findKernel, insertKernel } from '../../codegen/keys/key-kernels.js';
import { BUCKET_BYTES } from '../../kernels/core-layout.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import type { Vector, VectorType } from '../../memory/batch.js';
import { hashKeys } from '../../memory/key-hash.js';
import { TextHeap } from '../../memory/text-heap.js';
import type { Scope } from '../../memory/workspace.js';

/** Leaves a number for each row of some key vectors at `out`. It takes a batch at most. */
export type NumberKeys = (keys: readonly Vector[], rows: number, out: number) => void;

/** At most half of a bucket's places are taken, on average. */
const KEYS_PER_BUCKET = 4;
/** What the processor's own cache is sure to keep. */
const CACHED_BYTES = 2 ** 19;

/** Copies one cell of consecutive entries into a vector. */
export function readCell(
  { core }: Scope,
  cell: Cell,
  entries: number,
  entryBytes: number,
  rows: number,
  target: Vector,
): Vector {
  core.gatherStrided(widthOf(cell.type), entries + cell.offset, entryBytes, rows, target.data);
  if (target.validity) core.gatherStrided(1, entries + cell.validityOffset, entryBytes, rows, target.validity);
  return target;
}

/**
 * Numbers distinct keys from 0, in order of arrival; NULL is a key like any other. Each has an entry, with room for
 * the states of aggregates. The index is described in ../../kernels/core/keys/buckets.ts.
 */
export class KeyTable {
  readonly layout: EntryLayout;
  readonly heap: TextHeap;
  count = 0;
  entries = 0;
  private entryCapacity = 0;
  private buckets = 0;
  private bucketBytes = 0;
  private readonly textOffsets: readonly number[];
  private inserter: { hashes: number; kernel: Kernel } | undefined;

  constructor(
    private readonly scope: Scope,
    keys: readonly VectorType[],
    states: readonly VectorType[] = [],
  ) {
    this.layout = layOutEntry(keys, states);
    this.heap = new TextHeap(scope);
    this.textOffsets = this.layout.keys.filter(({ type }) => storageOf(type) === 'slice').map(({ offset }) => offset);
  }

  /** Makes room for this many keys in all. */
  reserve(keys: number): void {
    const { arena, core } = this.scope;
    this.reserveEntries(keys);
    if (keys * BUCKET_BYTES <= this.bucketBytes * KEYS_PER_BUCKET) return;
    const bytes = BUCKET_BYTES * 2 ** Math.ceil(Math.log2(Math.ceil(keys / KEYS_PER_BUCKET)));
    const buckets = arena.allocateZeroed(bytes);
    core.rehash(this.buckets, this.bucketBytes, buckets, bytes - BUCKET_BYTES);
    if (this.buckets) arena.free(this.buckets);
    this.buckets = buckets;
    this.bucketBytes = bytes;
  }

  readonly insert: NumberKeys = (keys, rows, out) => {
    const { scope, layout, count } = this;
    const { hashes, kernel } = (this.inserter ??= {
      hashes: allocateRowList(scope),
      kernel: insertKernel(scope, layout),
    });
    this.reserve(count + rows);
    this.hash(layout.keys, keys, rows, hashes);
    const { buckets, mask, entries } = this;
    this.count = kernel.run(rows, count, keys, hashes, out, buckets, mask, entries);
    for (const offset of this.textOffsets)
      scope.core.keepText(this.heap.address, entries + count * layout.bytes + offset, layout.bytes, this.count - count);
  };

  /** A key that is not in the table gets -1. */
  finder(scope: Scope, types: readonly VectorType[]): NumberKeys {
    const [hashes, find] = [allocateRowList(scope), findKernel(scope, types, this.layout)];
    return (keys, rows, out) => {
      if (this.count === 0) return scope.memory.fill(out, 0xff, 4 * rows);
      this.hash(types, keys, rows, hashes);
      find.run(rows, keys, hashes, out, this.buckets, this.mask, this.entries);
    };
  }

  /** Forgets all keys, and clears this many entries that no key finds. */
  resetTo(entries: number): void {
    this.clear();
    this.reserveEntries(entries);
    this.scope.memory.fill(this.entries, 0, entries * this.layout.bytes);
  }

  clear(): void {
    if (this.count > 0) this.scope.memory.fill(this.buckets, 0, this.bucketBytes);
    this.count = 0;
    this.heap.clear();
  }

  read(cell: Cell, first: number, rows: number, target: Vector): Vector {
    const { bytes } = this.layout;
    return readCell(this.scope, cell, this.entries + first * bytes, bytes, rows, target);
  }

  private get mask(): number {
    return this.bucketBytes - BUCKET_BYTES;
  }

  private reserveEntries(count: number): void {
    if (count <= this.entryCapacity) return;
    const { bytes } = this.layout;
    this.entryCapacity = Math.max(count, 2 * this.entryCapacity);
    this.entries = this.scope.arena.resize(this.entries, this.count * bytes, this.entryCapacity * bytes);
  }

  /** It also brings the rows' buckets into the cache, since probes that branch on them wait for one at a time. */
  private hash(types: readonly VectorType[], keys: readonly Vector[], rows: number, hashes: number): void {
    hashKeys(this.scope, types, keys, rows, hashes);
    if (this.bucketBytes > CACHED_BYTES) this.scope.core.touchBuckets(this.buckets, this.mask, hashes, rows);
  }
}
