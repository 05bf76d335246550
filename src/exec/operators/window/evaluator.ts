import type { Expr } from '../../../planner/logical/expr.js';
import type { WindowCall } from '../../../planner/logical/window.js';
import type { OrderKey } from '../../../planner/physical/plan.js';
import type { Vector, VectorType } from '../../memory/batch.js';
import type { OperatorContext } from '../context.js';
import type { Chunk } from './chunk.js';

/** An expression's values for all rows of the chunk. */
export interface ChunkVector extends VectorType {
  vector(): Vector;
}

export interface WindowSite {
  readonly context: OperatorContext;
  readonly chunk: Chunk;
  readonly orderBy: readonly OrderKey[];
  /** Has an expression computed as rows arrive, and kept while their chunk lasts. */
  keep(expr: Expr): ChunkVector;
}

/** Gives a call's values for the chunk's batch in hand. It sees every batch, in order. */
export type Evaluator = (call: WindowCall, site: WindowSite) => () => Vector;
