// ORDER BY, DISTINCT, and Spark's DISTRIBUTE BY, SORT BY and CLUSTER BY: the clauses that work on the select list.
import type { Node, SelectStmt, SortBy } from 'libpg-query';
import { INT8 } from '../../../catalog/types/type.js';
import { compare, type Expr, literal, newColumn, ref, sameExpr } from '../../logical/expr.js';
import type { LogicalPlan, SortKey } from '../../logical/plan.js';
import { filter } from '../../logical/tree.js';
import { numberRows } from '../../logical/window.js';
import { type Marker, markerOf } from '../../parser/markers.js';
import type { Binding } from '../binding.js';
import { orText } from '../expressions/coerce.js';
import { checkComparable } from '../expressions/comparisons.js';
import { sortKeyOf } from '../expressions/sort-keys.js';
import { listOf } from '../syntax.js';
import type { SelectList, Target } from './select-list.js';
import { distinctRows } from './set-operations.js';

export type TargetKey = Omit<SortKey, 'expr'> & { readonly target: Target };
export type ColumnOf = (target: Target) => Expr;

interface Ordering {
  readonly sortBy: readonly TargetKey[];
  /** False when each partition is sorted alone. */
  readonly global: boolean;
  readonly distributeBy: readonly TargetKey[];
  /** DISTINCT, or the targets of DISTINCT ON. */
  readonly distinct: boolean | readonly Target[];
}

const SECTION_MARKERS: readonly (Marker | undefined)[] = ['distribute', 'sort', 'cluster'];

export const keysOver = (keys: readonly TargetKey[], columnOf: ColumnOf): SortKey[] =>
  keys.map(({ target, descending, nullsFirst }) => ({ expr: columnOf(target), descending, nullsFirst }));

const hasDirection = ({ sortby_dir, sortby_nulls }: SortBy): boolean =>
  sortby_dir !== 'SORTBY_DEFAULT' || sortby_nulls !== 'SORTBY_NULLS_DEFAULT';

function checkDistinctOn(on: readonly Target[], sortBy: readonly TargetKey[], nodes: Node[], binding: Binding): void {
  const isAmong = (targets: readonly Target[], { expr }: Target): boolean =>
    targets.some((each) => sameExpr(each.expr, expr));
  const sorted = sortBy.map(({ target }) => target);
  const firstOther = sorted.findIndex((target) => !isAmong(on, target));
  const late = firstOther < 0 ? -1 : on.findIndex((target) => !isAmong(sorted.slice(0, firstOther), target));
  if (late < 0) return;
  throw binding.error('42P10', 'SELECT DISTINCT ON expressions must match initial ORDER BY expressions', nodes[late]);
}

export function bindOrdering({ sortClause, distinctClause }: SelectStmt, list: SelectList, binding: Binding): Ordering {
  const sortBy: TargetKey[] = [];
  const distributeBy: TargetKey[] = [];
  let section: Marker | undefined;
  for (const item of listOf(sortClause, 'SortBy')) {
    const node = item.node as Node;
    const marker = markerOf(node);
    if (marker && SECTION_MARKERS.includes(marker)) {
      section = marker;
      continue;
    }
    const distributes = section === 'distribute' || section === 'cluster';
    if (distributes && hasDirection(item)) {
      throw binding.error('42601', `${section?.toUpperCase()} BY takes no sort direction`, node);
    }
    const target = list.include(node, 'ORDER BY');
    const key = { ...sortKeyOf(binding, item, target.expr), target };
    if (distributes) distributeBy.push(key);
    if (section !== 'distribute') sortBy.push(key);
  }

  const ordering = { sortBy, distributeBy, global: section === undefined };
  if (!distinctClause) return { ...ordering, distinct: false };
  // Plain DISTINCT is a list of one empty node.
  if (Object.keys(distinctClause[0]).length > 0) {
    const on = distinctClause.map((node) => list.include(node, 'DISTINCT ON'));
    checkDistinctOn(on, sortBy, distinctClause, binding);
    return { ...ordering, distinct: on };
  }
  if (list.hidden.length > 0) {
    const message = 'for SELECT DISTINCT, ORDER BY expressions must appear in select list';
    throw binding.error('42P10', message, list.hidden[0].syntax);
  }
  for (const target of list.shown) {
    target.expr = orText(binding, target.expr);
    checkComparable(binding, target.expr, 'equality');
  }
  return { ...ordering, distinct: true };
}

export function addDistinct(input: LogicalPlan, { distinct, sortBy }: Ordering, columnOf: ColumnOf): LogicalPlan {
  if (typeof distinct === 'boolean') return distinct ? distinctRows(input) : input;
  const column = newColumn('row_number', INT8);
  const orderBy = keysOver(
    sortBy.filter(({ target }) => !distinct.includes(target)),
    columnOf,
  );
  const numbered = numberRows(input, column, distinct.map(columnOf), orderBy);
  return filter(numbered, [compare('=', ref(column), literal(1n, INT8))]);
}

export function addOrder(
  source: LogicalPlan,
  { sortBy, global, distributeBy }: Ordering,
  columnOf: ColumnOf,
): LogicalPlan {
  const input: LogicalPlan =
    distributeBy.length > 0
      ? { kind: 'repartition', input: source, method: 'hash', keys: keysOver(distributeBy, columnOf) }
      : source;
  return sortBy.length > 0 ? { kind: 'sort', input, keys: keysOver(sortBy, columnOf), global } : input;
}
