import type { SqlType } from '../../../catalog/types/type.js';
import type { KernelBuilder } from '../kernel-builder.js';
import type { Scalar } from '../scalar.js';
import type { Code } from '../wasm/code.js';
import type { FunctionBuilder } from '../wasm/function-builder.js';

export interface Emitter {
  readonly k: KernelBuilder;
  readonly f: FunctionBuilder;
  /** Leaves the row to the function's body. Errors and rare cases go there, so that each is written once. */
  deferIf(condition: Code): void;
  /** Ends the row with NULL, for a function that may give it. */
  nullIf(condition: Code): void;
}

/** Emits the common case of a function, and returns the parts of its result. A strict one sees no NULLs. */
export type FastPath = (emitter: Emitter) => readonly Code[];

/** Undefined when it has nothing to offer for these arguments. */
export type Intrinsic = (args: readonly Scalar[], type: SqlType) => FastPath | undefined;

/** By function id. */
export type Intrinsics = Record<string, Intrinsic>;
