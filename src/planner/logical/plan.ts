import type { ColumnDefinition, StorageFormat, TableLayout, TableSnapshot } from '../../catalog/tables/table.js';
import type { Value } from '../../catalog/types/value.js';
import type { Column, Expr } from './expr.js';
import type { WindowCall } from './window.js';

/** Defines `column`, or passes it on when `expr` is a reference to that same column. */
export interface NamedExpr {
  readonly column: Column;
  readonly expr: Expr;
}

export interface SortKey {
  readonly expr: Expr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface ScanColumn extends Column {
  /** Its place in the table. */
  readonly index: number;
}

/** Filters stay in a `filter` above it; physical planning moves them in. */
export interface Scan {
  readonly kind: 'scan';
  readonly table: TableSnapshot;
  readonly columns: readonly ScanColumn[];
}

/** With no rows it is the empty relation; SELECT without FROM reads one row of no columns. */
export interface Values {
  readonly kind: 'values';
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Value[])[];
}

/** `count` values of int8: start, start + step, ... */
export interface Range {
  readonly kind: 'range';
  readonly column: Column;
  readonly start: bigint;
  readonly step: bigint;
  readonly count: bigint;
  readonly partitions?: number;
}

export interface Filter {
  readonly kind: 'filter';
  readonly input: LogicalPlan;
  readonly predicate: Expr;
}

export interface Project {
  readonly kind: 'project';
  readonly input: LogicalPlan;
  readonly items: readonly NamedExpr[];
}

export interface AggregateCall {
  readonly column: Column;
  /** The id of an aggregate function. */
  readonly fn: string;
  readonly args: readonly Expr[];
  readonly distinct: boolean;
  readonly filter?: Expr;
  readonly orderBy: readonly SortKey[];
}

/** Outputs the groups, then the calls. With no groups it gives one row, even from no input. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: LogicalPlan;
  readonly groups: readonly NamedExpr[];
  readonly calls: readonly AggregateCall[];
}

/** Gives each input row once for every projection: the basis of grouping sets and of several DISTINCT aggregates. */
export interface Expand {
  readonly kind: 'expand';
  readonly input: LogicalPlan;
  readonly columns: readonly Column[];
  readonly projections: readonly (readonly Expr[])[];
}

/**
 * - `semi`, `anti`: the left rows that have, or lack, a match.
 * - `mark`: each left row, and a boolean that says whether it has a match.
 * - `single`: as `left`, but a second match is an error.
 */
export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'mark' | 'single';

export type JoinHint = 'broadcast' | 'merge' | 'shuffleHash' | 'shuffleReplicateNl';

/** Until decorrelation, the right side may refer to columns of the left, as under LATERAL. */
export interface Join {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: LogicalPlan;
  readonly right: LogicalPlan;
  readonly condition: Expr;
  readonly mark?: Column;
  /**
   * For `anti` and `mark` whose whole condition is one `left = right`: follows IN's three-valued logic.
   * A row whose mark would be NULL is dropped by `anti`.
   */
  readonly nullAware?: true;
}

/** Asks that the nearest join above treat this side in a certain way. */
export interface Hint {
  readonly kind: 'hint';
  readonly input: LogicalPlan;
  readonly hint: JoinHint;
}

/** `global` is false for SORT BY, which orders each partition alone. */
export interface Sort {
  readonly kind: 'sort';
  readonly input: LogicalPlan;
  readonly keys: readonly SortKey[];
  readonly global: boolean;
}

export interface Limit {
  readonly kind: 'limit';
  readonly input: LogicalPlan;
  /** Infinity when there is only an offset. */
  readonly count: number;
  readonly offset: number;
}

/** UNION ALL. Inputs match `columns` by position and have exactly their types. */
export interface Union {
  readonly kind: 'union';
  readonly inputs: readonly LogicalPlan[];
  readonly columns: readonly Column[];
}

/** Adds a column for each call to the input's. */
export interface Window {
  readonly kind: 'window';
  readonly input: LogicalPlan;
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly calls: readonly WindowCall[];
}

export interface GenerateCall {
  /** The id of a table function. */
  readonly fn: string;
  readonly args: readonly Expr[];
  readonly columns: readonly Column[];
}

/** Gives each input row beside the first row of every call, then the second, and so on. Calls that end early give NULLs. */
export interface Generate {
  readonly kind: 'generate';
  readonly input: LogicalPlan;
  readonly calls: readonly GenerateCall[];
  /** An int8 that numbers the rows made from each input row, from 1. */
  readonly ordinality?: Column;
  /** An input row for which no call gives a row is kept, beside NULLs. */
  readonly outer: boolean;
}

/**
 * The rows of the anchor, and then those of the step over the rows found last, until it finds none. Both match
 * `columns` as in a union. With `distinct`, a row that has been found before does not count.
 */
export interface Recursive {
  readonly kind: 'recursive';
  readonly key: string;
  readonly inputs: readonly [anchor: LogicalPlan, step: LogicalPlan];
  readonly columns: readonly Column[];
  readonly distinct: boolean;
}

/** The rows found last by the nearest `recursive` above it that has its key. */
export interface WorkTable {
  readonly kind: 'workTable';
  readonly key: string;
  readonly columns: readonly Column[];
}

/** DISTRIBUTE BY and the partitioning hints. `hash` and `rebalance` with no keys deal rows out evenly. */
export interface Repartition {
  readonly kind: 'repartition';
  readonly input: LogicalPlan;
  readonly method: 'hash' | 'range' | 'coalesce' | 'rebalance';
  readonly keys: readonly SortKey[];
  readonly count?: number;
}

/**
 * One use of a result that is computed once. Every use holds its own copy of the input, under its own column ids;
 * copies with one key must keep equal columns and rows.
 */
export interface Shared {
  readonly kind: 'shared';
  readonly input: LogicalPlan;
  readonly key: string;
  /** Inlining would change the answer or go against MATERIALIZED. */
  readonly required: boolean;
}

export interface WriteTarget {
  /** For plans and messages. */
  readonly name: string;
  /** A folder that is this statement's alone. */
  readonly directory: string;
  readonly columns: readonly ColumnDefinition[];
  readonly layout: TableLayout;
  /** Absent for Parquet with the codec that the settings name. */
  readonly format?: StorageFormat;
  /** One task writes every row, in the input's order, to one file, which is made even if there are none. */
  readonly isOneFile?: boolean;
}

/** Writes files. The input matches the target's columns. Outputs a row per file: its path and its rows (int8). */
export interface Write {
  readonly kind: 'write';
  readonly input: LogicalPlan;
  readonly target: WriteTarget;
  readonly columns: readonly Column[];
}

export type LogicalPlan =
  | Scan
  | Values
  | Range
  | Filter
  | Project
  | Aggregate
  | Expand
  | Join
  | Hint
  | Sort
  | Limit
  | Union
  | Window
  | Generate
  | Recursive
  | WorkTable
  | Repartition
  | Shared
  | Write;
