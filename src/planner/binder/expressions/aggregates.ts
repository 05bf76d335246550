import type { FuncCall, GroupingFunc, Node, SortBy } from 'libpg-query';
import { functionId } from '../../../catalog/functions/definition.js';
import { aggregatesNamed } from '../../../catalog/functions/registry.js';
import { INT4, TEXT } from '../../../catalog/types/type.js';
import { cast, type Column, type Expr, fingerprint, newColumn, ref, sameExpr } from '../../logical/expr.js';
import type { AggregateCall, SortKey } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { columnsNeededBy, hasSubquery } from '../../logical/scope.js';
import type { Binding } from '../binding.js';
import { type Clause, type Level, type Scope, scopesAround } from '../scope.js';
import { listOf } from '../syntax.js';
import { chooseOverload } from './calls.js';
import { orText } from './coerce.js';
import { bindCondition, bindExpr } from './expression.js';
import { applyOverload } from './overloads.js';

const AFTER_GROUPING: readonly Clause[] = ['SELECT', 'HAVING', 'ORDER BY', 'DISTINCT ON', 'window definitions'];
/** The result of GROUPING has a bit for each. */
const MAX_GROUPING_ARGUMENTS = 31;

export function sortKeyOf(binding: Binding, { sortby_dir, sortby_nulls, location }: SortBy, expr: Expr): SortKey {
  if (sortby_dir === 'SORTBY_USING') throw binding.refusal('ORDER BY ... USING', location);
  const descending = sortby_dir === 'SORTBY_DESC';
  const nullsFirst = sortby_nulls === 'SORTBY_NULLS_DEFAULT' ? descending : sortby_nulls === 'SORTBY_NULLS_FIRST';
  return { expr, descending, nullsFirst };
}

/** An ORDER BY inside a call, where numbers and output names have no special meaning. */
export function bindSortKeys(nodes: readonly Node[] | undefined, scope: Scope): SortKey[] {
  const { binding } = scope;
  return listOf(nodes, 'SortBy').map((by) => sortKeyOf(binding, by, orText(binding, bindExpr(by.node as Node, scope))));
}

export const inputsOf = ({ args, filter, orderBy }: Omit<AggregateCall, 'column'>): Expr[] => [
  ...args,
  ...(filter ? [filter] : []),
  ...orderBy.map(({ expr }) => expr),
];

/** A call belongs to the innermost query whose columns it reads, which need not be the one it is written in. */
function owningLevel(scope: Scope, inputs: readonly Expr[], what: string, location: number | undefined): Level {
  const { binding } = scope;
  const columns = inputs.flatMap(columnsNeededBy);
  const { level, clause } = scopesAround(scope).find((each) => columns.some(({ id }) => each.level.owns(id))) ?? scope;
  const nested = columns.find(({ id }) => level.isAggregate(id));
  if (nested) throw binding.error('42803', 'aggregate function calls cannot be nested', nested);
  const window = columns.find(({ id }) => level.isWindow(id));
  if (window) throw binding.error('42803', 'aggregate function calls cannot contain window function calls', window);
  if (!AFTER_GROUPING.includes(clause)) throw binding.error('42803', `${what} are not allowed in ${clause}`, location);
  return level;
}

/** Equal calls share a column. */
function gather(level: Level, call: Omit<AggregateCall, 'column'>, fresh: Column): Column {
  const isRepeatable = !inputsOf(call).some((input) => hasSubquery(input) || isVolatile(input));
  const key = isRepeatable ? fingerprint(call) : `#${fresh.id}`;
  const equal = level.aggregateColumns.get(key);
  if (equal) return equal;
  level.aggregateColumns.set(key, fresh);
  level.aggregates.push({ column: fresh, ...call });
  return fresh;
}

export function bindAggregate(node: FuncCall, name: string, scope: Scope): Expr {
  const { binding } = scope;
  const given = (node.args ?? []).map((arg) => bindExpr(arg, scope));
  const filter = node.agg_filter && bindCondition(node.agg_filter, { ...scope, clause: 'FILTER' }, 'FILTER');
  const fn = chooseOverload(binding, aggregatesNamed(name), given, node);
  if (given.length === 0 && !node.agg_star) {
    throw binding.error('42809', `${name}(*) must be used to call a parameterless aggregate function`, node.location);
  }
  const { args, type } = binding.at(node.location, () => applyOverload(binding, fn, given));
  const distinct = node.agg_distinct === true;
  const orderBy = bindSortKeys(node.agg_order, scope).map((key) => {
    if (!distinct) return key;
    const expr = args.find((arg, i) => sameExpr(arg, key.expr) || sameExpr(given[i], key.expr));
    if (expr) return { ...key, expr };
    const message = 'in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list';
    throw binding.error('42P10', message, key.expr);
  });

  const call = { fn: functionId(fn), args, distinct, ...(filter && { filter }), orderBy };
  const level = owningLevel(scope, inputsOf(call), 'aggregate functions', node.location);
  const column = gather(level, call, newColumn(name, type));
  const result = binding.locate(ref(column), node.location);
  // PostgreSQL's min and max take a varchar as text.
  return type.kind === 'varchar' ? cast(result, TEXT) : result;
}

export function bindGrouping({ args: nodes = [], location }: GroupingFunc, scope: Scope): Expr {
  if (nodes.length > MAX_GROUPING_ARGUMENTS) {
    throw scope.binding.error(
      '54023',
      `GROUPING must have fewer than ${MAX_GROUPING_ARGUMENTS + 1} arguments`,
      location,
    );
  }
  const args = nodes.map((node) => bindExpr(node, scope));
  const column = newColumn('grouping', INT4);
  owningLevel(scope, args, 'grouping operations', location).groupings.push({ column, args });
  return ref(column);
}
