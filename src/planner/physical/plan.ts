import type { Accumulator } from '../../catalog/functions/definition.js';
import type { DataFile, FileColumnDefinition, StorageFormat, TableSnapshot } from '../../catalog/tables/table.js';
import type { Value } from '../../catalog/types/value.js';
import type { Column, Expr } from '../logical/expr.js';
import type { AggregateCall, GenerateCall, JoinHint, JoinType, WriteTarget } from '../logical/plan.js';
import type { WindowCall } from '../logical/window.js';

/** Generated code checks for NULL only where `nullable` says so. */
export interface Field extends Column {
  readonly nullable: boolean;
}

/** Keys of every kind are plain columns here: a projection below computes them. */
export interface OrderKey {
  readonly column: Column;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** Equal values come together, but maybe in no order. */
  readonly grouped?: boolean;
}

export interface Size {
  readonly rows: number;
  readonly bytes: number;
}

interface Node<Kind extends string> {
  readonly kind: Kind;
  /** Names the operator in task inputs and metrics. It survives re-planning. */
  readonly node: number;
  readonly output: readonly Field[];
  readonly estimate: Size;
}

interface Unary<Kind extends string> extends Node<Kind> {
  readonly input: PhysicalPlan;
}

/** Work that `whole` does at once can be split into `partial` below an exchange and `final` above it. */
export type Phase = 'whole' | 'partial' | 'final';

export interface ScanField extends Field {
  /** Its place in the table. */
  readonly index: number;
  /** Its place among a file's partition values, if it is a partition column. */
  readonly partition?: number;
  /** Its place in the scan's `fileColumns`. A column with neither place is the row's position in its file. */
  readonly stored?: number;
  /** It is the file's path instead. */
  readonly isFilePath?: true;
}

export interface FilePart {
  readonly file: DataFile;
  readonly rowGroups: readonly number[];
}

/** Keeps the rows whose `expr` is among the values of one column of a finished stage. */
export interface RuntimeFilter {
  readonly expr: Expr;
  readonly source: StageRead;
  readonly key: Field;
  /** Of the rows that share a value, it must keep all or none. */
  readonly wholeKeys?: boolean;
}

export interface Scan extends Node<'scan'> {
  readonly tableName: string;
  /** Absent for Parquet with no options. */
  readonly format?: StorageFormat;
  /** All that the files hold, under the names that they have there. */
  readonly fileColumns: readonly FileColumnDefinition[];
  /** What is read: the output, and what only filters need. */
  readonly columns: readonly ScanField[];
  readonly filters: readonly Expr[];
  readonly runtimeFilters: readonly RuntimeFilter[];
  readonly cache?: TableSnapshot['cache'];
  /** Set when a task for each bucket would give rows hashed by these columns. */
  readonly buckets?: { readonly keys: readonly Column[]; readonly count: number };
  /** Stays in the driver. */
  readonly source?: ScanSource;
}

export interface ScanSource {
  readonly table: TableSnapshot;
  /** What pruning has left. */
  readonly parts: readonly FilePart[];
  /** Filters on partition columns alone, which pruning has applied in full. */
  readonly partitionFilters: readonly Expr[];
  readonly dynamicallyPruned: readonly Expr[];
  /** Estimates, by column id. */
  readonly distinct: ReadonlyMap<number, number>;
}

/** Gives the rows of a scan that a stage names by their file's path and their position in it. */
export interface Fetch extends Node<'fetch'> {
  /** It has no filter, and its last column is the position. */
  readonly left: Scan;
  readonly right: PhysicalPlan;
}

/** Gives the rows of `left`, for a range exchange. That picks its bounds from `right`, which samples their keys. */
export interface Presampled extends Node<'presampled'> {
  readonly left: PhysicalPlan;
  readonly right: PhysicalPlan;
}

export interface Values extends Node<'values'> {
  readonly rows: readonly (readonly Value[])[];
}

export interface Range extends Node<'range'> {
  readonly start: bigint;
  readonly step: bigint;
  readonly count: bigint;
  readonly partitions?: number;
}

export interface Filter extends Unary<'filter'> {
  readonly predicate: Expr;
  /** Of the input's rows, as first estimated. */
  readonly share: number;
}

export interface Project extends Unary<'project'> {
  readonly exprs: readonly Expr[];
}

export interface Expand extends Unary<'expand'> {
  readonly projections: readonly (readonly Expr[])[];
}

export interface Accumulation {
  readonly column: Field;
  readonly accumulator: Accumulator | 'sumCounts';
  readonly arg?: Expr;
  readonly filter?: Expr;
}

/** Outputs the groups, the accumulations, and then the calls that run by body. Those need input sorted by group. */
export interface Aggregate extends Unary<'aggregate'> {
  readonly phase: Phase;
  readonly groups: readonly Column[];
  readonly accumulations: readonly Accumulation[];
  readonly bodies: readonly AggregateCall[];
}

export type Side = 'left' | 'right';
export type JoinStrategy = 'broadcastHash' | 'shuffledHash' | 'sortMerge' | 'broadcastNestedLoop' | 'cartesian';

export interface JoinKey {
  readonly left: Column;
  readonly right: Column;
  readonly nullSafe: boolean;
  readonly estimate: { readonly [side in Side]: number };
}

