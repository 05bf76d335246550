import { storageOf, widthOf } from '../../catalog/types/storage.js';
import type { Column, Expr } from '../logical/expr.js';
import { memoize } from '../logical/memoize.js';
import type { Aggregate, Join, LogicalPlan, Range, Scan, Values } from '../logical/plan.js';
import { outputIds } from '../logical/scope.js';
import { outputOf } from '../logical/tree.js';
import { methodOf } from './analysis/accumulators.js';
import { splitCondition } from './analysis/comparisons.js';
import {
  type ColumnEstimate,
  type ColumnEstimates,
  equated,
  type EstimatedPair,
  estimateExpr,
  fromSummary,
  keySelectivity,
  type Source,
  unknownColumn,
  valuesJoined,
  withinRows,
} from './statistics/column-estimate.js';
import { applyFilter, residueShare } from './statistics/selectivity.js';

export interface Estimate {
  readonly rows: number;
  distinct(columnId: number): number;
  readonly column: ColumnEstimates;
}

const GUESSED_TEXT_LENGTH = 20;
const GUESSED_ROWS = 100;
const GUESSED_ROWS_PER_CALL = 5;
const GUESSED_ITERATIONS = 10;
/** An anti join that seems to remove everything is there because it does not. */
const LEAST_UNMATCHED_SHARE = 0.1;
const MAX_ROWS = 1e30;

/** Columns are worked out only when asked for. */
function estimated(count: number, derive: (columnId: number) => ColumnEstimate | undefined): Estimate {
  const rows = count > 0 ? Math.min(Math.max(1, count), MAX_ROWS) : 0;
  const known = new Map<number, ColumnEstimate>();
  const column: ColumnEstimates = (id) => {
    let found = known.get(id);
    if (!found) known.set(id, (found = withinRows(derive(id) ?? unknownColumn(rows), rows)));
    return found;
  };
  return { rows, column, distinct: (id) => column(id).distinct };
}

function estimateScan({ table: { statistics }, columns }: Scan): Estimate {
  const source = { rows: statistics.rows };
  return estimated(source.rows, (id) => {
    const column = columns.find((candidate) => candidate.id === id);
    return column && fromSummary(statistics.columns[column.index] ?? {}, column.type, source);
  });
}

function estimateValues({ columns, rows }: Values): Estimate {
  const source = { rows: rows.length };
  return estimated(rows.length, (id) => {
    const index = columns.findIndex((column) => column.id === id);
    if (index < 0) return undefined;
    const distinct = new Set(rows.map((row) => row[index])).size;
    // Listed values are picked from some larger whole, which the other side of a join knows better.
    return { ...fromSummary({ distinct }, columns[index].type, source), domain: MAX_ROWS };
  });
}

function estimateRange({ column, start, step, count }: Range): Estimate {
  const rows = Number(count);
  const end = start + step * (count - 1n);
  const summary = { min: step > 0 ? start : end, max: step > 0 ? end : start, nulls: 0, distinct: rows };
  const only = fromSummary(summary, column.type, { rows });
  return estimated(rows, () => only);
}

/** How many different combinations the expressions take. Those of one table take no more than it has rows. */
export function countGroups(keys: readonly Expr[], input: Estimate): number {
  const bySource = new Map<Source, number>();
  for (const key of keys) {
    const { source, distinct } = estimateExpr(key, input.column);
    bySource.set(source, Math.min((bySource.get(source) ?? 1) * distinct, Math.max(source.rows, distinct)));
  }
  return Math.min(
    input.rows,
    [...bySource.values()].reduce((product, count) => product * count, 1),
  );
}

function estimateAggregate({ input, groups, calls }: Aggregate): Estimate {
  const below = estimate(input);
  const keys = groups.map(({ expr }) => expr);
  return estimated(keys.length === 0 ? 1 : countGroups(keys, below), (id) => {
    const group = groups.find(({ column }) => column.id === id);
    const picked = calls.find((call) => call.column.id === id && ['min', 'max', 'first'].includes(methodOf(call)));
    const source = group?.expr ?? picked?.args[0];
    return source && estimateExpr(source, below.column);
  });
}

