// Turns a logical plan into operators, one for one. Join strategies, exchanges and sorts come in later passes.
import type { Environment } from '../../catalog/functions/definition.js';
import type { Settings } from '../../catalog/settings/settings.js';
import { isSystemSnapshot } from '../../catalog/system/relation.js';
import { type Column, columnsIn, conjuncts, type Expr, newColumn } from '../logical/expr.js';
import type * as Logical from '../logical/plan.js';
import { canFail, hasEffect } from '../logical/properties.js';
import { exprsOf, generatedColumns, outputOf, passThrough } from '../logical/tree.js';
import { estimate, rowBytes } from '../rules/estimate.js';
import { createAggregate, createWindow } from './create-grouping.js';
import { createJoin } from './create-join.js';
import { withGroupLimit } from './group-limit.js';
import { withLateColumns } from './late-columns.js';
import { asLoopBody } from './loops.js';
import { narrowSystemScans } from './narrow-system-scans.js';
import { above, canBeNull, exchange, field, newNode, projection } from './nodes.js';
import type { Field, OrderKey, Partitioning, PhysicalPlan, Size, TopN } from './plan.js';
import { presampled } from './presample.js';
import { planScan } from './scan.js';
import { systemValues } from './system-scan.js';

export interface Context {
  readonly settings: Settings;
  readonly environment: Environment;
  /** The node of each `recursive` above, by its key. */
  readonly loops?: ReadonlyMap<string, number>;
}

/** The ids of the columns that the parent reads. A node may give more. */
export type Needed = ReadonlySet<number>;

/** Beyond this, a top-N would hold too much, and a full sort can spill. */
const MAX_TOP_N = 50_000;

export const also = (needed: Iterable<number>, exprs: readonly Expr[]): Needed =>
  new Set([...needed, ...columnsIn(exprs).keys()]);

function sizeOf(plan: Logical.LogicalPlan, needed: Needed): Size {
  const { rows } = estimate(plan);
  const columns = outputOf(plan).filter(({ id }) => needed.has(id));
  return { rows, bytes: rows * Math.max(1, rowBytes(plan, columns)) };
}

export const named = (expr: Expr): Logical.NamedExpr =>
  expr.kind === 'column' ? passThrough(expr) : { column: newColumn('key', expr.type), expr };

/** Plans the input so that it gives the needed columns and the keys, and no others. */
export function withKeys(
  plan: Logical.LogicalPlan,
  needed: Needed,
  keys: readonly Logical.NamedExpr[],
  context: Context,
): PhysicalPlan {
  const exprs = keys.map(({ expr }) => expr);
  const input = create(plan, also(needed, exprs), context);
  const items = new Map(input.output.map((column) => [column.id, passThrough(column)]));
  for (const id of items.keys()) if (!needed.has(id) && !keys.some(({ column }) => column.id === id)) items.delete(id);
  for (const key of keys) items.set(key.column.id, key);
  return projection(input, [...items.values()]);
}

export function withOrder(
  plan: Logical.LogicalPlan,
  needed: Needed,
  order: readonly Logical.SortKey[],
  context: Context,
) {
  const items = order.map(({ expr }) => named(expr));
  const keys = order.map(({ descending, nullsFirst }, i): OrderKey => ({
    column: items[i].column,
    descending,
    nullsFirst,
  }));
  return { input: withKeys(plan, needed, items, context), keys };
}

/** For parents that take columns by position. */
function exactly(plan: Logical.LogicalPlan, context: Context): PhysicalPlan {
  const columns = outputOf(plan);
  return projection(create(plan, new Set(columns.map(({ id }) => id)), context), columns.map(passThrough));
}

function createLimit(plan: Logical.Limit, needed: Needed, estimate: Size, context: Context): PhysicalPlan {
  const { input: below, count, offset } = plan;
  const limit = (input: PhysicalPlan): PhysicalPlan => ({
    ...above(input),
    kind: 'limit',
    phase: 'whole',
    estimate,
    count,
    offset,
  });
  if (below.kind === 'project') {
    return create({ ...below, input: { ...plan, input: below.input } }, needed, context);
  }
  if (below.kind !== 'sort' || !below.global || count + offset > MAX_TOP_N)
    return limit(create(below, needed, context));
  const topOf = (columns: Needed): TopN => {
    const { input, keys } = withOrder(below.input, columns, below.keys, context);
    return { ...above(input), kind: 'topN', phase: 'whole', estimate, keys, count: count + offset };
  };
  const top = withLateColumns(topOf(needed), () => topOf(new Set()));
  return offset > 0 ? limit(top) : top;
}

function createRepartition(plan: Logical.Repartition, needed: Needed, context: Context): PhysicalPlan {
  const { input, keys } = withOrder(plan.input, needed, plan.keys, context);
  const count = plan.count ?? context.settings['spark.sql.shuffle.partitions'];
  if (plan.method === 'coalesce') return { ...above(input), kind: 'coalesce', count };
  const resizing = plan.method === 'rebalance' ? 'rebalance' : plan.count === undefined ? 'coalesce' : 'none';
  const asked = (source: PhysicalPlan, partitioning: Partitioning): PhysicalPlan => ({
    ...exchange(source, partitioning),
    resizing,
    enforced: false,
  });
  if (keys.length === 0) return asked(input, { kind: 'roundRobin', count });
  if (plan.method === 'range') return asked(asked(input, { kind: 'sampled' }), { kind: 'range', keys, count });
  return asked(input, { kind: 'hash', keys: keys.map(({ column }) => column), count, hash: 'spark' });
}

