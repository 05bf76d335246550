import { BATCH_ROWS } from '../../memory/layout.js';
import type { Vector } from '../../memory/batch.js';
import type { Scope } from '../../memory/workspace.js';

/** A list of 32-bit numbers, one for each row of a batch. */
export function rowNumbers({ arena, memory }: Scope): Int32Array {
  const at = arena.allocate(4 * BATCH_ROWS) >> 2;
  return memory.i32.subarray(at, at + BATCH_ROWS);
}

/**
 * Where rows stand in a chunk: some whole partitions, or a stretch of one if no call needs to see ahead.
 * It moves through the chunk a batch at a time. The lists are by row of that batch, and hold rows of the chunk.
 */
export class Chunk {
  readonly partitionStart: Int32Array;
  readonly partitionEnd: Int32Array;
  /** Groups of peers are numbered through the chunk. */
  readonly peer: Int32Array;
  readonly firstPeer: Int32Array;
  readonly endPeer: Int32Array;
  /** Where each group of peers starts, and then the end of the chunk. */
  peerStarts: Int32Array = new Int32Array(1);
  /** What earlier chunks held of the first partition. */
  rowsBefore = 0;
  peersBefore = 0;
  size = 0;
  /** The batch in hand. */
  first = 0;
  rows = 0;
  private partitionStarts: Int32Array = new Int32Array(1);
  private readonly lists: Scope;
  private partitionNow = -1;
  private peerNow = -1;
  private firstPeerNow = 0;
  private endPeerNow = 0;

  constructor(private readonly scope: Scope) {
    [this.partitionStart, this.partitionEnd, this.peer, this.firstPeer, this.endPeer] = Array.from({ length: 5 }, () =>
      rowNumbers(scope),
    );
    this.lists = scope.child();
  }

  /** The flags say which rows start a partition, and which a group of peers. */
  begin(size: number, partitionFlags: Vector, peerFlags: Vector): void {
    const continues = this.scope.memory.bytes[partitionFlags.data] === 0;
    const isSamePartition = this.partitionNow === 0;
    this.rowsBefore = continues
      ? (isSamePartition ? this.rowsBefore : 0) + this.size - this.partitionStarts[this.partitionNow]
      : 0;
    this.peersBefore = continues ? (isSamePartition ? this.peersBefore : 0) + this.endPeerNow - this.firstPeerNow : 0;
    this.lists.arena.release();
    this.partitionStarts = this.startsOf(partitionFlags, size);
    this.peerStarts = this.startsOf(peerFlags, size);
    this.size = size;
    this.first = this.rows = 0;
    this.partitionNow = this.peerNow = -1;
    this.firstPeerNow = this.endPeerNow = 0;
  }

  /** Moves to the next batch. */
  advance(rows: number): void {
    const { partitionStarts, peerStarts, partitionStart, partitionEnd, peer, firstPeer, endPeer } = this;
    const first = this.first + this.rows;
    let { partitionNow, peerNow, firstPeerNow, endPeerNow } = this;
    for (let i = 0; i < rows; i++) {
      if (first + i === peerStarts[peerNow + 1]) peerNow++;
      if (first + i === partitionStarts[partitionNow + 1]) {
        partitionNow++;
        firstPeerNow = peerNow;
        while (peerStarts[endPeerNow] < partitionStarts[partitionNow + 1]) endPeerNow++;
      }
      partitionStart[i] = partitionStarts[partitionNow];
      partitionEnd[i] = partitionStarts[partitionNow + 1];
      peer[i] = peerNow;
      firstPeer[i] = firstPeerNow;
      endPeer[i] = endPeerNow;
    }
    Object.assign(this, { first, rows, partitionNow, peerNow, firstPeerNow, endPeerNow });
  }

  private startsOf({ data }: Vector, size: number): Int32Array {
    const { arena, core, memory } = this.lists;
    const list = arena.allocate(4 * (size + 1));
    memory.bytes[data] = 1;
    const count = core.selectFlagged(data, size, 1, list);
    memory.i32[(list >> 2) + count] = size;
    return memory.i32.subarray(list >> 2, (list >> 2) + count + 1);
  }
}
