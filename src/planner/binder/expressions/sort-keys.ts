import type { Node, SortBy } from 'libpg-query';
import type { Expr } from '../../logical/expr.js';
import type { SortKey } from '../../logical/plan.js';
import type { Binding } from '../binding.js';
import type { Scope } from '../scope.js';
import { listOf } from '../syntax.js';
import { orText } from './coerce.js';
import { bindExpr } from './expression.js';

export function sortKeyOf(binding: Binding, { sortby_dir, sortby_nulls, location }: SortBy, expr: Expr): SortKey {
  if (sortby_dir === 'SORTBY_USING') throw binding.refusal('ORDER BY ... USING', location);
  const descending = sortby_dir === 'SORTBY_DESC';
  const nullsAreLeast = binding.dialect === 'spark';
  const nullsFirst =
    sortby_nulls === 'SORTBY_NULLS_DEFAULT' ? descending !== nullsAreLeast : sortby_nulls === 'SORTBY_NULLS_FIRST';
  return { expr, descending, nullsFirst };
}

/** An ORDER BY inside a call, where numbers and output names have no special meaning. */
export function bindSortKeys(nodes: readonly Node[] | undefined, scope: Scope): SortKey[] {
  const { binding } = scope;
  return listOf(nodes, 'SortBy').map((by) => sortKeyOf(binding, by, orText(binding, bindExpr(by.node as Node, scope))));
}
