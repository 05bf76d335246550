import type { FuncCall, GroupingFunc } from 'libpg-query';
import { functionId } from '../../../catalog/functions/definition.js';
import { aggregateById, aggregatesNamed } from '../../../catalog/functions/registry.js';
import { INT4, TEXT } from '../../../catalog/types/type.js';
import {
  and,
  cast,
  type Column,
  type Expr,
  isNull,
  literal,
  newColumn,
  not,
  ref,
  sameExpr,
  TRUE,
} from '../../logical/expr.js';
import type { AggregateCall } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { columnsNeededBy, hasSubquery } from '../../logical/scope.js';
import { markerOf } from '../../parser/markers.js';
import { callKey } from '../../rules/analysis/expr-key.js';
import type { Binding } from '../binding.js';
import { type Clause, type Level, type Scope, scopesAround } from '../scope.js';
import { sparkAggregate, sparkAggregateType } from '../spark/aggregates.js';
import { takesSparkMeaning } from '../spark/calls.js';
import { fieldsOf } from '../syntax.js';
import { lowerAggregate } from './aggregate-lowering.js';
import { applyOverload } from './arguments.js';
import { chooseOverload } from './calls.js';
import { orText } from './coerce.js';
import { checkComparable } from './comparisons.js';
import { bindCondition, bindExpr } from './expression.js';
import { computeOnce, copyExpr } from './operands.js';
import { isOrderedSetCall, resolveOrderedSetCall, withDirectArguments } from './ordered-sets.js';
import { bindSortKeys } from './sort-keys.js';

const AFTER_GROUPING: readonly Clause[] = ['SELECT', 'HAVING', 'ORDER BY', 'DISTINCT ON', 'window definitions'];
/** The result of GROUPING has a bit for each. */
const MAX_GROUPING_ARGUMENTS = 31;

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

/** An aggregate call that has no column yet. */
export type TypedCall = Omit<AggregateCall, 'column'> & Pick<Column, 'name' | 'type'>;

/** Equal calls share a column. */
function gather(level: Level, call: TypedCall): Column {
  const { name, type, fn, args, distinct, orderBy, filter } = call;
  const fresh = newColumn(name, type);
  const key = isRepeatable(call) ? callKey(call) : `#${fresh.id}`;
  const equal = level.aggregateColumns.get(key);
  if (equal) return equal;
  level.aggregateColumns.set(key, fresh);
  level.aggregates.push({ column: fresh, fn, args, distinct, orderBy, filter });
  return fresh;
}

export const isRepeatable = (call: Omit<AggregateCall, 'column'>): boolean =>
  !inputsOf(call).some((input) => hasSubquery(input) || isVolatile(input));

/** Spark's IGNORE NULLS is a filter on the first argument. */
function bindInputs(node: FuncCall, scope: Scope): { written: Expr[]; filter?: Expr } {
  const [first, ...rest] = node.args ?? [];
  const skipped = markerOf(first) === 'ignore_nulls' ? fieldsOf(first, 'FuncCall')?.args?.[0] : undefined;
  const present = skipped && computeOnce(scope, orText(scope.binding, bindExpr(skipped, scope)));
  const written = (present ? rest : (node.args ?? [])).map((arg) => bindExpr(arg, scope));
  const filter = node.agg_filter && bindCondition(node.agg_filter, { ...scope, clause: 'FILTER' }, 'FILTER');
  if (!present) return { written, filter };
  const isPresent = not(isNull(copyExpr(present, scope.binding)));
  return { written: [present, ...written], filter: and([filter ?? TRUE, isPresent]) };
}

function isExtreme({ fn }: TypedCall): boolean {
  const { computed } = aggregateById(fn);
  return computed.by === 'accumulator' && ['min', 'max'].includes(computed.accumulator);
}

function checkComparisons(binding: Binding, call: TypedCall): void {
  if (call.distinct) for (const arg of call.args) checkComparable(binding, arg, 'equality');
  for (const expr of [...(isExtreme(call) ? call.args : []), ...call.orderBy.map((key) => key.expr)]) {
    checkComparable(binding, expr, 'ordering');
  }
}

function resolvePlainCall(node: FuncCall, name: string, given: readonly Expr[], scope: Scope) {
  const { binding } = scope;
  const fn = chooseOverload(binding, aggregatesNamed(name), given, node);
  if (given.length === 0 && !node.agg_star) {
    throw binding.error('42809', `${name}(*) must be used to call a parameterless aggregate function`, node.location);
  }
  if (fn.withinGroup === 'required') {
    throw binding.error('42809', `WITHIN GROUP is required for ordered-set aggregate ${name}`, node.location);
  }
  if (node.agg_within_group && fn.withinGroup !== 'order') {
    const message = `${name} is not an ordered-set aggregate, so it cannot have WITHIN GROUP`;
    throw binding.error('42809', message, node.location);
  }
  const { args, type } = binding.at(node.location, () => applyOverload(binding, fn, given));
  const orderBy = bindSortKeys(node.agg_order, scope).map((key) => {
    if (!node.agg_distinct) return key;
    const expr = args.find((arg, i) => sameExpr(arg, key.expr) || sameExpr(given[i], key.expr));
    if (expr) return { ...key, expr };
    const message = 'in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list';
    throw binding.error('42P10', message, key.expr);
  });
  return { fn, args, type, orderBy };
}

/** Chooses the function and binds its inputs, for a group or a window. */
export function resolveAggregate(node: FuncCall, called: string, scope: Scope): TypedCall {
  const { written: given, filter } = bindInputs(node, scope);
  const [name, written] = takesSparkMeaning(node, scope.binding)
    ? sparkAggregate(node, called, given, scope.binding)
    : [called, given];
  const { fn, args, type, orderBy } = (isOrderedSetCall(node, name) ? resolveOrderedSetCall : resolvePlainCall)(
    node,
    name,
    written,
    scope,
  );
  const call = { name, fn: functionId(fn), args, type, orderBy, distinct: node.agg_distinct === true, filter };
  checkComparisons(scope.binding, call);
  return call;
}

export function bindAggregate(node: FuncCall, name: string, scope: Scope): Expr {
  const { binding } = scope;
  const call = resolveAggregate(node, name, scope);
  const level = owningLevel(scope, inputsOf(call), 'aggregate functions', node.location);
  const place = (part: TypedCall): Expr => orWhenEmpty(part, binding.locate(ref(gather(level, part)), node.location));
  const value = lowerAggregate(binding, call, { inWindow: false, place });
  return inResultType(
    isOrderedSetCall(node, name) ? withDirectArguments(binding, call, value) : value,
    call,
    node,
    binding,
  );
}

export function inResultType(value: Expr, call: TypedCall, node: FuncCall, binding: Binding): Expr {
  // PostgreSQL's min and max take a varchar as text.
  if (call.type.kind === 'varchar' && isExtreme(call)) return cast(value, TEXT);
  return takesSparkMeaning(node, binding) ? cast(value, sparkAggregateType(call) ?? value.type) : value;
}

/** Rules that pad a missing group with NULLs, as decorrelation does, know only of counts that they are 0. */
function orWhenEmpty({ fn, type }: TypedCall, value: Expr): Expr {
  const { computed } = aggregateById(fn);
  if (computed.by !== 'body' || computed.whenEmpty === undefined) return value;
  return { kind: 'coalesce', type, args: [value, literal(computed.whenEmpty, type)] };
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
