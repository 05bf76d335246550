// What the driver sends with a task, and what comes back.
import type { Environment } from '../../catalog/functions/definition.js';
import type { Settings } from '../../catalog/settings/settings.js';
import type { DataFile, RowGroupSummary } from '../../catalog/tables/table.js';
import type { Value } from '../../catalog/types/value.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import type { BlockFile, Segment } from '../shuffle/block-file.js';

export interface StageSpec {
  /** Under an exchange, the tasks write blocks. Otherwise they stream a result. */
  readonly plan: PhysicalPlan;
  readonly settings: Settings;
  readonly environment: Environment;
  /** The same for every attempt, so that `rand()` repeats itself. */
  readonly seed: number;
}

export interface FileSplit {
  readonly file: Omit<DataFile, 'rowGroups' | 'partitionValues' | 'bucket'>;
  readonly partitionValues: readonly Value[];
  readonly rowGroups: readonly (Pick<RowGroupSummary, 'rows' | 'detail'> & {
    readonly index: number;
    readonly firstRow: number;
    /** If `firstRow` and `rows` are of a range within the row group: the rows that it has before that. */
    readonly skipped?: number;
  })[];
}

export type SplitRowGroup = FileSplit['rowGroups'][number];

/** Several tasks read the same input and deal its rows out in turn, `rows` at a time. */
export interface Stripes {
  readonly rows: number;
  readonly tasks: number;
  readonly turn: number;
}

export interface BlocksInput {
  readonly kind: 'blocks';
  readonly stripes?: Stripes;
  readonly segments: readonly Segment[];
  /** Set when this is all of a stage: names it, so that a slot can keep what it builds from it for its next task. */
  readonly whole?: string;
  /** For a range exchange. */
  readonly samples?: readonly Segment[];
}

export type NodeInput =
  | BlocksInput
  | { readonly kind: 'files'; readonly splits: readonly FileSplit[]; readonly stripes?: Stripes }
  | { readonly kind: 'range'; readonly start: bigint; readonly count: bigint }
  /** For a union or a coalesce: which inputs to run, one after another, and with what. */
  | { readonly kind: 'parts'; readonly parts: readonly { readonly child: number; readonly inputs: TaskInputs }[] };

/** By node. The source of a runtime filter goes by its node's number negated, as it may also be read for a join. */
export type TaskInputs = ReadonlyMap<number, NodeInput>;

export interface TaskSpec {
  /** The task's place in its stage. */
  readonly partition: number;
  readonly inputs: TaskInputs;
}

export interface Metrics {
  rows: number;
  /** With the time of the operators below it in the task. */
  milliseconds: number;
  spilledBytes: number;
  /** By a scan from files, or from an earlier stage. */
  bytesRead: number;
  /** By a scan, before its filters. */
  rowsRead: number;
  rowGroupsRead: number;
  rowGroupsCached: number;
  /** Rows that were let pass, by file and row group, so that reading one twice does not count them twice. */
  malformed?: Map<string, number>;
  /** What a scan read through the slot's cache, by which the driver knows where to send the next. */
  cacheReads?: { readonly key: string; readonly rowGroups: [path: string, index: number][] };
}

export const noMetrics = (): Metrics => ({
  rows: 0,
  milliseconds: 0,
  spilledBytes: 0,
  bytesRead: 0,
  rowsRead: 0,
  rowGroupsRead: 0,
  rowGroupsCached: 0,
});

export interface CacheUsage {
  readonly memoryBytes: number;
  readonly diskBytes: number;
}

export interface TaskResult {
  readonly output?: BlockFile;
  readonly metrics: ReadonlyMap<number, Metrics>;
  /** What the slot now holds of each cached table. */
  readonly cacheUsage: ReadonlyMap<string, CacheUsage>;
}

export interface DropCache {
  readonly dropCache: string;
}
