import { widthOf } from '../../catalog/types/storage.js';
import type { Kernel } from '../codegen/kernel.js';
import {
  type Cell,
  type EntryLayout,
  findKernel,
  hashKernel,
  insertKernel,
  layOutEntry,
} from '../codegen/key-kernels.js';
import type { Vector, VectorType } from '../memory/batch.js';
import { TextHeap } from '../memory/text-heap.js';
import type { Scope } from '../memory/workspace.js';

/** Leaves a number for each row of some key vectors at `out`. */
export type NumberKeys = (keys: readonly Vector[], rows: number, out: number) => void;

const SLOT_BYTES = 8;
/** More slots than this do not fit the processor's own cache. */
const CACHED_SLOTS = 2 ** 16;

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
 * the states of aggregates. Open addressing, at most half full.
 */
export class KeyTable {
  readonly layout: EntryLayout;
  readonly heap: TextHeap;
  count = 0;
  entries = 0;
  private entryCapacity = 0;
  private slots = 0;
  private slotCount = 0;
  private kernels: { hash: Kernel; insert: Kernel } | undefined;

  constructor(
    private readonly scope: Scope,
    keys: readonly VectorType[],
    states: readonly VectorType[] = [],
  ) {
    this.layout = layOutEntry(keys, states);
    this.heap = new TextHeap(scope);
  }

  /** Makes room for this many keys in all. */
  reserve(keys: number): void {
    const { arena, core } = this.scope;
    this.reserveEntries(keys);
    if (2 * keys <= this.slotCount) return;
    const slotCount = 2 ** Math.ceil(Math.log2(2 * keys));
    const slots = arena.allocateZeroed(slotCount * SLOT_BYTES);
    core.rehash(this.slots, this.slotCount, slots, slotCount - 1);
    if (this.slots) arena.free(this.slots);
    this.slots = slots;
    this.slotCount = slotCount;
  }

  readonly insert: NumberKeys = (keys, rows, out) => {
    const { scope, layout } = this;
    this.kernels ??= { hash: hashKernel(scope, layout.keys), insert: insertKernel(scope, layout) };
    this.reserve(this.count + rows);
    this.hash(this.kernels.hash, keys, rows, out);
    this.count = this.kernels.insert.run(
      rows,
      this.count,
      this.heap.address,
      keys,
      out,
      this.slots,
      this.slotCount - 1,
      this.entries,
    );
  };

  /** A key that is not in the table gets -1. The table must have been reserved or added to. */
  finder(scope: Scope, types: readonly VectorType[]): NumberKeys {
    const [hash, find] = [hashKernel(scope, types), findKernel(scope, types, this.layout)];
    return (keys, rows, out) => {
      this.hash(hash, keys, rows, out);
      find.run(rows, keys, out, this.slots, this.slotCount - 1, this.entries);
    };
  }

  /** Replaces all entries by `count` fresh ones that no key finds. */
  resetTo(count: number): void {
    this.count = 0;
    this.heap.clear();
    this.reserveEntries(count);
    this.scope.memory.fill(this.entries, 0, count * this.layout.bytes);
    this.count = count;
  }

  clear(): void {
    this.resetTo(0);
    this.scope.memory.fill(this.slots, 0, this.slotCount * SLOT_BYTES);
  }

  read(cell: Cell, first: number, rows: number, target: Vector): Vector {
    const { bytes } = this.layout;
    return readCell(this.scope, cell, this.entries + first * bytes, bytes, rows, target);
  }

  private reserveEntries(count: number): void {
    if (count <= this.entryCapacity) return;
    const { bytes } = this.layout;
    this.entryCapacity = Math.max(count, 2 * this.entryCapacity);
    this.entries = this.scope.arena.resize(this.entries, this.count * bytes, this.entryCapacity * bytes);
  }

  private hash(kernel: Kernel, keys: readonly Vector[], rows: number, out: number): void {
    kernel.run(rows, keys, out);
    if (this.slotCount > CACHED_SLOTS) this.scope.core.touchSlots(this.slots, this.slotCount - 1, out, rows);
  }
}
