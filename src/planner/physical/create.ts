// Turns a logical plan into operators, one for one. Join strategies, exchanges and sorts come in later passes.
import type { Environment } from '../../catalog/functions/definition.js';
import type { Settings } from '../../catalog/settings/settings.js';
import { isSystemSnapshot } from '../../catalog/system/relation.js';
import type { LogicalPlan, NamedExpr, Repartition, Shared, SortKey } from '../logical/plan.js';
import { canFail } from '../logical/properties.js';
import { outputOf, passThrough } from '../logical/tree.js';
import { estimate, rowBytes } from '../rules/estimate.js';
import { type Creation, DEFINITIONS } from './definition.js';
import { above, also, fixedExchange, named, type Needed, projection } from './nodes.js';
import type { OrderKey, Partitioning, PhysicalPlan, Size } from './plan.js';
import { narrowSystemScans } from './scans/narrow-system-scans.js';
import { systemValues } from './scans/system-values.js';

function sizeOf(plan: LogicalPlan, needed: Needed): Size {
  const { rows } = estimate(plan);
  const columns = outputOf(plan).filter(({ id }) => needed.has(id));
  return { rows, bytes: rows * Math.max(1, rowBytes(plan, columns)) };
}

/** Plans the inputs of an operator, in the shape that it asks for. */
export class Creator {
  constructor(
    readonly settings: Settings,
    readonly environment: Environment,
    /** The node of each `recursive` above, by its key. */
    readonly loops: ReadonlyMap<string, number> = new Map(),
  ) {}

  create(plan: LogicalPlan, needed: Needed): PhysicalPlan {
    if (plan.kind === 'hint') return this.create(plan.input, needed);
    if (plan.kind === 'shared') return this.shared(plan);
    if (plan.kind === 'repartition') return this.repartitioned(plan, needed);
    const estimate = sizeOf(plan, needed);
    if (plan.kind === 'scan' && isSystemSnapshot(plan.table)) {
      const columns = plan.columns.filter(({ id }) => needed.has(id));
      return systemValues(plan.table, columns, estimate, this.environment);
    }
    const definition: Creation<LogicalPlan> = DEFINITIONS[plan.kind];
    return definition.create(plan, needed, estimate, this);
  }

  /** Gives the needed columns and the keys, and no others. */
  withKeys(plan: LogicalPlan, needed: Needed, keys: readonly NamedExpr[]): PhysicalPlan {
    const exprs = keys.map(({ expr }) => expr);
    const input = this.create(plan, also(needed, exprs));
    const items = new Map<number, NamedExpr>();
    for (const column of input.output) {
      const { id } = column;
      if (needed.has(id) || keys.some((key) => key.column.id === id)) items.set(id, passThrough(column));
    }
    for (const key of keys) items.set(key.column.id, key);
    return projection(input, [...items.values()]);
  }

  withOrder(plan: LogicalPlan, needed: Needed, order: readonly SortKey[]): { input: PhysicalPlan; keys: OrderKey[] } {
    const items = order.map(({ expr }) => named(expr));
    const keys = order.map(({ descending, nullsFirst }, i) => ({ column: items[i].column, descending, nullsFirst }));
    return { input: this.withKeys(plan, needed, items), keys };
  }

  /** For parents that take columns by position. */
  exactly(plan: LogicalPlan): PhysicalPlan {
    const columns = outputOf(plan);
    return projection(this.create(plan, new Set(columns.map(({ id }) => id))), columns.map(passThrough));
  }

  inLoop(key: string, node: number): Creator {
    return new Creator(this.settings, this.environment, new Map(this.loops).set(key, node));
  }

  private shared({ input, key }: Shared): PhysicalPlan {
    return { ...fixedExchange(this.exactly(input), { kind: 'any' }), sharedKey: key };
  }

  private repartitioned(plan: Repartition, needed: Needed): PhysicalPlan {
    const { input, keys } = this.withOrder(plan.input, needed, plan.keys);
    const count = plan.count ?? this.settings['spark.sql.shuffle.partitions'];
    if (plan.method === 'coalesce') return { kind: 'coalesce', ...above(input), count };
    const resizing = plan.method === 'rebalance' ? 'rebalance' : plan.count === undefined ? 'coalesce' : 'none';
    const asked = (source: PhysicalPlan, partitioning: Partitioning) => fixedExchange(source, partitioning, resizing);
    if (keys.length === 0) return asked(input, { kind: 'roundRobin', count });
    if (plan.method === 'range') return asked(asked(input, { kind: 'sampled' }), { kind: 'range', keys, count });
    return asked(input, { kind: 'hash', keys: keys.map(({ column }) => column), count, hash: 'spark' });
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

export const createPhysicalPlan = (plan: LogicalPlan, settings: Settings, environment: Environment): PhysicalPlan =>
  collected(new Creator(settings, environment).exactly(narrowSystemScans(plan, environment)));