function estimateJoin(join: Join): Estimate {
  const left = estimate(join.left);
  const right = estimate(join.right);
  const { keys, residue } = splitCondition(join);
  const pairs = keys.map((key): EstimatedPair => [
    estimateExpr(key.left, left.column),
    estimateExpr(key.right, right.column),
  ]);
  const either: ColumnEstimates = (id) => (outputIds(join.right).has(id) ? right : left).column(id);
  const matched: ColumnEstimates = (id) => {
    const index = keys.findIndex((key) => [key.left, key.right].some((is) => is.kind === 'column' && is.id === id));
    return index < 0 ? either(id) : equated(either(id), pairs[index]);
  };
  const matchesPerRow = residue.reduce(
    (kept, test) => kept * residueShare(test, either),
    right.rows * keySelectivity(pairs),
  );
  const keysFound = pairs.reduce((share, pair) => share * Math.min(1, pair[1].distinct / valuesJoined(pair)), 1);
  const matchedShare = Math.min(keysFound, matchesPerRow);
  const inner = left.rows * matchesPerRow;
  const unmatchedShare = Math.max(1 - matchedShare, LEAST_UNMATCHED_SHARE);
  const padded: ColumnEstimates = (id) =>
    join.type === 'full' || outputIds(join.right).has(id) ? { ...either(id), nullShare: unmatchedShare } : either(id);
  switch (join.type) {
    case 'inner':
      return estimated(inner, matched);
    case 'left':
      return estimated(Math.max(inner, left.rows), padded);
    case 'right':
      return estimated(Math.max(inner, right.rows), either);
    case 'full':
      return estimated(Math.max(inner, left.rows, right.rows), padded);
    case 'semi':
      return estimated(left.rows * matchedShare, matched);
    case 'anti':
      return estimated(left.rows * unmatchedShare, either);
    case 'mark':
    case 'single':
      return estimated(left.rows, (id) => (id === join.mark?.id ? undefined : either(id)));
  }
}

/** One column made of several, as in a union. */
function stacked(parts: readonly ColumnEstimate[], rows: number): ColumnEstimate {
  const widest = parts.reduce((a, b) => (b.distinct > a.distinct ? b : a));
  return {
    ...widest,
    distinct: Math.max(widest.distinct, parts.length),
    min: undefined,
    max: undefined,
    source: { rows },
  };
}

function derive(plan: LogicalPlan): Estimate {
  switch (plan.kind) {
    case 'scan':
      return estimateScan(plan);
    case 'values':
      return estimateValues(plan);
    case 'range':
      return estimateRange(plan);
    case 'aggregate':
      return estimateAggregate(plan);
    case 'join':
      return estimateJoin(plan);
    case 'filter': {
      const input = estimate(plan.input);
      const { share, columns } = applyFilter(plan.predicate, input.column);
      return estimated(input.rows * share, columns);
    }
    case 'project': {
      const input = estimate(plan.input);
      return estimated(input.rows, (id) => {
        const item = plan.items.find(({ column }) => column.id === id);
        return item && estimateExpr(item.expr, input.column);
      });
    }
    case 'expand': {
      const input = estimate(plan.input);
      const rows = input.rows * plan.projections.length;
      return estimated(rows, (id) => {
        const index = plan.columns.findIndex((column) => column.id === id);
        if (index < 0) return undefined;
        const parts = plan.projections.map((exprs) => estimateExpr(exprs[index], input.column));
        return stacked(parts, rows);
      });
    }
    case 'union': {
      const rows = plan.inputs.reduce((sum, input) => sum + estimate(input).rows, 0);
      return estimated(rows, (id) => {
        const index = plan.columns.findIndex((column) => column.id === id);
        if (index < 0) return undefined;
        const parts = plan.inputs.map((input) => estimate(input).column(outputOf(input)[index].id));
        return stacked(parts, rows);
      });
    }
    case 'limit': {
      const input = estimate(plan.input);
      return estimated(Math.min(plan.count, Math.max(1, input.rows - plan.offset)), input.column);
    }
    case 'window': {
      const input = estimate(plan.input);
      const max = Math.ceil(input.rows / Math.max(1, countGroups(plan.partitionBy, input)));
      return estimated(input.rows, (id) => {
        const call = plan.calls.find(({ column }) => column.id === id);
        if (!call) return input.column(id);
        const isPlace = call.fn === 'row_number' || call.fn === 'rank' || call.fn === 'dense_rank';
        return isPlace ? fromSummary({ min: 1, max, nulls: 0 }, call.column.type, { rows: input.rows }) : undefined;
      });
    }
    case 'generate': {
      const input = estimate(plan.input);
      const rows = Math.max(input.rows * GUESSED_ROWS_PER_CALL, GUESSED_ROWS);
      return estimated(rows, (id) => (outputIds(plan.input).has(id) ? input.column(id) : undefined));
    }
    case 'recursive': {
      const [anchor, step] = plan.inputs.map(estimate);
      return estimated(anchor.rows + GUESSED_ITERATIONS * step.rows, () => undefined);
    }
    case 'workTable':
      return estimated(GUESSED_ROWS, () => undefined);
    case 'write':
      return estimated(1, () => undefined);
    case 'hint':
    case 'sort':
    case 'repartition':
    case 'shared':
      return estimate(plan.input);
  }
}

/** For costing only: nothing that an answer depends on may come from here. */
export const estimate: (plan: LogicalPlan) => Estimate = memoize(derive);

/** The mean bytes that some of a plan's columns take in one row of a batch. */
export function rowBytes(plan: LogicalPlan, columns: readonly Column[] = outputOf(plan)): number {
  const textBytes = ({ id, type }: Column): number =>
    storageOf(type) === 'slice' ? (estimate(plan).column(id).meanLength ?? GUESSED_TEXT_LENGTH) : 0;
  return columns.reduce((bytes, column) => bytes + widthOf(column.type) + textBytes(column), 0);
}
