import { SqlError } from '../../../catalog/errors.js';
import { fileStatistics } from '../../../catalog/tables/statistics.js';
import type { TableSnapshot } from '../../../catalog/tables/table.js';
import { mapSubqueries } from '../../../planner/binder/deep-rewrite.js';
import type { Statement } from '../../../planner/binder/statement.js';
import { copyPlan } from '../../../planner/logical/copy.js';
import { ref } from '../../../planner/logical/expr.js';
import type { LogicalPlan, Scan } from '../../../planner/logical/plan.js';
import { outputOf, project, transformUp } from '../../../planner/logical/tree.js';
import type { Action, StatementContext } from '../statements/action.js';
import { writeInto, writerFor } from '../statements/write.js';
import { basisOf } from './basis.js';
import type { StandIn } from './stand-ins.js';
import type { ViewCopy } from './view-copy.js';

const mapScans = (plan: LogicalPlan, change: (scan: Scan) => LogicalPlan): LogicalPlan =>
  transformUp(plan, (node) =>
    node.kind === 'scan' ? change(node) : mapSubqueries(node, (subquery) => mapScans(subquery, change)),
  );

/** The rows of `plan` under the scan's own columns. */
function inPlaceOf(scan: Scan, plan: LogicalPlan): LogicalPlan {
  const input = copyPlan(plan).plan;
  const outputs = outputOf(input);
  const items = scan.columns.map(({ index, ...column }) => ({ column, expr: ref(outputs[index]) }));
  return project(input, items);
}

/** Finds or makes the copies that one run of a statement reads, and holds them until it is closed. */
export class ViewCopyReader {
  private readonly held: ViewCopy[] = [];
  /** So that a statement sees the same rows wherever it names a view. */
  private readonly replacements = new Map<StandIn, (scan: Scan) => LogicalPlan>();

  constructor(
    private readonly context: StatementContext,
    private readonly signal: AbortSignal,
    private readonly mayFill = true,
  ) {}

  /** The plan with no stand-in left in it. */
  async resolve(plan: LogicalPlan): Promise<LogicalPlan> {
    const { standIns } = this.context.catalog;
    const scans: Scan[] = [];
    mapScans(plan, (scan) => (scans.push(scan), scan));
    for (const standIn of scans.flatMap(({ table }) => standIns.ofTable(table) ?? [])) {
      if (!this.replacements.has(standIn)) this.replacements.set(standIn, await this.replacementOf(standIn));
    }
    return mapScans(plan, (scan) => {
      const standIn = standIns.ofTable(scan.table);
      return (standIn && this.replacements.get(standIn)?.(scan)) ?? scan;
    });
  }

  /** Undefined when there is no copy and none is to be made, as when the view has just been uncached. */
  async copyOf(standIn: StandIn): Promise<TableSnapshot | undefined> {
    const { viewCache } = this.context.services;
    const { view } = standIn;
    const basis = basisOf(standIn.sources, this.context.environment);
    // If the statement that is filling a copy fails, one of those that waited for it takes over.
    for (let found = viewCache.findCopy(view, basis); found; found = viewCache.findCopy(view, basis)) {
      this.hold(found);
      if (this.mayFill) await found.settled(this.signal);
      if (found.table || !this.mayFill) return found.table;
    }
    const copy = this.mayFill ? viewCache.newCopy(view, basis) : undefined;
    if (!copy) return undefined;
    this.hold(copy);
    try {
      copy.table = await this.write(standIn, copy);
    } catch (error) {
      viewCache.discard(view, (each) => each === copy);
      throw error;
    } finally {
      copy.settle();
    }
    return copy.table;
  }

  close(): void {
    for (const copy of this.held.splice(0)) copy.release();
  }

  private hold(copy: ViewCopy): void {
    copy.hold();
    this.held.push(copy);
  }

  private async replacementOf(standIn: StandIn): Promise<(scan: Scan) => LogicalPlan> {
    // The cache must not fail a query, which may need neither the disk space nor the row that went wrong.
    const table = await this.copyOf(standIn).catch((error: unknown) => {
      this.signal.throwIfAborted();
      this.context.notify(`view "${standIn.view.name}" is read without its cache: ${SqlError.from(error).message}`);
    });
    if (table) return (scan) => ({ ...scan, table });
    const plan = await this.resolve(standIn.plan);
    return (scan) => inPlaceOf(scan, plan);
  }

  private async write({ plan, table }: StandIn, { directory, cache }: ViewCopy): Promise<TableSnapshot> {
    const files = await writeInto(directory, table, await this.resolve(plan), writerFor(this.context, this.signal));
    return { ...table, cache, files, statistics: fileStatistics(files, table.columns.length) };
  }
}

/** The statement's action, run once the cached views that it reads are ready. */
export function withCachedViews(
  statement: Statement,
  context: StatementContext,
  actionFor: (statement: Statement, context: StatementContext) => Action,
): Action {
  const action = actionFor(statement, context);
  if (context.catalog.standIns.isEmpty || !('plan' in statement) || !statement.plan) return action;
  const { plan: bound } = statement;
  return {
    ...action,
    async *run(signal) {
      const reader = new ViewCopyReader(context, signal, statement.kind !== 'explain' || statement.analyze);
      try {
        const plan = await reader.resolve(bound);
        const explained = statement.kind === 'explain' && { statement: { ...statement.statement, plan } as Statement };
        return yield* actionFor({ ...statement, plan, ...explained }, context).run(signal);
      } finally {
        reader.close();
      }
    },
  };
}
