import type { SqlType } from '../../../catalog/types/type.js';
import type { KernelBuilder } from '../kernel-builder.js';
import type { Scalar } from '../expressions/scalar.js';
import { type Code, eq } from '../wasm/code.js';
import type { FunctionBuilder } from '../wasm/function-builder.js';

export interface Emitter {
  readonly k: KernelBuilder;
  readonly f: FunctionBuilder;
  /** Leaves the row to the function's body. Errors and rare cases go there, so that each is written once. */
  deferIf(condition: Code): void;
  /** Deferring then costs one branch and no call, but ends this code's use: it suits what nearly no row needs. */
  readonly isOptimistic: boolean;
  /** Ends the row with NULL, for a function that may give it. */
  nullIf(condition: Code): void;
}

/** Emits the common case of a function, and returns the parts of its result. A strict one sees no NULLs. */
export type FastPath = (emitter: Emitter) => readonly Code[];

/** Undefined when it has nothing to offer for these arguments. */
export type Intrinsic = (args: readonly Scalar[], type: SqlType) => FastPath | undefined;

/** By function id. */
export type Intrinsics = Record<string, Intrinsic>;

/** An intrinsic that serves any arguments, each of one part. */
export const always =
  (emit: (emitter: Emitter, ...args: Code[]) => Code): Intrinsic =>
  (args) =>
  (emitter) => [emit(emitter, ...args.map(({ parts }) => parts[0]))];

/** One intrinsic for each of `names`, which are separated by spaces, with each list of parameters. */
export const synonyms = (names: string, parameterLists: readonly string[], intrinsic: Intrinsic): Intrinsics =>
  Object.fromEntries(names.split(' ').flatMap((name) => parameterLists.map((list) => [`${name}(${list})`, intrinsic])));

/** Calls a kernel that gives a slice, or -1 for what it cannot do. */
export function attempt({ f, deferIf }: Emitter, kernel: string, ...args: Code[]): Code {
  const result = f.let(f.call(kernel, 'i64', ...args));
  deferIf(eq(result, -1));
  return result;
}
