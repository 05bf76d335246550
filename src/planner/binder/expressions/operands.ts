// Lowering repeats operands, as `x BETWEEN a AND b` repeats x. This keeps that from changing the answer.
import { copyPlan } from '../../logical/copy.js';
import { argsOf, type Expr, newColumn, ref } from '../../logical/expr.js';
import { memoize } from '../../logical/memoize.js';
import type { LogicalPlan, Project } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { columnsNeededBy, hasSubquery, outputIds } from '../../logical/scope.js';
import { exprsOf, nodesOf, outputOf, passThrough, project } from '../../logical/tree.js';
import type { Binding } from '../binding.js';
import { mapColumns } from '../deep-rewrite.js';
import { ONE_ROW } from '../queries/values.js';
import type { Clause, Level, Scope } from '../scope.js';

/** Nested repeats double an expression at every step. */
const MAX_LOWERED_NODES = 500_000;
/** These have no single input that a value could be added to. */
const WITHOUT_INPUT: readonly Clause[] = [
  'JOIN conditions',
  'VALUES',
  'LIMIT',
  'OFFSET',
  'functions in FROM',
  'lambdas',
];

const sizeOf: (expr: Expr) => number = memoize((expr: Expr) => {
  const nodes = expr.kind === 'subquery' ? nodesOf(expr.plan) : [];
  const bodies = expr.kind === 'call' ? (expr.lambdas ?? []).map(({ body }) => body) : [];
  return [...argsOf(expr), ...bodies, ...nodes.flatMap(exprsOf)].reduce(
    (size, part) => size + sizeOf(part),
    1 + nodes.length,
  );
});

function checkSize(size: number, binding: Binding): void {
  if (size > MAX_LOWERED_NODES) throw binding.error('54001', 'expression is too complex');
}

/** Counts an expression that is made once more towards the statement's limit. */
export function countCopy(expr: Expr, binding: Binding): void {
  checkSize((binding.statement.copiedNodes += sizeOf(expr)), binding);
}

/** A copy whose subqueries define column ids of their own. */
export function copyExpr(expr: Expr, binding: Binding): Expr {
  countCopy(expr, binding);
  const { plan } = copyPlan(project(ONE_ROW, [{ column: newColumn('', expr.type), expr }]));
  return (plan as Project).items[0].expr;
}

/** Stands a column in for a volatile expression. `addComputedOnce` later puts it in the plan. */
export function computeOnce({ binding, level, clause }: Scope, expr: Expr): Expr {
  if (!isVolatile(expr)) return expr;
  if (WITHOUT_INPUT.includes(clause)) {
    const hint = 'Compute it in a subquery first.';
    throw binding.refusal(`a volatile value that is compared more than once in ${clause}`, expr, hint);
  }
  const column = newColumn('operand', expr.type);
  level.computedOnce.set(column.id, { column, expr });
  return ref(column);
}

/** Adds to `input` the stand-in columns that `exprs` read. Above an aggregate, `regroup` adapts their definitions. */
export function addComputedOnce(
  input: LogicalPlan,
  exprs: readonly Expr[],
  level: Level,
  regroup = (expr: Expr): Expr => expr,
): LogicalPlan {
  if (level.computedOnce.size === 0) return input;
  return exprs.flatMap(columnsNeededBy).reduce((plan, { id }) => {
    const item = level.computedOnce.get(id);
    if (!item || outputIds(plan).has(id)) return plan;
    const expr = regroup(item.expr);
    const below = addComputedOnce(plan, [expr], level, regroup);
    return project(below, [...outputOf(below).map(passThrough), { column: item.column, expr }]);
  }, input);
}

function withOperand(scope: Scope, operand: Expr, build: (operand: Expr) => Expr): Expr {
  if (!hasSubquery(operand) && !isVolatile(operand)) return build(operand);
  const standIn = ref(newColumn('operand', operand.type));
  const built = build(standIn);
  const uses = columnsNeededBy(built).filter(({ id }) => id === standIn.id).length;
  const value = uses > 1 ? computeOnce(scope, operand) : operand;
  let used = 0;
  return mapColumns(built, (column) => {
    if (column.id !== standIn.id) return column;
    return used++ > 0 && hasSubquery(value) ? copyExpr(value, scope.binding) : value;
  });
}

/** `build` may use each operand any number of times. */
export function withOperands(scope: Scope, operands: readonly Expr[], build: (operands: Expr[]) => Expr): Expr {
  const from = (ready: Expr[]): Expr =>
    ready.length === operands.length
      ? build(ready)
      : withOperand(scope, operands[ready.length], (operand) => from([...ready, operand]));
  const built = from([]);
  checkSize(sizeOf(built), scope.binding);
  return built;
}
