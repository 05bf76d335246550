// Emits a function call or a cast: its fast path if there is one, and its body for the rows that this leaves.
import type { Body } from '../../../catalog/functions/definition.js';
import { scalarById } from '../../../catalog/functions/registry.js';
import { caster } from '../../../catalog/types/casts.js';
import { storageOf } from '../../../catalog/types/storage.js';
import { bodyOfCall } from '../../../planner/logical/evaluate.js';
import type { Call, Cast } from '../../../planner/logical/expr.js';
import { isVolatile } from '../../../planner/logical/properties.js';
import { isArithmetic } from './cheap.js';
import { callBody } from './host-call.js';
import { castIntrinsic, INTRINSICS, isCostlyFunction } from '../intrinsics/index.js';
import type { Emitter, FastPath } from '../intrinsics/intrinsic.js';
import type { HostContext, KernelBuilder } from '../kernel-builder.js';
import { literalScalar } from './literals.js';
import { remembered } from './memo.js';
import { allValid, assign, ONE, type Scalar, when } from './scalar.js';
import { type Code, select } from '../wasm/code.js';
import type { Label, Local } from '../wasm/function-builder.js';

export interface CallSite {
  readonly k: KernelBuilder;
  readonly expr: Call | Cast;
  readonly args: readonly Scalar[];
  readonly result: Scalar<Local>;
  /** Where optimistic code goes in place of the body. */
  readonly giveUp: Label | undefined;
}

const bodyOf = (expr: Call | Cast, host: HostContext): Body =>
  expr.kind === 'call' ? bodyOfCall(expr, host) : caster(expr.args[0].type, expr.type, expr.mode, host.environment);

const emitBody = ({ k, expr, args, result }: CallSite): void => callBody(k, args, result, (host) => bodyOf(expr, host));

function emitFastPath(site: CallSite, fastPath: FastPath): void {
  const { k, expr, result, giveUp } = site;
  const { f } = k;
  f.block((done) => {
    const nullIf = (condition: Code): void =>
      f.if(condition, () => {
        assign(f, result, literalScalar(k, null, expr.type));
        f.branch(done);
      });
    const emit = (deferIf: Emitter['deferIf']): void => {
      const parts = fastPath({ k, f, deferIf, nullIf, isOptimistic: giveUp !== undefined });
      result.parts.forEach((part, i) => f.set(part, parts[i]));
    };
    if (giveUp) return emit((condition) => f.branchIf(condition, giveUp));
    let needsBody = false;
    f.block((slow) => {
      emit((condition) => ((needsBody = true), f.branchIf(condition, slow)));
      f.branch(done);
    });
    if (needsBody) emitBody(site);
  });
}

export function emitCall(site: CallSite): void {
  const { k, expr, args, result, giveUp } = site;
  const { f } = k;
  const isStrict = expr.kind === 'cast' || scalarById(expr.fn).nulls !== 'custom';
  const fastPath = (expr.kind === 'cast' ? castIntrinsic : INTRINSICS.get(expr.fn))?.(args, expr.type);
  const present = isStrict ? allValid(args) : undefined;
  if (result.valid) f.set(result.valid, present ?? ONE);
  if (present && giveUp && fastPath && isArithmetic(expr)) {
    // Computing on what lies under a NULL costs less than a branch.
    emitFastPath(site, fastPath);
    for (const part of result.parts) f.set(part, select(present, part, 0));
    return;
  }
  if (present) for (const part of result.parts) f.set(part, 0);
  when(f, present, () => {
    const emit = (): void => (fastPath ? emitFastPath(site, fastPath) : emitBody(site));
    // A costly intrinsic of text is remembered with what surrounds it. See text-work.ts.
    const isSlow =
      !fastPath || (expr.kind === 'call' && isCostlyFunction(expr.fn) && storageOf(args[0].type) !== 'slice');
    if (isSlow && (isStrict || !allValid(args)) && !isVolatile(expr)) remembered(k, args, result, emit);
    else emit();
  });
}
