import type { Vector } from '../../memory/batch.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import type { Scope } from '../../memory/workspace.js';

/** The address of a 32-bit number for each row of the batch in hand. They are worked out when first asked for. */
export type RowList = () => number;

/**
 * Where rows stand in a chunk: some whole partitions, or a stretch of one if no call needs to see ahead.
 * It moves through the chunk a batch at a time. Rows, partitions and groups of peers are numbered through the chunk.
 */
export class Chunk {
  readonly row: RowList;
  readonly partitionStart: RowList;
  readonly partitionEnd: RowList;
  readonly peer: RowList;
  readonly peerStart: RowList;
  readonly peerEnd: RowList;
  /** The partition's first group of peers, and the one after its last. */
  readonly firstPeer: RowList;
  readonly endPeer: RowList;
  /** The address of the row at which each group of peers starts, and then the end of the chunk. */
  peerStarts = 0;
  /** What earlier chunks held of the first partition. */
  rowsBefore = 0;
  peersBefore = 0;
  size = 0;
  /** The batch in hand. */
  first = 0;
  rows = 0;
  private readonly lists: Scope;
  private batchNumber = 0;
  private partitionFlags = 0;
  private peerFlags = 0;
  private partitionStarts = 0;
  private firstPeers = 0;
  /** What this chunk and those before it hold of its last partition. */
  private rowsCarried = 0;
  private peersCarried = 0;

  constructor(private readonly scope: Scope) {
    const { core } = scope;
    this.lists = scope.child();
    const lookUp = (numbers: RowList, table: () => number): RowList =>
      this.list((out) => core.gather(4, table(), numbers(), this.rows, out));
    const partition = this.counted(() => this.partitionFlags);
    this.row = this.list((out) => core.listRows(out, this.first, this.rows));
    this.peer = this.counted(() => this.peerFlags);
    this.partitionStart = lookUp(partition, () => this.partitionStarts);
    this.partitionEnd = lookUp(partition, () => this.partitionStarts + 4);
    this.peerStart = lookUp(this.peer, () => this.peerStarts);
    this.peerEnd = lookUp(this.peer, () => this.peerStarts + 4);
    this.firstPeer = lookUp(partition, () => this.firstPeers);
    this.endPeer = lookUp(partition, () => this.firstPeers + 4);
  }

  /** The flags say which rows start a partition, and which a group of peers, if any call looks at those. */
  begin(size: number, partitionFlags: Vector, peerFlags?: Vector): void {
    const { arena, core, memory } = this.lists;
    const continues = memory.bytes[partitionFlags.data] === 0;
    this.rowsBefore = continues ? this.rowsCarried : 0;
    this.peersBefore = continues ? this.peersCarried : 0;
    this.size = size;
    this.first = this.rows = 0;
    arena.release();
    this.partitionFlags = partitionFlags.data;
    this.partitionStarts = arena.allocate(4 * (size + 1));
    const last = this.listStarts(this.partitionFlags, this.partitionStarts) - 1;
    this.rowsCarried = size - memory.i32[(this.partitionStarts >> 2) + last] + (last === 0 ? this.rowsBefore : 0);
    if (!peerFlags) return;
    this.peerFlags = peerFlags.data;
    this.peerStarts = arena.allocate(4 * (size + 1));
    this.firstPeers = arena.allocate(4 * (last + 2));
    const peers = this.listStarts(this.peerFlags, this.peerStarts);
    core.listFirstPeers(this.partitionFlags, this.peerFlags, size, this.firstPeers);
    this.peersCarried = peers - memory.i32[(this.firstPeers >> 2) + last] + (last === 0 ? this.peersBefore : 0);
  }

  /** Moves to the next batch. */
  advance(rows: number): void {
    this.first += this.rows;
    this.rows = rows;
    this.batchNumber++;
  }

  private list(fill: (out: number) => void): RowList {
    let [address, filledFor] = [0, 0];
    return () => {
      if (filledFor !== this.batchNumber) fill((address ||= allocateRowList(this.scope)));
      filledFor = this.batchNumber;
      return address;
    };
  }

  /** It counts on from batch to batch, so it must be asked for in every batch or in none. */
  private counted(flags: () => number): RowList {
    let last = -1;
    return this.list((out) => {
      last = this.scope.core.countFlags(flags() + this.first, this.rows, this.first === 0 ? -1 : last, out);
    });
  }

  /** Lists the first row and the flagged ones, and then the end. Returns the number of runs. */
  private listStarts(flags: number, out: number): number {
    const { core, memory } = this.scope;
    memory.bytes[flags] = 1;
    const count = core.selectFlagged(flags, this.size, 1, out);
    memory.i32[(out >> 2) + count] = this.size;
    return count;
  }
}
