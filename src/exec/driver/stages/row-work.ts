// Guesses the work that one input row causes, so that tasks can be kept short. The unit is a pair in a nested loop.
import { isText } from '../../../catalog/types/type.js';
import { argsOf, type Expr } from '../../../planner/logical/expr.js';
import { keepsRightColumns } from '../../../planner/logical/tree.js';
import type { Join, PhysicalPlan } from '../../../planner/physical/plan.js';
import { exprsIn } from '../../../planner/physical/properties.js';
import { isCostlyFunction } from '../../codegen/intrinsics/index.js';

/** How much of a nested loop runs when a row's first match settles it. */
const SHARE_BEFORE_A_MATCH = 1 / 64;
const WORK_PER_SLOW_CALL = 64;

export const rowsMetByEach = (join: Join): number =>
  Math.max(1, join[join.build].estimate.rows * (keepsRightColumns(join.type) ? 1 : SHARE_BEFORE_A_MATCH));

const isSlow = (expr: Expr): boolean =>
  expr.kind === 'cast'
    ? isText(expr.type) !== isText(expr.args[0].type)
    : expr.kind === 'call' && expr.args.length > 0 && isCostlyFunction(expr.fn);

const slowCalls = (expr: Expr): number => argsOf(expr).reduce((sum, arg) => sum + slowCalls(arg), Number(isSlow(expr)));

export const slowCallsIn = (node: PhysicalPlan): number =>
  exprsIn(node).reduce((sum, expr) => sum + (expr ? slowCalls(expr) : 0), 0);

export const workPerRow = (row: { fanOut: number; slowCalls: number }): number =>
  row.fanOut * (1 + WORK_PER_SLOW_CALL * row.slowCalls);
