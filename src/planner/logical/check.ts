import { storageOf } from '../../catalog/types/storage.js';
import { BOOLEAN, sameType, scaleOf, type SqlType } from '../../catalog/types/type.js';
import { argsOf, type Column, type Expr } from './expr.js';
import type { Join, LogicalPlan, NamedExpr } from './plan.js';
import { caseResults } from './properties.js';
import { outputIds } from './scope.js';
import { childrenOf, exprsOf, generatedColumns, outputOf } from './tree.js';

type Scope = ReadonlyMap<number, Column>;

function demand(holds: boolean, fault: string): void {
  if (!holds) throw new Error(fault);
}

const label = ({ name, id }: Column): string => `${name}#${id}`;
const isBoolean = ({ type }: Expr): boolean => sameType(type, BOOLEAN);

const sameTypes = (a: readonly { type: SqlType }[], b: readonly { type: SqlType }[]): boolean =>
  a.length === b.length && a.every(({ type }, i) => sameType(type, b[i].type));

const widened = (scope: Scope, plans: readonly LogicalPlan[]): Scope =>
  new Map([...scope, ...plans.flatMap(outputOf).map((column) => [column.id, column] as const)]);

function definedBy(plan: LogicalPlan): readonly Column[] {
  const fresh = (items: readonly NamedExpr[]): Column[] =>
    items.flatMap(({ column, expr }) => (expr.kind === 'column' && expr.id === column.id ? [] : column));
  if ('columns' in plan) return plan.columns;
  if ('column' in plan) return [plan.column];
  if (plan.kind === 'window') return plan.calls.map(({ column }) => column);
  if (plan.kind === 'generate') return generatedColumns(plan);
  if (plan.kind === 'project') return fresh(plan.items);
  if (plan.kind === 'aggregate') return [...fresh(plan.groups), ...plan.calls.map(({ column }) => column)];
  return plan.kind === 'join' && plan.mark ? [plan.mark] : [];
}

function checkJoin({ type, left, right, condition, mark, nullAware }: Join): void {
  demand(isBoolean(condition), 'a join condition is not boolean');
  demand((type === 'mark') === (mark !== undefined), 'only a mark join has a mark, and it must');
  if (!nullAware) return;
  const isOf = (side: LogicalPlan, key: Expr): boolean => key.kind === 'column' && outputIds(side).has(key.id);
  const fits =
    condition.kind === 'compare' &&
    condition.op === '=' &&
    isOf(left, condition.args[0]) &&
    isOf(right, condition.args[1]);
  demand(fits, 'a null-aware join lacks its one equality');
}

function checkTypes(plan: LogicalPlan): void {
  switch (plan.kind) {
    case 'filter':
      return demand(isBoolean(plan.predicate), 'a predicate is not boolean');
    case 'join':
      return checkJoin(plan);
    case 'project':
    case 'aggregate':
      for (const { column, expr } of plan.kind === 'project' ? plan.items : plan.groups) {
        demand(sameType(column.type, expr.type), `${label(column)} differs in type from its expression`);
      }
      return;
    case 'values':
      return demand(
        plan.rows.every((row) => row.length === plan.columns.length),
        'a row of values has the wrong length',
      );
    case 'expand':
      return demand(
        plan.projections.every((exprs) => sameTypes(exprs, plan.columns)),
        'a projection does not fit its expand',
      );
    case 'union':
    case 'recursive':
      return demand(
        plan.inputs.every((input) => sameTypes(outputOf(input), plan.columns)),
        'an input does not fit its union',
      );
    default:
  }
}

class Checker {
  private readonly defined = new Set<number>();

  private readonly sharedColumns = new Map<string, readonly Column[]>();

  plan(plan: LogicalPlan, outer: Scope): void {
    const children = childrenOf(plan);
    children.forEach((child, i) =>
      this.plan(child, plan.kind === 'join' && i === 1 ? widened(outer, [plan.left]) : outer),
    );
    const scope = widened(outer, children);
    for (const expr of exprsOf(plan)) this.expr(expr, scope);
    checkTypes(plan);

    const own = definedBy(plan);
    for (const column of own)
      demand(!this.defined.has(column.id) && !outer.has(column.id), `${label(column)} is defined twice`);
    for (const { id } of own) this.defined.add(id);
    if (plan.kind === 'shared') {
      const columns = outputOf(plan);
      demand(
        sameTypes(columns, this.sharedColumns.get(plan.key) ?? columns),
        `the copies of ${plan.key} differ in columns`,
      );
      this.sharedColumns.set(plan.key, columns);
    }
  }

  private expr(expr: Expr, scope: Scope): void {
    // One subquery may stand in two places, so its ids are checked apart from the rest.
    if (expr.kind === 'subquery') new Checker().plan(expr.plan, scope);
    for (const arg of argsOf(expr)) this.expr(arg, expr.kind === 'subquery' ? widened(scope, [expr.plan]) : scope);
    switch (expr.kind) {
      case 'column':
        demand(scope.has(expr.id), `${label(expr)} is not in scope`);
        return demand(
          sameType((scope.get(expr.id) as Column).type, expr.type),
          `${label(expr)} is used with another type`,
        );
      case 'compare': {
        const [a, b] = expr.args.map(({ type }) => type);
        return demand(
          storageOf(a) === storageOf(b) && scaleOf(a) === scaleOf(b),
          `${a.kind} is compared with ${b.kind}`,
        );
      }
      case 'and':
      case 'or':
      case 'not':
        return demand(expr.args.every(isBoolean), `an argument of ${expr.kind} is not boolean`);
      case 'case':
      case 'coalesce': {
        const results = expr.kind === 'case' ? caseResults(expr.args) : expr.args;
        return demand(
          results.every(({ type }) => sameType(type, expr.type)),
          `a result of ${expr.kind} has another type`,
        );
      }
      default:
    }
  }
}

/** Throws unless each column is defined once and used only in scope, and all types agree. */
export function checkPlan(plan: LogicalPlan): void {
  new Checker().plan(plan, new Map());
}
