import type { Arena } from './arena.js';
import type { Scope } from './workspace.js';

const FIRST_CHUNK_BYTES = 4096;
const MAX_CHUNK_BYTES = 2 ** 20;

/** Room for the bytes of text values. Kernels take from it by moving a cursor, and it is freed only as a whole. */
export class TextHeap {
  /** Of the cursor and the limit. */
  readonly address: number;
  private readonly chunks: Arena;
  private chunkBytes = FIRST_CHUNK_BYTES / 2;
  private onlyChunk = 0;

  constructor(private readonly scope: Scope) {
    const { arena, workspace } = scope;
    this.address = arena.allocateZeroed(8);
    this.chunks = arena.child();
    workspace.heaps.set(this.address, this);
    arena.onRelease(() => workspace.heaps.delete(this.address));
  }

  /** Of the room taken, used or not. */
  get bytes(): number {
    return this.chunks.bytes;
  }

  readonly allocate = (bytes: number): number => {
    // A size beyond 32 bits would wrap in the kernel, so the allocator gets to refuse it first.
    if (bytes > MAX_CHUNK_BYTES) return this.allocateAlone(bytes);
    return this.scope.core.heapAllocate(this.address, bytes);
  };

  refill(bytes: number): void {
    this.chunkBytes = Math.min(this.chunkBytes * 2, MAX_CHUNK_BYTES);
    const size = Math.max(bytes, this.chunkBytes);
    const isFirst = this.chunks.bytes === 0;
    const start = this.chunks.allocate(size);
    this.onlyChunk = isFirst ? start : 0;
    this.point(start, start + size);
  }

  clear(): void {
    if (this.onlyChunk) {
      this.scope.memory.i32[this.address >> 2] = this.onlyChunk;
    } else if (this.chunks.bytes > 0) {
      this.chunks.release();
      this.point(0, 0);
    }
  }

  private allocateAlone(bytes: number): number {
    this.onlyChunk = 0;
    return this.chunks.allocate(bytes);
  }

  private point(cursor: number, limit: number): void {
    const { i32 } = this.scope.memory;
    i32[this.address >> 2] = cursor;
    i32[(this.address >> 2) + 1] = limit;
  }
}
