import type { ColumnSummary } from '../../../catalog/tables/table.js';
import { isInteger, type SqlType } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { argsOf, type Expr } from '../../logical/expr.js';

/** Where rows come from: one scan, or one node that makes new values. Compared by identity. */
export interface Source {
  readonly rows: number;
}

export interface ColumnEstimate {
  readonly distinct: number;
  /** How many values it is drawn from. Unlike `distinct`, filters on other columns leave this alone. */
  readonly domain: number;
  /** `distinct` is little more than the count of rows, and may be far too high. */
  readonly guessed: boolean;
  readonly nullShare: number;
  readonly min?: number;
  readonly max?: number;
  readonly meanLength?: number;
  readonly source: Source;
}

export type ColumnEstimates = (columnId: number) => ColumnEstimate;

const GUESSED_NULL_SHARE = 0.02;
/** A range with at least this many rows for each value is taken to be filled. */
const DENSE_ROWS_PER_VALUE = 2;
/** Counts merged from row groups run low, so a range up to this many times the count is the better domain. */
const MAX_UNDERCOUNT = 16;

/** A value's place on a line, in the units of its type, if it has one. */
export function positionOf(value: Value | undefined): number | undefined {
  const position = typeof value === 'number' || typeof value === 'bigint' ? Number(value) : NaN;
  return Number.isFinite(position) ? position : undefined;
}

/** Neighbouring values are one apart. For numerics that is in unscaled units. */
export const isDiscrete = (type: SqlType): boolean =>
  isInteger(type) || type.kind === 'date' || type.kind === 'numeric';

export function fromSummary(summary: ColumnSummary, type: SqlType, source: Source): ColumnEstimate {
  const min = positionOf(summary.min);
  const max = positionOf(summary.max);
  const range = isDiscrete(type) && min !== undefined && max !== undefined ? max - min + 1 : Infinity;
  const possible = type.kind === 'boolean' ? 2 : range;
  const distinct = Math.max(1, Math.min(summary.distinct ?? Infinity, possible, source.rows));
  return {
    distinct,
    domain: possible <= distinct * MAX_UNDERCOUNT ? Math.max(distinct, Math.min(possible, source.rows)) : distinct,
    guessed: summary.distinct === undefined && possible * DENSE_ROWS_PER_VALUE > source.rows,
    nullShare:
      summary.nulls === undefined
        ? (summary.nullShare ?? GUESSED_NULL_SHARE)
        : summary.nulls / Math.max(1, source.rows),
    min,
    max,
    meanLength: summary.meanLength,
    source,
  };
}

export const unknownColumn = (rows: number): ColumnEstimate => ({
  distinct: Math.max(1, rows),
  domain: Math.max(1, rows),
  guessed: true,
  nullShare: GUESSED_NULL_SHARE,
  min: undefined,
  max: undefined,
  meanLength: undefined,
  source: { rows },
});

export const withinRows = (column: ColumnEstimate, rows: number): ColumnEstimate =>
  column.distinct <= rows ? column : { ...column, distinct: Math.max(1, rows) };

/** A computed value varies no more than what it is computed from. */
export function estimateExpr(expr: Expr, columns: ColumnEstimates): ColumnEstimate {
  if (expr.kind === 'column') return columns(expr.id);
  if (expr.kind === 'literal') {
    const meanLength = typeof expr.value === 'string' ? expr.value.length : undefined;
    return { ...unknownColumn(1), guessed: false, nullShare: Number(expr.value === null), meanLength };
  }
  const args = argsOf(expr).map((arg) => estimateExpr(arg, columns));
  if (args.length === 0) return unknownColumn(Number.MAX_SAFE_INTEGER);
  const widest = args.reduce((a, b) => (b.distinct > a.distinct ? b : a));
  if (expr.kind === 'cast') {
    return isInteger(expr.type) && isInteger(expr.args[0].type)
      ? widest
      : { ...widest, min: undefined, max: undefined };
  }
  const distinct = expr.type.kind === 'boolean' ? 2 : widest.distinct;
  return { ...widest, distinct, guessed: expr.type.kind !== 'boolean', min: undefined, max: undefined };
}

/** A column once a join has made it equal to others, in at most so many rows. The join search calls this most. */
export function equated(own: ColumnEstimate, others: readonly ColumnEstimate[], rows = Infinity): ColumnEstimate {
  let { distinct, domain, guessed } = own;
  for (const other of others) {
    distinct = Math.min(distinct, other.distinct, rows);
    domain = Math.min(domain, other.domain);
    guessed &&= other.guessed;
  }
  const { min, max, meanLength, source } = own;
  return { distinct, domain, guessed, nullShare: 0, min, max, meanLength, source };
}

export type EstimatedPair = readonly [ColumnEstimate, ColumnEstimate];

/** A guess is believed only of the smaller table, as a likely key. */
const believed = (own: ColumnEstimate, other: ColumnEstimate): number =>
  !own.guessed || own.source.rows <= other.source.rows ? own.distinct : 1;

/** How many values two joined columns range over. */
export function valuesJoined(pair: EstimatedPair): number {
  const { 0: a, 1: b } = pair;
  return Math.max(Math.min(a.domain, b.domain), believed(a, b), believed(b, a));
}

/**
 * The share of pairs of rows whose keys are all equal. Columns that link the same two tables are seldom independent:
 * together they are no more distinct than the smaller table, unless one of them alone is.
 */
export function keySelectivity(pairs: readonly EstimatedPair[]): number {
  if (pairs.length === 1) return 1 / valuesJoined(pairs[0]);
  let selectivity = 1;
  for (const [index, [left, right]] of pairs.entries()) {
    const linksTheSame = ([a, b]: EstimatedPair): boolean => a.source === left.source && b.source === right.source;
    if (pairs.findIndex(linksTheSame) < index) continue;
    const counts = pairs.filter(linksTheSame).map(valuesJoined);
    const combined = counts.reduce((product, count) => product * count);
    selectivity /= Math.max(...counts, Math.min(combined, left.source.rows, right.source.rows));
  }
  return selectivity;
}
