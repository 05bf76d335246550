import { isDeepStrictEqual } from 'node:util';
import { type Span, total } from '../../../planner/adaptive/partition-sizes.js';
import type { Size } from '../../../planner/physical/plan.js';
import type { Holder } from '../../cluster/task.js';
import { type BlockFile, type Segment, segmentsOf } from '../../shuffle/block-file.js';

export interface TaskOutput {
  readonly file: BlockFile;
  readonly holder: Holder;
}

/** As in Spark. The output of more is spread too evenly to be worth counting. */
const MAX_TASKS_FOR_LOCALITY = 1000;

export const isCutAlike = (a: BlockFile, b: BlockFile): boolean => isDeepStrictEqual(a.runs, b.runs);

export const isKnownToBeSame = (a: BlockFile, b: BlockFile): boolean =>
  a.checksum !== undefined && a.checksum === b.checksum && isCutAlike(a, b);

/** The files that a stage's tasks wrote. Runs are numbered across them, in the order of the tasks. */
export class StageOutput {
  /** By task. A lost file stays listed until it is replaced, so that whoever reads it learns that it is lost. */
  readonly tasks: (TaskOutput | undefined)[] = [];
  /** Goes up when what has been read of it may no longer agree with what is there. */
  version = 0;
  /** Some reader depends on which rows lie in which run. */
  isReadByRuns = false;

  constructor(
    private readonly stageId: number,
    readonly partitions: number,
  ) {}

  get size(): Size {
    return { rows: total(this.files().map(({ rows }) => rows)), bytes: total(this.partitionBytes()) };
  }

  partitionBytes(): number[] {
    const bytes = new Array<number>(this.partitions).fill(0);
    for (const run of this.runs()) for (let i = 0; i < bytes.length; i++) bytes[i] += run[i + 1] - run[i];
    return bytes;
  }

  /** Of a range exchange. */
  partitionRows(): number[] {
    const files = this.files();
    return Array.from({ length: this.partitions }, (_, i) => total(files.map(({ rangeRows }) => rangeRows?.[i] ?? 0)));
  }

  runBytes({ from, to }: Span): number[] {
    this.isReadByRuns = true;
    return this.runs().map((run) => run[to] - run[from]);
  }

  segments(partitions: Span = { from: 0, to: this.partitions }, runs?: Span): Segment[] {
    const segments: Segment[] = [];
    let first = 0;
    this.tasks.forEach((task, index) => {
      if (!task) return;
      const { path, runs: all } = task.file;
      const wanted = runs ? all.slice(Math.max(0, runs.from - first), Math.max(0, runs.to - first)) : all;
      first += all.length;
      const origin = { writer: { stageId: this.stageId, index }, holder: task.holder };
      for (const segment of segmentsOf({ path, runs: wanted }, partitions.from, partitions.to, origin))
        segments.push(segment);
    });
    return segments;
  }

  /** Adds to `bytes` what each executor holds of some partitions, leaving out those whose disk others can read. */
  addHoldings({ from, to }: Span, bytes: Map<string, number>): void {
    if (this.tasks.length >= MAX_TASKS_FOR_LOCALITY) return;
    for (const task of this.tasks) {
      if (!task || task.holder.sharesDisk) continue;
      let held = bytes.get(task.holder.executorId) ?? 0;
      for (const run of task.file.runs) held += run[to] - run[from];
      bytes.set(task.holder.executorId, held);
    }
  }

  /** Of a sampled stage. */
  samples(): Segment[] {
    this.isReadByRuns = true;
    return this.segments({ from: 1, to: 2 });
  }

  private files(): BlockFile[] {
    return this.tasks.flatMap((task) => task?.file ?? []);
  }

  private runs(): Float64Array[] {
    return this.files().flatMap(({ runs }) => runs);
  }
}
