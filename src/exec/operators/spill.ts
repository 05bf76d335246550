import type { Batch, VectorType } from '../memory/batch.js';
import { type BlockFile, bytesOf, segmentsOf } from '../shuffle/block-file.js';
import { readBlocks } from '../shuffle/block-reader.js';
import { BlockWriter } from '../shuffle/block-writer.js';
import { byHash } from '../shuffle/partitioners.js';
import type { Batches, OperatorContext } from './context.js';

export const SPILL_PARTITIONS = 16;

/** Rows put aside on disk until their scope ends. */
export class Spill {
  private readonly writer: BlockWriter;
  private file: BlockFile | undefined;

  /** With `split`, rows are partitioned by some of their vectors, differently at each level of recursion. */
  constructor(
    private readonly context: OperatorContext,
    private readonly types: readonly VectorType[],
    split?: { readonly keys: readonly number[]; readonly level: number },
  ) {
    const path = context.newSpillPath();
    const partitioner = split && byHash(context, types, split.keys, SPILL_PARTITIONS, 1 + split.level);
    this.writer = new BlockWriter(context, types, path, { partitions: split ? SPILL_PARTITIONS : 1, partitioner });
  }

  addAll(batches: Batches): this {
    for (const batch of batches) {
      this.context.task.checkCancelled();
      this.writer.add(batch);
    }
    return this;
  }

  /** Ends the writing. */
  finish(): BlockFile {
    if (!this.file) {
      this.file = this.writer.finish();
      this.context.metrics.spilledBytes += bytesOf(this.file);
    }
    return this.file;
  }

  /** The share of all bytes that one partition has. */
  shareOf(partition: number): number {
    const file = this.finish();
    return file.runs.reduce((bytes, run) => bytes + run[partition + 1] - run[partition], 0) / (bytesOf(file) || 1);
  }

  *read(partition = 0): Generator<Batch> {
    for (const batch of readBlocks(this.context, segmentsOf(this.finish(), partition, partition + 1), this.types)) {
      this.context.task.checkCancelled();
      yield batch;
    }
  }
}