export interface Join extends Node<'join'> {
  readonly type: Exclude<JoinType, 'right'>;
  readonly left: PhysicalPlan;
  readonly right: PhysicalPlan;
  /** Each has an estimate of its distinct values on either side. */
  readonly keys: readonly JoinKey[];
  readonly residual?: Expr;
  readonly mark?: Column;
  readonly nullAware?: true;
  readonly hints: { readonly [side in Side]?: JoinHint };
  readonly strategy: JoinStrategy;
  readonly build: Side;
  /** The streamed side of a broadcast is stored first, so that its keys can filter the side that is built. */
  readonly probeLeads?: true;
  /** The first estimates of its rows and of its sides', by which measured sizes revise the estimate. */
  readonly planned: { readonly [part in Side | 'rows']: number };
  /** The strategy of the first plan, once adaptive execution has changed it. */
  readonly switchedFrom?: JoinStrategy;
  /** Large partitions are split, so the output is no longer grouped by key. */
  readonly skewed?: true;
  /** It runs in each iteration of a recursion, which fixes its strategy. */
  readonly inLoop?: true;
}

/** An `enforced` node is there only for its parent's sake. Re-planning takes it out, and puts it back if need be. */
export interface Sort extends Unary<'sort'> {
  readonly keys: readonly OrderKey[];
  readonly global: boolean;
  readonly enforced: boolean;
}

export interface TopN extends Unary<'topN'> {
  readonly phase: Phase;
  readonly keys: readonly OrderKey[];
  readonly count: number;
}

/** In the `collect` phase it is the root, and the driver cuts the stream of results. */
export interface Limit extends Unary<'limit'> {
  readonly phase: Phase | 'collect';
  readonly count: number;
  readonly offset: number;
}

export interface Union extends Node<'union'> {
  readonly inputs: readonly PhysicalPlan[];
}

/** Drops rows whose place in their group is sure to be past `count`. It may let any of them pass. */
export interface GroupLimit extends Unary<'groupLimit'> {
  readonly partitionBy: readonly Column[];
  readonly orderBy: readonly OrderKey[];
  readonly fn: 'row_number' | 'rank' | 'dense_rank';
  readonly count: number;
}

/** Outputs some of the input's columns, and then those of the calls. */
export interface Window extends Unary<'window'> {
  readonly partitionBy: readonly Column[];
  readonly orderBy: readonly OrderKey[];
  readonly calls: readonly WindowCall[];
}

/** Outputs some of the input's columns, then all those of the calls, and then the ordinality. */
export interface Generate extends Unary<'generate'> {
  readonly calls: readonly GenerateCall[];
  readonly ordinality?: Column;
  readonly outer: boolean;
}

/** Runs in one task, which opens the step again for each iteration. */
export interface Recursive extends Node<'recursive'> {
  readonly inputs: readonly [anchor: PhysicalPlan, step: PhysicalPlan];
  readonly distinct: boolean;
}

export interface WorkTable extends Node<'workTable'> {
  /** The node of its `recursive`. */
  readonly loop: number;
}

/** Runs its input's tasks as at most `count` tasks, with no shuffle. */
export interface Coalesce extends Unary<'coalesce'> {
  readonly count: number;
}

export interface Write extends Unary<'write'> {
  readonly target: WriteTarget;
}

/** How keys are dealt to partitions. Rows of two sides meet only if both agree. */
export interface Hashing {
  readonly count: number;
  /** Spark's is that of buckets and of DISTRIBUTE BY. The engine's own is faster. */
  readonly hash: 'spark' | 'own';
}

export type Partitioning =
  /** These three write one partition. It is read by every task, in pieces of any size, or by one task. */
  | { readonly kind: 'broadcast' | 'any' }
  /** Its reader takes the writers in turn, which keeps the `order` of a global sort. */
  | { readonly kind: 'single'; readonly order?: readonly OrderKey[] }
  /** The step before `range`: partition 0 has every row, and partition 1 a sample from which to pick bounds. */
  | { readonly kind: 'sampled' }
  | { readonly kind: 'range'; readonly keys: readonly OrderKey[]; readonly count: number }
  | ({ readonly kind: 'hash'; readonly keys: readonly Column[] } & Hashing)
  | { readonly kind: 'roundRobin'; readonly count: number };

/** What adaptive execution may do to the partitions: nothing, merge small ones, or also split large ones. */
export type Resizing = 'none' | 'coalesce' | 'rebalance';

export interface Exchange extends Unary<'exchange'> {
  readonly partitioning: Partitioning;
  readonly resizing: Resizing;
  readonly enforced: boolean;
  /** Exchanges with one key run once. */
  readonly sharedKey?: string;
  /** The real input, while this waits for another exchange with its key. */
  readonly inputSetAside?: PhysicalPlan;
}

/** Stands where an exchange stood, once its stage has started. */
export interface StageRead extends Node<'stageRead'> {
  readonly stage: number;
  readonly partitioning: Partitioning;
  readonly resizing: Resizing;
  /** The stage was started for another exchange. */
  readonly reused: boolean;
  /** The stage has finished, and `estimate` is its true size. */
  readonly measured: boolean;
  /** One task reads all of it. */
  readonly gathered?: true;
}

export type PhysicalPlan =
  | Scan
  | Fetch
  | Presampled
  | Values
  | Range
  | Filter
  | Project
  | Expand
  | Aggregate
  | Join
  | Sort
  | TopN
  | Limit
  | Union
  | GroupLimit
  | Window
  | Generate
  | Recursive
  | WorkTable
  | Coalesce
  | Write
  | Exchange
  | StageRead;
