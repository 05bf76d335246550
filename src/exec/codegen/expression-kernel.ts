import { storageOf } from '../../catalog/types/storage.js';
import { type Expr, someExpr } from '../../planner/logical/expr.js';
import { isVolatile } from '../../planner/logical/properties.js';
import type { Vector } from '../memory/batch.js';
import type { Scope } from '../memory/workspace.js';
import { INTRINSICS } from './intrinsics/index.js';
import { type CallContext, Kernel } from './kernel.js';
import type { KernelBuilder } from './kernel-builder.js';
import { constant, type Operand } from './wasm/code.js';
import type { Label } from './wasm/function-builder.js';

const GAVE_UP = -1;

const isCall = ({ kind }: Expr): boolean => kind === 'call' || kind === 'cast';

/** Such a loop has calls in it anyway. */
const leavesLoop = (expr: Expr): boolean =>
  isCall(expr) && (storageOf(expr.type) === 'slice' || (expr.kind === 'call' && !INTRINSICS.has(expr.fn)));

const suitsOptimism = (exprs: readonly Expr[]): boolean =>
  exprs.some((expr) => someExpr(expr, isCall)) && !exprs.some((expr) => isVolatile(expr) || someExpr(expr, leavesLoop));

/**
 * A loop over expressions that may be run twice on a batch. It starts as optimistic code, which has only the common case
 * of each function, and so keeps its values in registers. After the first row that needs more, general code takes over.
 */
export class ExpressionKernel {
  private kernel: Kernel;

  /** `build` hands `giveUp` to its `ExpressionCompiler`, and returns no negative number. */
  constructor(
    private readonly scope: Scope & CallContext,
    private readonly shape: unknown,
    exprs: readonly Expr[],
    private readonly build: (k: KernelBuilder, giveUp?: Label) => Operand | void,
  ) {
    const optimistic = (k: KernelBuilder): Operand => {
      const result = k.f.let(constant('i32', GAVE_UP));
      k.f.block((giveUp) => k.f.set(result, build(k, giveUp) ?? 0));
      return result;
    };
    this.kernel = suitsOptimism(exprs) ? new Kernel(scope, ['optimistic', shape], optimistic, scope) : this.general();
  }

  run(rows: number, vectors: readonly Vector[], out: number | readonly Vector[]): number {
    const result = this.kernel.run(rows, vectors, out);
    return result === GAVE_UP ? (this.kernel = this.general()).run(rows, vectors, out) : result;
  }

  private general(): Kernel {
    return new Kernel(this.scope, this.shape, this.build, this.scope);
  }
}
