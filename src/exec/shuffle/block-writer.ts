import { closeSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Batch, VectorType } from '../memory/batch.js';
import type { Scope } from '../memory/workspace.js';
import type { BlockFile } from './block-file.js';
import { PIECE_BYTES } from './block-joiner.js';
import { BlockRun, type Partitioner, type Pieces } from './block-run.js';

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

/** Steps by the golden ratio, which is even and falls in with no pattern in the rows. */
function sampleOf(rows: number): number[] {
  if (rows <= SAMPLES_PER_RUN) return Array.from({ length: rows }, (_, row) => row);
  return Array.from({ length: SAMPLES_PER_RUN }, (_, i) => Math.floor(((i * 0.6180339887) % 1) * rows)).sort(
    (a, b) => a - b,
  );
}

/** Gathers rows until there are enough to give each partition a fair-sized block, and then writes them as a run. */
export class BlockWriter {
  private readonly scope: Scope;
  private readonly run: BlockRun;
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
    types: readonly VectorType[],
    private readonly path: string,
    private readonly layout: RunLayout,
  ) {
    this.scope = parent.child();
    this.run = new BlockRun(this.scope, types, layout.partitioner ? layout.partitions : 1, layout.partitioner);
    this.scope.arena.onRelease(() => this.descriptor !== undefined && closeSync(this.descriptor));
  }

  add(batch: Batch): void {
    const { run, scope } = this;
    run.add(batch);
    const enoughRows = Math.max(MIN_RUN_ROWS, this.layout.partitions * ROWS_PER_PARTITION);
    if (run.rows >= enoughRows || run.bytes >= scope.memory.capacity / 64) this.writeRun();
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
    const { run } = this;
    if (run.rows === 0) return;
    const scope = this.scope.child();
    const partitions = run.byPartition(scope);
    if (this.layout.sampled) partitions.push(run.pick(scope, sampleOf(run.rows)));
    const positions = new Float64Array(partitions.length + 1);
    positions[0] = this.position;
    partitions.forEach((pieces, i) => {
      this.writePieces(pieces);
      positions[i + 1] = this.position;
    });
    scope.arena.release();
    this.runs.push(positions);
    this.rows += run.rows;
    run.clear();
  }

  private writePieces({ address, count }: Pieces): void {
    const { joiner } = this.run;
    while (count > 0) {
      const { taken, bytes } = joiner.fit(address, count);
      if (this.buffered + bytes > this.capacity) this.flush();
      if (bytes > this.capacity)
        this.buffer = this.scope.arena.resize(this.buffer, 0, (this.capacity = Math.max(bytes, WRITE_BYTES)));
      this.buffered = joiner.join(address, taken, this.buffer + this.buffered) - this.buffer;
      address += PIECE_BYTES * taken;
      count -= taken;
    }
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
