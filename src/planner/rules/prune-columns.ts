import { argsOf, type Column, type Expr } from '../logical/expr.js';
import type { Join, LogicalPlan, Shared } from '../logical/plan.js';
import { hasVolatile, isVolatile } from '../logical/properties.js';
import { outputIds } from '../logical/scope.js';
import { exprsOf, mapChildren, outputOf } from '../logical/tree.js';
import { matchesAtMostOnce } from './analysis/cardinality.js';
import { uniqueBy } from './analysis/expr-key.js';
import { select } from './build.js';
import type { Rule } from './rule.js';

type Ids = ReadonlySet<number>;

function addColumns(exprs: readonly Expr[], ids: Set<number>): Set<number> {
  for (const expr of exprs) {
    if (expr.kind === 'column') ids.add(expr.id);
    else addColumns(argsOf(expr), ids);
  }
  return ids;
}

const neededBelow = (node: LogicalPlan, passedOn: Iterable<number> = []): Ids =>
  addColumns(exprsOf(node), new Set(passedOn));

/** Whether the join only adds columns to each left row, and none of them is needed. */
function addsNothing(join: Join, needed: Ids): boolean {
  if (join.type !== 'mark' && join.type !== 'single' && join.type !== 'left') return false;
  const added = join.mark ? [join.mark.id] : [...outputIds(join.right)];
  if (added.some((id) => needed.has(id)) || hasVolatile(join.right)) return false;
  return join.type !== 'left' || matchesAtMostOnce(join);
}

class Pruner {
  /** For each key, the positions that some use needs. */
  private readonly sharedNeeds = new Map<string, Set<number>>();
  /** Set when a use asks for more than the copies before it were left with. */
  incomplete = false;

  /** The plan with these of its columns, in this order. */
  exactly(plan: LogicalPlan, columns: readonly Column[]): LogicalPlan {
    return select(this.prune(plan, new Set(columns.map(({ id }) => id))), columns);
  }

  /** For inputs that are stored or sent, where a needless column costs most. */
  private only(plan: LogicalPlan, needed: Ids): LogicalPlan {
    if (plan.kind === 'hint') return { ...plan, input: this.only(plan.input, needed) };
    const pruned = this.prune(plan, needed);
    const columns = uniqueBy(outputOf(pruned), ({ id }) => id).filter(({ id }) => needed.has(id));
    return select(pruned, columns);
  }

  private pruneShared(plan: Shared, needed: Ids): LogicalPlan {
    const columns = outputOf(plan);
    const known = this.sharedNeeds.get(plan.key);
    const positions = new Set([...(known ?? []), ...columns.flatMap(({ id }, i) => (needed.has(id) ? i : []))]);
    if (known && positions.size > known.size) this.incomplete = true;
    this.sharedNeeds.set(plan.key, positions);
    const kept = columns.filter((_, i) => positions.has(i));
    return { ...plan, input: this.exactly(plan.input, kept) };
  }

  /** The result has those of the needed columns that the plan had, and maybe others. */
  private prune(plan: LogicalPlan, needed: Ids): LogicalPlan {
    const isNeeded = ({ id }: Column): boolean => needed.has(id);
    const atNeededPlaces = <Item>(items: readonly Item[], columns: readonly Column[]): Item[] =>
      items.filter((_, i) => isNeeded(columns[i]));
    switch (plan.kind) {
      case 'range':
      case 'workTable':
        return plan;
      case 'scan':
        return { ...plan, columns: plan.columns.filter(isNeeded) };
      case 'values':
        if (plan.columns.every(isNeeded)) return plan;
        return {
          ...plan,
          columns: plan.columns.filter(isNeeded),
          rows: plan.rows.map((row) => atNeededPlaces(row, plan.columns)),
        };
      case 'project': {
        const node = { ...plan, items: plan.items.filter(({ column, expr }) => isNeeded(column) || isVolatile(expr)) };
        return { ...node, input: this.prune(plan.input, neededBelow(node)) };
      }
      case 'aggregate': {
        const node = { ...plan, calls: plan.calls.filter(({ column }) => isNeeded(column)) };
        if (node.groups.length + node.calls.length === 0) return { kind: 'values', columns: [], rows: [[]] };
        return { ...node, input: this.prune(plan.input, neededBelow(node)) };
      }
      case 'expand': {
        const projections = plan.projections.map((exprs) => atNeededPlaces(exprs, plan.columns));
        const node = { ...plan, columns: plan.columns.filter(isNeeded), projections };
        return { ...node, input: this.prune(plan.input, neededBelow(node)) };
      }
      case 'union': {
        const inputs = plan.inputs.map((input) => this.exactly(input, atNeededPlaces(outputOf(input), plan.columns)));
        return { ...plan, columns: plan.columns.filter(isNeeded), inputs };
      }
      case 'join': {
        if (addsNothing(plan, needed)) return this.prune(plan.left, needed);
        const below = neededBelow(plan, needed);
        return { ...plan, left: this.only(plan.left, below), right: this.only(plan.right, below) };
      }
      case 'window': {
        const node = { ...plan, calls: plan.calls.filter(({ column }) => isNeeded(column)) };
        if (node.calls.length === 0) return this.prune(plan.input, needed);
        return { ...node, input: this.only(plan.input, neededBelow(node, needed)) };
      }
      case 'recursive':
        return mapChildren<LogicalPlan>(plan, (input) => this.exactly(input, outputOf(input)));
      case 'sort':
      case 'repartition':
        return { ...plan, input: this.only(plan.input, neededBelow(plan, needed)) };
      case 'filter':
      case 'generate':
      case 'hint':
      case 'limit':
        return { ...plan, input: this.prune(plan.input, neededBelow(plan, needed)) };
      case 'shared':
        return this.pruneShared(plan, needed);
      case 'write':
        return { ...plan, input: this.exactly(plan.input, outputOf(plan.input)) };
    }
  }
}

/** Reads and computes only the columns that are used. Copies of a shared plan keep all that any of them needs. */
export const pruneColumns: Rule = (plan) => {
  const pruner = new Pruner();
  let pruned: LogicalPlan;
  do {
    pruner.incomplete = false;
    pruned = pruner.exactly(plan, outputOf(plan));
  } while (pruner.incomplete);
  return pruned;
};
