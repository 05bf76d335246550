import { type Batch, sliceBatch, type VectorType } from '../memory/batch.js';
import { BATCH_ROWS } from '../memory/layout.js';
import { TextHeap } from '../memory/text-heap.js';
import type { Scope } from '../memory/workspace.js';
import { blockSize, writeBlock } from './block.js';
import { BlockJoiner, MAX_BLOCK_BYTES, PIECE_BYTES } from './block-joiner.js';

/** Leaves the partition of each row of a batch at `out`. */
export type Partitioner = (rows: Batch, out: number) => void;

export interface Pieces {
  readonly address: number;
  readonly count: number;
}

/**
 * The rows of one run, until it is written. Each batch is put in order of partition while it is in the processor's
 * cache, and kept as a block. A partition is then a piece of each, and is copied in long stretches.
 */
export class BlockRun {
  readonly joiner: BlockJoiner;
  rows = 0;
  bytes = 0;
  private readonly blocks: TextHeap;
  /** For one batch: each row's partition, the rows in that order, and where each partition starts. */
  private readonly partitionOfRow: number;
  private readonly list: number;
  private readonly offsets: number;
  private pieces = 0;
  private partitionOfPiece = 0;
  private pieceCount = 0;
  private pieceCapacity = 0;

  constructor(
    private readonly scope: Scope,
    private readonly types: readonly VectorType[],
    private readonly partitions: number,
    private readonly partitioner?: Partitioner,
  ) {
    this.joiner = new BlockJoiner(scope, types);
    this.blocks = new TextHeap(scope);
    this.partitionOfRow = partitioner ? scope.arena.allocate(4 * BATCH_ROWS) : 0;
    this.list = partitioner ? scope.arena.allocate(4 * BATCH_ROWS) : 0;
    this.offsets = scope.arena.allocateZeroed(4 * (partitions + 1));
  }

  add(batch: Batch): void {
    const { scope, types, partitions, partitioner, partitionOfRow, list, offsets } = this;
    const { rows } = batch;
    if (rows === 0) return;
    const bytes = blockSize(scope, types, batch);
    if (rows > BATCH_ROWS || (bytes > MAX_BLOCK_BYTES && rows > 1)) {
      const step = Math.min(BATCH_ROWS, Math.ceil(rows / Math.ceil(bytes / MAX_BLOCK_BYTES)));
      for (let from = 0; from < rows; from += step)
        this.add(sliceBatch(batch, types, from, Math.min(from + step, rows)));
      return;
    }
    if (partitioner) {
      partitioner(batch, partitionOfRow);
      scope.core.groupRows(partitionOfRow, rows, partitions, offsets, list);
    } else {
      scope.memory.i32[(offsets >> 2) + 1] = rows;
    }
    const block = this.blocks.allocate(bytes);
    writeBlock(scope, block, types, batch, list);
    this.notePieces(block, Math.min(rows, partitions));
    this.rows += rows;
    this.bytes += bytes;
  }

  /** The pieces of each partition, which last until `scope` is released. */
  byPartition({ arena, core, memory }: Scope): Pieces[] {
    const { pieceCount, partitions } = this;
    if (partitions === 1) return [{ address: this.pieces, count: pieceCount }];
    const [order, sorted] = [arena.allocate(4 * pieceCount), arena.allocate(PIECE_BYTES * pieceCount)];
    core.groupRows(this.partitionOfPiece, pieceCount, partitions, this.offsets, order);
    core.gather(PIECE_BYTES, this.pieces, order, pieceCount, sorted);
    const starts = memory.i32.subarray(this.offsets >> 2);
    return Array.from({ length: partitions }, (_, i) => ({
      address: sorted + PIECE_BYTES * starts[i],
      count: starts[i + 1] - starts[i],
    }));
  }

  /** A piece for each of some rows, whose numbers must ascend. */
  pick({ arena, core, memory }: Scope, rows: readonly number[]): Pieces {
    const address = arena.allocate(PIECE_BYTES * rows.length);
    const { i32 } = memory;
    let [piece, before] = [this.pieces >> 2, 0];
    rows.forEach((row, i) => {
      for (; row >= before + i32[piece + 2]; piece += PIECE_BYTES / 4) before += i32[piece + 2];
      core.notePiece(this.joiner.widths, i32[piece], i32[piece + 1] + row - before, 1, address + PIECE_BYTES * i);
    });
    return { address, count: rows.length };
  }

  clear(): void {
    this.blocks.clear();
    this.rows = this.bytes = this.pieceCount = 0;
  }

  private notePieces(block: number, most: number): void {
    const { arena, core } = this.scope;
    const { pieceCount } = this;
    if (pieceCount + most > this.pieceCapacity) {
      const capacity = (this.pieceCapacity = 4 * (pieceCount + most));
      this.pieces = arena.resize(this.pieces, PIECE_BYTES * pieceCount, PIECE_BYTES * capacity);
      this.partitionOfPiece = arena.resize(this.partitionOfPiece, 4 * pieceCount, 4 * capacity);
    }
    const [pieces, owners] = [this.pieces + PIECE_BYTES * pieceCount, this.partitionOfPiece + 4 * pieceCount];
    this.pieceCount += core.notePartitions(this.joiner.widths, block, this.offsets, this.partitions, pieces, owners);
  }
}
