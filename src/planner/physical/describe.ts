// One line of EXPLAIN for each operator, in Spark's words.
import type { Column, Expr } from '../logical/expr.js';
import { formatExpr } from '../logical/format-expr.js';
import type { FrameBound, WindowCall } from '../logical/window.js';
import { STRATEGY_NAMES } from './join-selection.js';
import { partitionsIn } from './partition-count.js';
import type { Accumulation, Aggregate, Join, OrderKey, Partitioning, PhysicalPlan, Scan } from './plan.js';
import { pushedFilters } from './remote-filters.js';
import { isSystemValues } from './system-scan.js';

const JOIN_TYPES: Record<Join['type'], string> = {
  inner: 'Inner',
  left: 'LeftOuter',
  full: 'FullOuter',
  semi: 'LeftSemi',
  anti: 'LeftAnti',
  mark: 'Existence',
  single: 'LeftSingle',
};

const ACCUMULATORS = {
  countRows: 'count',
  sumCounts: 'count',
  count: 'count',
  sum: 'sum',
  min: 'min',
  max: 'max',
  first: 'any_value',
};

const list = (items: readonly string[]): string => `[${items.join(', ')}]`;
const names = (columns: readonly Column[]): string[] => columns.map(({ name }) => name);
const exprs = (items: readonly Expr[]): string[] => items.map((expr) => formatExpr(expr));
const labelled = (label: string, items: readonly string[]): string[] =>
  items.length > 0 ? [`${label}: ${list(items)}`] : [];
const filterClause = (filter?: Expr): string => (filter ? ` FILTER (WHERE ${formatExpr(filter)})` : '');

const callText = (fn: string, args: readonly Expr[]): string => `${fn.split('(')[0]}(${exprs(args).join(', ')})`;

const orderKeys = (keys: readonly OrderKey[]): string[] =>
  keys.map(({ column, descending, nullsFirst, grouped }) => {
    if (grouped) return `${column.name} GROUPED`;
    const nulls = nullsFirst === descending ? '' : ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
    return `${column.name} ${descending ? 'DESC' : 'ASC'}${nulls}`;
  });

function describeScan(scan: Scan): string {
  const { tableName, format, cache, output, filters, runtimeFilters, source } = scan;
  const isPartitioned = source !== undefined && source.table.layout.partitionBy.length > 0;
  return [
    `${cache ? 'InMemoryTableScan' : `Scan ${format?.name ?? 'parquet'}`} ${tableName} ${list(names(output))}`,
    ...labelled('filters', exprs(filters)),
    ...labelled('PushedFilters', exprs(pushedFilters(scan))),
    ...labelled('partition filters', exprs(source?.partitionFilters ?? [])),
    ...labelled('dynamic pruning', exprs(source?.dynamicallyPruned ?? [])),
    ...labelled('runtime filters', exprs(runtimeFilters.map(({ expr }) => expr))),
    ...(isPartitioned
      ? [
          `partitions read: ${partitionsIn(source.parts.map(({ file }) => file))} of ${partitionsIn(source.table.files)}`,
        ]
      : []),
  ].join(', ');
}

function describeAggregate({ phase, groups, accumulations, bodies }: Aggregate): string {
  const prefix = phase === 'partial' ? 'partial_' : '';
  const accumulation = ({ accumulator, arg, filter }: Accumulation): string =>
    `${prefix}${ACCUMULATORS[accumulator]}(${arg ? formatExpr(arg) : '*'})${filterClause(filter)}`;
  const calls = bodies.map(({ fn, args, filter }) => callText(fn, args) + filterClause(filter));
  const name = bodies.length > 0 ? 'SortAggregate' : 'HashAggregate';
  return `${name} keys: ${list(names(groups))}, functions: ${list([...accumulations.map(accumulation), ...calls])}`;
}

function describeBound(bound: FrameBound): string {
  if (bound.kind === 'offset') return `${Math.abs(bound.offset)} ${bound.offset < 0 ? 'preceding' : 'following'}`;
  return bound.kind === 'value' ? formatExpr(bound.value) : bound.kind;
}

function describeWindowCall({ fn, args, filter, frame, ignoreNulls }: WindowCall): string {
  const call = callText(typeof fn === 'string' ? fn : fn.aggregate, args) + (ignoreNulls ? ' IGNORE NULLS' : '');
  if (typeof fn === 'string' && !fn.endsWith('_value')) return call;
  const bounds = `${frame.unit} ${describeBound(frame.start)} to ${describeBound(frame.end)}`;
  return `${call}${filterClause(filter)} ${bounds}${frame.exclude ? ` without ${frame.exclude}` : ''}`;
}

