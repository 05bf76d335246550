import { storageOf } from '../../catalog/types/storage.js';
import { type Expr, someExpr } from '../../planner/logical/expr.js';
import { isVolatile } from '../../planner/logical/properties.js';
import type { Vector } from '../memory/batch.js';
import type { Scope } from '../memory/workspace.js';
import { ExpressionCompiler } from './expressions/expression.js';
import { isCostlyFunction } from './intrinsics/index.js';
import type { KernelBuilder, VectorArgument } from './kernel-builder.js';
import { type CallContext, Kernel } from './kernel.js';
import { add, type Code, constant, type Operand, sub, xor } from './wasm/code.js';

export type EachRow = (
  inputs: readonly VectorArgument[],
  body: (row: Code, compiler: ExpressionCompiler) => void,
) => void;

export interface ExpressionLoop {
  /** Plain data that settles all that `build` emits. */
  readonly shape: unknown;
  /** What may be computed optimistically. With none, the code is general from the start. */
  readonly exprs: readonly Expr[];
  /** A row may not be done twice. It must then have no effect before all of `exprs` are computed. */
  readonly resumes?: boolean;
  /** Calls `eachRow` once, and returns no negative number. */
  build(k: KernelBuilder, eachRow: EachRow): Operand | void;
}

const isCall = ({ kind }: Expr): boolean => kind === 'call' || kind === 'cast';

/** Such a loop has calls in it anyway. */
const leavesLoop = (expr: Expr): boolean =>
  isCall(expr) && (storageOf(expr.type) === 'slice' || (expr.kind === 'call' && isCostlyFunction(expr.fn)));

const suitsOptimism = (exprs: readonly Expr[]): boolean =>
  exprs.some((expr) => someExpr(expr, isCall)) && !exprs.some((expr) => isVolatile(expr) || someExpr(expr, leavesLoop));

/** Gives the complement of the row at which it gives up. */
function buildOptimistic(k: KernelBuilder, loop: ExpressionLoop): Operand {
  const { f } = k;
  const result = f.local('i32');
  let current = constant('i32', 0);
  f.block((done) => {
    f.block((giveUp) => {
      const eachRow: EachRow = (inputs, body) =>
        f.repeat(k.rows, (row) => body((current = row), new ExpressionCompiler(k, inputs, row, giveUp)));
      f.set(result, loop.build(k, eachRow) ?? 0);
      f.branch(done);
    });
    f.set(result, xor(current, -1));
  });
  return result;
}

function buildGeneral(k: KernelBuilder, loop: ExpressionLoop): Operand | void {
  const { f } = k;
  const first = k.argument();
  return loop.build(k, (inputs, body) =>
    f.repeat(loop.resumes ? f.let(sub(k.rows, first)) : k.rows, (index) => {
      const row = loop.resumes ? f.let(add(index, first)) : index;
      body(row, new ExpressionCompiler(k, inputs, row));
    }),
  );
}

/**
 * A loop over expressions. It starts as optimistic code, which has only the common case of each function, and so keeps
 * its values in registers. From the first row that needs more, general code takes over.
 */
export class ExpressionKernel {
  private optimistic: Kernel | undefined;
  private general: Kernel | undefined;

  constructor(
    private readonly scope: Scope & CallContext,
    private readonly loop: ExpressionLoop,
  ) {
    if (suitsOptimism(loop.exprs))
      this.optimistic = new Kernel(scope, ['optimistic', loop.shape], (k) => buildOptimistic(k, loop), scope);
    else this.general = this.newGeneral();
  }

  /** Takes the arguments in the order in which `build` declared them. */
  run(rows: number, ...args: (number | readonly Vector[])[]): number {
    const result = this.optimistic?.run(rows, ...args) ?? ~0;
    if (result >= 0) return result;
    this.optimistic = undefined;
    return (this.general ??= this.newGeneral()).run(rows, ~result, ...args);
  }

  private newGeneral(): Kernel {
    return new Kernel(this.scope, this.loop.shape, (k) => buildGeneral(k, this.loop), this.scope);
  }
}
