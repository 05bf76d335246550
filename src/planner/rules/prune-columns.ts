import { argsOf, type Column, type Expr } from '../logical/expr.js';
import type { Join, LogicalPlan, Shared } from '../logical/plan.js';
import { hasVolatile, isVolatile } from '../logical/properties.js';
import { type ColumnIds, outputIds } from '../logical/scope.js';
import { exprsOf, mapChildren, outputOf } from '../logical/tree.js';
import { matchesAtMostOnce } from './analysis/cardinality.js';
import { uniqueBy } from './analysis/expr-key.js';
import { select } from './build.js';
import type { Rule } from './rule.js';

/** Whether the join only adds columns to each left row, and none of them is needed. */
function addsNothing(join: Join, needed: ColumnIds): boolean {
  if (join.type !== 'mark' && join.type !== 'single' && join.type !== 'left') return false;
  const added = join.mark ? [join.mark.id] : [...outputIds(join.right)];
  if (added.some((id) => needed.has(id)) || hasVolatile(join.right)) return false;
  return join.type !== 'left' || matchesAtMostOnce(join);
}

class Pruner {
  /** Set when a use asks for more than the copies before it were left with. */
  incomplete = false;
  /** What the nodes visited so far read. Parents come first, so on reaching a node it tells what is wanted of it. */
  private readonly needed = new Set<number>();

  /** `sharedNeeds` has, for each key, the positions that some use needs. */
  constructor(private readonly sharedNeeds: Map<string, Set<number>>) {}

  /** The plan with these of its columns, in this order. */
  exactly(plan: LogicalPlan, columns: readonly Column[]): LogicalPlan {
    for (const { id } of columns) this.needed.add(id);
    return select(this.prune(plan), columns);
  }

  private readonly isNeeded = ({ id }: Column): boolean => this.needed.has(id);

  private atNeededPlaces<Item>(items: readonly Item[], columns: readonly Column[]): Item[] {
    return items.filter((_, i) => this.isNeeded(columns[i]));
  }

  private note(exprs: readonly Expr[]): void {
    for (let i = 0; i < exprs.length; i++) {
      const expr = exprs[i];
      if (expr.kind === 'column') this.needed.add(expr.id);
      else this.note(argsOf(expr));
    }
  }

  /** The node over inputs that give what it reads and passes on, and maybe more. */
  private overPruned(node: LogicalPlan): LogicalPlan {
    this.note(exprsOf(node));
    return mapChildren(node, (input) => this.prune(input));
  }

  /** The same with no more, for inputs that are stored or sent, where a needless column costs most. */
  private overNarrowest(node: LogicalPlan): LogicalPlan {
    const narrowest = (input: LogicalPlan): LogicalPlan => {
      if (input.kind === 'hint') return mapChildren<LogicalPlan>(input, narrowest);
      const columns = uniqueBy(outputOf(input).filter(this.isNeeded), ({ id }) => id);
      return select(this.prune(input), columns);
    };
    this.note(exprsOf(node));
    return mapChildren(node, narrowest);
  }

  private pruneShared(plan: Shared): LogicalPlan {
    const columns = outputOf(plan);
    const known = this.sharedNeeds.get(plan.key);
    const positions = new Set(known);
    columns.forEach((column, i) => this.isNeeded(column) && positions.add(i));
    if (known && positions.size > known.size) this.incomplete = true;
    this.sharedNeeds.set(plan.key, positions);
    const kept = columns.filter((_, i) => positions.has(i));
    return { ...plan, input: this.exactly(plan.input, kept) };
  }

  /** The result has those of the needed columns that the plan had, and maybe others. */
  private prune(plan: LogicalPlan): LogicalPlan {
    const { isNeeded } = this;
    switch (plan.kind) {
      case 'range':
      case 'workTable':
        return plan;
      case 'scan':
        return plan.columns.every(isNeeded) ? plan : { ...plan, columns: plan.columns.filter(isNeeded) };
      case 'values':
        if (plan.columns.every(isNeeded)) return plan;
        return {
          ...plan,
          columns: plan.columns.filter(isNeeded),
          rows: plan.rows.map((row) => this.atNeededPlaces(row, plan.columns)),
        };
      case 'project': {
        const items = plan.items.filter(({ column, expr }) => isNeeded(column) || isVolatile(expr));
        return this.overPruned({ ...plan, items });
      }
      case 'aggregate': {
        const calls = plan.calls.filter(({ column }) => isNeeded(column));
        if (plan.groups.length + calls.length === 0) return { kind: 'values', columns: [], rows: [[]] };
        return this.overPruned({ ...plan, calls });
      }
      case 'expand': {
        const projections = plan.projections.map((exprs) => this.atNeededPlaces(exprs, plan.columns));
        return this.overPruned({ ...plan, columns: plan.columns.filter(isNeeded), projections });
      }
      case 'union': {
        const inputs = plan.inputs.map((input) =>
          this.exactly(input, this.atNeededPlaces(outputOf(input), plan.columns)),
        );
        return { ...plan, columns: plan.columns.filter(isNeeded), inputs };
      }
      case 'join':
        return addsNothing(plan, this.needed) ? this.prune(plan.left) : this.overNarrowest(plan);
      case 'window': {
        const calls = plan.calls.filter(({ column }) => isNeeded(column));
        return calls.length === 0 ? this.prune(plan.input) : this.overNarrowest({ ...plan, calls });
      }
      case 'sort':
      case 'repartition':
        return this.overNarrowest(plan);
      case 'filter':
      case 'generate':
      case 'hint':
      case 'limit':
        return this.overPruned(plan);
      case 'shared':
        return this.pruneShared(plan);
      case 'recursive':
      case 'write':
        return mapChildren<LogicalPlan>(plan, (input) => this.exactly(input, outputOf(input)));
    }
  }
}

/** Reads and computes only the columns that are used. Copies of a shared plan keep all that any of them needs. */
export const pruneColumns: Rule = (plan) => {
  const sharedNeeds = new Map<string, Set<number>>();
  for (;;) {
    const pruner = new Pruner(sharedNeeds);
    const pruned = pruner.exactly(plan, outputOf(plan));
    if (!pruner.incomplete) return pruned;
  }
};