function describeJoin({ strategy, type, keys, build, residual, nullAware }: Join): string {
  const hasBuildSide = strategy !== 'sortMerge' && strategy !== 'cartesian';
  return [
    `${STRATEGY_NAMES[strategy]} ${JOIN_TYPES[type]}`,
    ...labelled(
      'keys',
      keys.map(({ left, right, nullSafe }) => `${left.name} ${nullSafe ? '<=>' : '='} ${right.name}`),
    ),
    ...(hasBuildSide ? [build === 'left' ? 'BuildLeft' : 'BuildRight'] : []),
    ...(residual ? [`condition: ${formatExpr(residual)}`] : []),
    ...(nullAware ? ['null-aware'] : []),
  ].join(', ');
}

export function describeExchange(partitioning: Partitioning): string {
  switch (partitioning.kind) {
    case 'broadcast':
      return 'BroadcastExchange';
    case 'single':
      return 'Exchange SinglePartition';
    case 'any':
      return 'Exchange materialized';
    case 'sampled':
      return 'Exchange sampled';
    case 'hash':
      return `Exchange hashpartitioning(${[...names(partitioning.keys), partitioning.count].join(', ')})`;
    case 'range':
      return `Exchange rangepartitioning(${[...orderKeys(partitioning.keys), partitioning.count].join(', ')})`;
    case 'roundRobin':
      return `Exchange RoundRobinPartitioning(${partitioning.count})`;
  }
}

export function describeOperator(plan: PhysicalPlan): string {
  switch (plan.kind) {
    case 'scan':
      return describeScan(plan);
    case 'presampled':
      return `SampleKeys ${list(names(plan.right.output))}`;
    case 'fetch':
      return `FetchRows ${list(names(plan.right.output))}`;
    case 'values':
      if (isSystemValues(plan)) return `LocalTableScan ${plan.relation} ${list(names(plan.output))}`;
      return `LocalTableScan ${plan.rows.length === 0 ? '<empty> ' : ''}${list(names(plan.output))}`;
    case 'range':
      return `Range start: ${plan.start}, step: ${plan.step}, count: ${plan.count}`;
    case 'filter':
      return `Filter ${formatExpr(plan.predicate)}`;
    case 'project': {
      const items = exprs(plan.exprs).map((text, i) =>
        text === plan.output[i].name ? text : `${text} AS ${plan.output[i].name}`,
      );
      return `Project ${list(items)}`;
    }
    case 'expand':
      return `Expand ${list(plan.projections.map((projection) => list(exprs(projection))))}`;
    case 'aggregate':
      return describeAggregate(plan);
    case 'join':
      return describeJoin(plan);
    case 'sort':
      return `Sort ${list(orderKeys(plan.keys))}`;
    case 'topN':
      return `TakeOrdered limit: ${plan.count}, order: ${list(orderKeys(plan.keys))}`;
    case 'limit': {
      const name = { partial: 'LocalLimit', collect: 'CollectLimit', whole: 'GlobalLimit', final: 'GlobalLimit' }[
        plan.phase
      ];
      return `${name} ${plan.count === Infinity ? 'all' : plan.count}${plan.offset > 0 ? `, offset: ${plan.offset}` : ''}`;
    }
    case 'union':
      return 'Union';
    case 'groupLimit':
      return [
        `WindowGroupLimit ${plan.fn}() <= ${plan.count}`,
        ...labelled('partition', names(plan.partitionBy)),
        ...labelled('order', orderKeys(plan.orderBy)),
      ].join(', ');
    case 'window':
      return [
        `Window ${plan.calls.map(describeWindowCall).join(', ')}`,
        ...labelled('partition', names(plan.partitionBy)),
        ...labelled('order', orderKeys(plan.orderBy)),
      ].join(', ');
    case 'generate':
      return [
        `Generate ${list(plan.calls.map(({ fn, args }) => callText(fn, args)))}`,
        ...(plan.ordinality ? ['with ordinality'] : []),
        ...(plan.outer ? ['outer'] : []),
      ].join(', ');
    case 'recursive':
      return `UnionLoop ${plan.distinct ? 'distinct' : 'all'}`;
    case 'workTable':
      return `UnionLoopRef ${list(names(plan.output))}`;
    case 'coalesce':
      return `Coalesce ${plan.count}`;
    case 'write':
      return `WriteFiles ${plan.target.format?.name ?? 'parquet'} ${plan.target.name}`;
    case 'exchange':
      return describeExchange(plan.partitioning);
    case 'stageRead':
      return `${plan.reused ? 'Reused' : ''}${describeExchange(plan.partitioning).replace(/^Broadcast/, plan.reused ? '' : 'Broadcast')}`;
  }
}
