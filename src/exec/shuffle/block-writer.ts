import { closeSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Batch, VectorType } from '../memory/batch.js';
import { RowStore } from '../memory/row-store.js';
import type { Scope } from '../memory/workspace.js';
import { blockSize, writeBlock } from './block.js';
import type { BlockFile } from './block-file.js';

/** Leaves each row's partition at `out`. There may be more rows than in a batch. */
export type Partitioner = (rows: Batch, out: number) => void;

export interface RunLayout {
  readonly partitions: number;
  /** Needed for more than one partition. */
  readonly partitioner?: Partitioner;
  /** After the one partition comes a second, with a sample of its rows. */
  readonly sampled?: boolean;
  readonly checksummed?: boolean;
}

const SAMPLES_PER_RUN = 128;
const WRITE_BYTES = 256 * 1024;
const MIN_RUN_ROWS = 65_536;
const ROWS_PER_PARTITION = 1024;

/** Gathers rows until there are enough to give each partition a fair-sized block, and then writes them as a run. */
export class BlockWriter {
  private readonly scope: Scope;
  private readonly store: RowStore;
  private readonly runs: Float64Array[] = [];
  private descriptor: number | undefined;
  private buffer = 0;
  private capacity = 0;
  private buffered = 0;
  private written = 0;
  private rows = 0;
  private checksum: number | undefined;

  constructor(
    parent: Scope,
    private readonly types: readonly VectorType[],
    private readonly path: string,
    private readonly layout: RunLayout,
  ) {
    this.scope = parent.child();
    this.store = new RowStore(this.scope, types);
    this.scope.arena.onRelease(() => this.descriptor !== undefined && closeSync(this.descriptor));
  }

  add({ vectors, rows }: Batch): void {
    const { store, scope } = this;
    store.append(vectors, rows);
    const enoughRows = Math.max(MIN_RUN_ROWS, this.layout.partitions * ROWS_PER_PARTITION);
    if (store.rows >= enoughRows || store.bytes >= scope.memory.capacity / 64) this.writeRun();
  }

  /** No file is made for no rows. */
  finish(): BlockFile {
    this.writeRun();
    this.flush();
    this.scope.arena.release();
    return { path: this.path, runs: this.runs, rows: this.rows, checksum: this.checksum };
  }

  private get position(): number {
    return this.written + this.buffered;
  }

  private writeRun(): void {
    const { store } = this;
    const { partitioner, sampled } = this.layout;
    if (store.rows === 0) return;
    const run = [this.position];
    if (partitioner) {
      this.writePartitions(partitioner, run);
    } else {
      for (const batch of store.batches()) this.writeRows(batch, 0);
      run.push(this.position);
    }
    if (sampled) this.writeSample(run);
    this.runs.push(Float64Array.from(run));
    this.rows += store.rows;
    store.clear();
  }

  private writePartitions(partitioner: Partitioner, run: number[]): void {
    const { store } = this;
    const { partitions } = this.layout;
    const { core, memory } = this.scope;
    const arena = this.scope.arena.child();
    const [partitionOfRow, list, offsets] = [store.rows, store.rows, partitions + 1].map((count) =>
      arena.allocate(4 * count),
    );
    partitioner(store, partitionOfRow);
    core.groupRows(partitionOfRow, store.rows, partitions, offsets, list);
    for (let partition = 0; partition < partitions; partition++) {
      const end = memory.i32[(offsets >> 2) + partition + 1];
      for (let from = memory.i32[(offsets >> 2) + partition]; from < end; from += store.rowsPerBatch) {
        this.writeRows({ vectors: store.vectors, rows: Math.min(store.rowsPerBatch, end - from) }, list + 4 * from);
      }
      run.push(this.position);
    }
    arena.release();
  }

  /** Steps by the golden ratio, which is even and falls in with no pattern in the rows. */
  private writeSample(run: number[]): void {
    const { store, scope } = this;
    const rows = Math.min(store.rows, SAMPLES_PER_RUN);
    const list = scope.arena.allocate(4 * rows);
    const picks = Array.from({ length: rows }, (_, i) =>
      rows === store.rows ? i : Math.floor(((i * 0.6180339887) % 1) * store.rows),
    );
    scope.memory.i32.set(picks, list >> 2);
    this.writeRows({ vectors: store.vectors, rows }, list);
    scope.arena.free(list);
    run.push(this.position);
  }

  private writeRows(batch: Batch, list: number): void {
    const { scope, types } = this;
    const bytes = blockSize(scope, types, batch, list);
    if (this.buffered + bytes > this.capacity) this.flush();
    if (bytes > this.capacity)
      this.buffer = scope.arena.resize(this.buffer, 0, (this.capacity = Math.max(bytes, WRITE_BYTES)));
    this.buffered = writeBlock(scope, this.buffer + this.buffered, types, batch, list) - this.buffer;
  }

  private flush(): void {
    if (this.buffered === 0) return;
    if (this.descriptor === undefined) {
      mkdirSync(dirname(this.path), { recursive: true });
      this.descriptor = openSync(this.path, 'w', 0o600);
    }
    for (let done = 0; done < this.buffered;) {
      done += writeSync(this.descriptor, this.scope.memory.bytes, this.buffer + done, this.buffered - done);
    }
    if (this.layout.checksummed) {
      this.checksum = crc32(this.scope.memory.bytes.subarray(this.buffer, this.buffer + this.buffered), this.checksum);
    }
    this.written += this.buffered;
    this.buffered = 0;
  }
}
