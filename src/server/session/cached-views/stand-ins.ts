import { displayName, type View } from '../../../catalog/state.js';
import type { TableSnapshot } from '../../../catalog/tables/table.js';
import { type Column, type Expr, newColumn, ref, sameExpr } from '../../../planner/logical/expr.js';
import type { LogicalPlan, SortKey } from '../../../planner/logical/plan.js';
import { outputOf, passThrough, project } from '../../../planner/logical/tree.js';
import { exposeOrder } from '../../../planner/rules/analysis/order.js';
import { scanOf } from '../statements/plan-parts.js';
import type { Source } from './basis.js';
import { readsCatalog } from './catalog-reads.js';

/** A cached view, as one statement sees it. */
export interface StandIn {
  readonly view: View;
  readonly sources: readonly Source[];
  /** It has no files: the statement puts a copy, or `plan`, in its place before it runs. */
  readonly table: TableSnapshot;
  /** Gives the table's rows: the view's columns, and then any others that its ORDER BY needs. */
  readonly plan: LogicalPlan;
  readonly order: readonly (Omit<SortKey, 'expr'> & { readonly place: number })[];
}

function unusedName(columns: readonly { readonly name: string }[]): string {
  let name = 'sort_key';
  while (columns.some((column) => column.name === name)) name += '_';
  return name;
}

function newStandIn(view: View, expanded: LogicalPlan, sources: readonly Source[]): StandIn {
  const { plan: input, keys } = exposeOrder(expanded);
  const items = outputOf(expanded).map(passThrough);
  const placeOf = (expr: Expr): number => {
    const place = items.findIndex((item) => sameExpr(item.expr, expr));
    if (place >= 0) return place;
    return items.push({ column: newColumn(unusedName(items.map(({ column }) => column)), expr.type), expr }) - 1;
  };
  const order = keys.map(({ expr, ...direction }) => ({ ...direction, place: placeOf(expr) }));
  const table = {
    name: displayName(view),
    columns: items.map(({ column: { name, type } }) => ({ name, type })),
    layout: { partitionBy: [] },
    files: [],
    isStandIn: true as const,
    statistics: { rows: 0, columns: [] },
  };
  return { view, sources, table, plan: project(input, items), order };
}

function planOver({ view, table, order }: StandIn): LogicalPlan {
  const scan = scanOf(table);
  if (order.length === 0) return scan;
  const keys = order.map(({ place, ...direction }) => ({ ...direction, expr: ref(scan.columns[place]) }));
  const shown: readonly Column[] = scan.columns.slice(0, view.columns.length);
  return project({ kind: 'sort', input: scan, keys, global: true }, shown.map(passThrough));
}

/** Binding cannot wait for rows to be written, so it reads a cached view as a table that is filled in later. */
export class StandIns {
  private readonly byView = new Map<View, StandIn>();
  private readonly sources: Source[] = [];

  get isEmpty(): boolean {
    return this.byView.size === 0;
  }

  /** Told of all that the binder finds. */
  note(source: Source): void {
    this.sources.push(source);
  }

  read(view: View, expand: () => LogicalPlan): LogicalPlan {
    // Expanding the view shows what it reads in this statement's snapshot.
    const first = this.sources.length;
    const expanded = expand();
    const sources = [{ relation: view }, ...this.sources.slice(first)];
    // The catalog has no versions to compare, and a Parquet file needs a column.
    if (readsCatalog(expanded, sources) || view.columns.length === 0) return expanded;
    const standIn = this.byView.get(view) ?? newStandIn(view, expanded, sources);
    this.byView.set(view, standIn);
    return planOver(standIn);
  }

  ofView(view: View): StandIn | undefined {
    return this.byView.get(view);
  }

  ofTable(table: TableSnapshot): StandIn | undefined {
    return [...this.byView.values()].find((standIn) => standIn.table === table);
  }
}
