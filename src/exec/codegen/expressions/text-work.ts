// Text from a dictionary repeats, so much work on one column of text is done once for each value. See memo.ts.
import { storageOf } from '../../../catalog/types/storage.js';
import { argsOf, type ColumnRef, type Expr } from '../../../planner/logical/expr.js';
import { isVolatileCall } from '../../../planner/logical/properties.js';
import { isCostlyFunction } from '../intrinsics/index.js';

interface Work {
  /** Null if the result depends on anything but one column. */
  readonly column: ColumnRef | undefined | null;
  readonly calls: number;
  readonly hasCostlyCall: boolean;
}

const MIN_CHEAP_CALLS = 2;

const works = new WeakMap<Expr, Work>();

const isCostly = (expr: Expr): boolean => expr.kind === 'call' && isCostlyFunction(expr.fn);

function workOf(expr: Expr): Work {
  let work = works.get(expr);
  if (work) return work;
  let column = expr.kind === 'column' ? expr : expr.kind === 'call' && isVolatileCall(expr) ? null : undefined;
  let calls = Number(expr.kind === 'call' || expr.kind === 'cast');
  let hasCostlyCall = isCostly(expr);
  for (const arg of argsOf(expr)) {
    const inner = workOf(arg);
    if (inner.column !== undefined)
      column = column === undefined || column?.id === inner.column?.id ? inner.column : null;
    calls += inner.calls;
    hasCostlyCall ||= inner.hasCostlyCall;
  }
  works.set(expr, (work = { column, calls, hasCostlyCall }));
  return work;
}

/** The column by whose text the expression's results are worth remembering. */
export function columnToRememberBy(expr: Expr): ColumnRef | undefined {
  const { column, calls, hasCostlyCall } = workOf(expr);
  if (!column || storageOf(column.type) !== 'slice') return undefined;
  // A costly call is remembered by itself, so that other expressions can share its result, unless a branch guards it.
  const branches = expr.kind === 'case' || expr.kind === 'and' || expr.kind === 'or';
  return (hasCostlyCall ? branches || isCostly(expr) : calls >= MIN_CHEAP_CALLS) ? column : undefined;
}