function create(plan: Logical.LogicalPlan, needed: Needed, context: Context): PhysicalPlan {
  const estimate = sizeOf(plan, needed);
  const leaf = () => ({ node: newNode(), estimate });
  const fields = (columns: readonly Column[], nullable: (index: number) => boolean): Field[] =>
    columns.map((column, index) => field(column, nullable(index)));
  switch (plan.kind) {
    case 'scan': {
      if (!isSystemSnapshot(plan.table)) return planScan(plan, [], needed, estimate, context);
      const columns = plan.columns.filter(({ id }) => needed.has(id));
      return systemValues(plan.table, columns, estimate, context.environment);
    }
    case 'values':
      return {
        ...leaf(),
        kind: 'values',
        rows: plan.rows,
        output: fields(plan.columns, (i) => plan.rows.some((row) => row[i] === null)),
      };
    case 'range': {
      const { column, ...range } = plan;
      return { ...leaf(), ...range, output: [field(column, false)] };
    }
    case 'filter': {
      const { predicate } = plan;
      if (plan.input.kind === 'scan' && !isSystemSnapshot(plan.input.table)) {
        return planScan(plan.input, conjuncts(predicate), needed, estimate, context);
      }
      const input = create(plan.input, also(needed, [predicate]), context);
      return {
        ...above(input.kind === 'window' ? withGroupLimit(input, predicate) : input),
        kind: 'filter',
        estimate,
        predicate,
        share: estimate.rows / Math.max(1, input.estimate.rows),
        output: input.output.filter(({ id }) => needed.has(id)),
      };
    }
    case 'project': {
      const items = plan.items.filter(({ column, expr }) => needed.has(column.id) || hasEffect(expr));
      const exprs = items.map(({ expr }) => expr);
      return projection(create(plan.input, also([], exprs), context), items, estimate);
    }
    case 'expand': {
      const { projections } = plan;
      const input = create(plan.input, also([], projections.flat()), context);
      const output = fields(plan.columns, (i) => projections.some((exprs) => canBeNull(exprs[i], input.output)));
      return { ...above(input), kind: 'expand', estimate, output, projections };
    }
    case 'aggregate':
      return createAggregate(plan, estimate, context);
    case 'join':
      return createJoin(plan, needed, estimate, context);
    case 'hint':
      return create(plan.input, needed, context);
    case 'sort': {
      const { input, keys } = withOrder(plan.input, needed, plan.keys, context);
      const planKeysAlone = () => withOrder(plan.input, new Set(), plan.keys, context);
      const source = plan.global ? presampled(input, planKeysAlone, context.settings) : input;
      return { ...above(source), kind: 'sort', keys, global: plan.global, enforced: false };
    }
    case 'limit':
      return createLimit(plan, needed, estimate, context);
    case 'union': {
      const inputs = plan.inputs.map((input) => exactly(input, context));
      return {
        ...leaf(),
        kind: 'union',
        inputs,
        output: fields(plan.columns, (i) => inputs.some(({ output }) => output[i].nullable)),
      };
    }
    case 'window':
      return createWindow(plan, needed, estimate, context);
    case 'generate': {
      const input = create(plan.input, also(needed, exprsOf(plan)), context);
      const output = [
        ...input.output.filter(({ id }) => needed.has(id)),
        ...fields(generatedColumns(plan), () => true),
      ];
      return { ...plan, ...above(input), output, estimate };
    }
    case 'recursive': {
      const { key, distinct } = plan;
      const own = leaf();
      const step = exactly(plan.inputs[1], { ...context, loops: new Map(context.loops).set(key, own.node) });
      const inputs = [exactly(plan.inputs[0], context), asLoopBody(step)] as const;
      return { ...own, kind: 'recursive', inputs, distinct, output: fields(plan.columns, () => true) };
    }
    case 'workTable': {
      const loop = context.loops?.get(plan.key) as number;
      return { ...leaf(), kind: 'workTable', loop, output: fields(plan.columns, () => true) };
    }
    case 'repartition':
      return createRepartition(plan, needed, context);
    case 'shared':
      return { ...exchange(exactly(plan.input, context), { kind: 'any' }), enforced: false, sharedKey: plan.key };
    case 'write':
      return {
        ...above(exactly(plan.input, context)),
        kind: 'write',
        target: plan.target,
        output: fields(plan.columns, () => false),
      };
  }
}

/**
 * A limit at the top is left to the driver, which stops the tasks once it has enough. A projection above it then sees
 * rows beyond the limit, so it must be one that cannot fail. The tasks of a global sort do better by themselves.
 */
function collected(plan: PhysicalPlan): PhysicalPlan {
  if (plan.kind === 'limit')
    return plan.input.kind === 'sort' && plan.input.global ? plan : { ...plan, phase: 'collect' };
  return plan.kind === 'project' && !plan.exprs.some(canFail) ? { ...plan, input: collected(plan.input) } : plan;
}

export const createPhysicalPlan = (plan: Logical.LogicalPlan, context: Context): PhysicalPlan =>
  collected(exactly(narrowSystemScans(plan, context.environment), context));
