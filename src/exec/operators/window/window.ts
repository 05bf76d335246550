import { aggregateById } from '../../../catalog/functions/registry.js';
import { storageOf } from '../../../catalog/types/storage.js';
import { BOOLEAN } from '../../../catalog/types/type.js';
import { type Column, type Expr, sameExpr } from '../../../planner/logical/expr.js';
import { isVolatile } from '../../../planner/logical/properties.js';
import type { WindowCall } from '../../../planner/logical/window.js';
import { canBeNull } from '../../../planner/physical/nodes.js';
import type { Window } from '../../../planner/physical/plan.js';
import { projector } from '../../codegen/evaluators.js';
import { type Batch, pick, sliceBatch, type VectorType } from '../../memory/batch.js';
import { RowStore } from '../../memory/row-store.js';
import { type OperatorContext, positionsOf } from '../context.js';
import { RunFinder } from '../runs.js';
import { RowBuffer } from '../row-buffer.js';
import { aggregateOverFrames } from './aggregates.js';
import { Chunk } from './chunk.js';
import type { ChunkVector, Evaluator } from './evaluator.js';
import { PICKS } from './picks.js';
import { RANKS } from './ranks.js';

const FUNCTIONS = { ...RANKS, ...PICKS };
const FLAG: VectorType = { type: BOOLEAN, nullable: false };

const evaluatorFor: Evaluator = (call, site) =>
  typeof call.fn === 'string' ? FUNCTIONS[call.fn](call, site) : aggregateOverFrames(call, call.fn.aggregate, site);

/** Whether a call can be worked out from what has gone before, and the row's own peers. */
function isRunning({ fn, frame, column }: WindowCall): boolean {
  if (typeof fn === 'string') return fn === 'row_number' || fn === 'rank' || fn === 'dense_rank';
  const keepsOwnState = aggregateById(fn.aggregate).computed.by === 'accumulator' && storageOf(column.type) !== 'slice';
  return keepsOwnState && frame.start.kind === 'unbounded' && frame.end.kind === 'current' && !frame.exclude;
}

function usesPeers({ fn, frame }: WindowCall): boolean {
  if (fn === 'row_number' || fn === 'ntile' || fn === 'lag' || fn === 'lead') return false;
  if ((typeof fn === 'string' && fn in RANKS) || frame.exclude) return true;
  return frame.unit !== 'rows' && (frame.start.kind !== 'unbounded' || frame.end.kind !== 'unbounded');
}

/**
 * Cuts its sorted input into chunks, as soon as the calls allow. Only the calls' own arguments must stay in memory
 * for a whole chunk; the rows themselves can wait on disk.
 */
export function* window(
  { input, output, partitionBy, orderBy, calls }: Window,
  context: OperatorContext,
): Generator<Batch> {
  const fields = input.output;
  const passed = output.slice(0, output.length - calls.length);
  const passedPositions = positionsOf(fields, passed);
  const chunk = new Chunk(context);
  const exprs: Expr[] = [];
  const typeOf = (expr: Expr): VectorType => ({ type: expr.type, nullable: canBeNull(expr, fields) });
  const keep = (expr: Expr): ChunkVector => {
    const known = isVolatile(expr) ? -1 : exprs.findIndex((other) => sameExpr(other, expr));
    const index = known < 0 ? exprs.push(expr) - 1 : known;
    return { ...typeOf(expr), vector: () => kept.vectors[2 + index] };
  };
  const evaluators = calls.map((call) => evaluatorFor(call, { context, chunk, orderBy, keep }));
  const compute = projector(context, exprs, fields);
  const kept = new RowStore(context, [FLAG, FLAG, ...exprs.map(typeOf)]);
  const waiting = new RowBuffer(context, passed);
  const runsOf = (columns: readonly Column[]): RunFinder =>
    new RunFinder(context, fields, positionsOf(fields, columns));
  const partitions = runsOf(partitionBy);
  const peers = calls.some(usesPeers) ? runsOf(orderBy.map(({ column }) => column)) : undefined;
  const isAllRunning = calls.every(isRunning);

  function* flush(): Generator<Batch> {
    if (kept.rows === 0) return;
    chunk.begin(kept.rows, kept.vectors[0], peers && kept.vectors[1]);
    for (const { rows, vectors } of waiting.batches()) {
      chunk.advance(rows);
      yield { rows, vectors: [...vectors, ...evaluators.map((evaluate) => evaluate())] };
    }
    kept.clear();
    waiting.clear();
  }

  for (const batch of context.open(input)) {
    const { rows } = batch;
    const partitionFlags = partitions.flagStarts(batch);
    const peerFlags = peers?.flagStarts(batch) ?? partitionFlags;
    if (peers) context.core.mergeFlags(peerFlags, partitionFlags, rows);
    const passing = { rows, vectors: pick(batch.vectors, passedPositions) };
    const computed = {
      rows,
      vectors: [{ data: partitionFlags, validity: 0 }, { data: peerFlags, validity: 0 }, ...compute(batch)],
    };
    const add = (from: number, to: number): void => {
      if (from === to) return;
      kept.append(sliceBatch(computed, kept.types, from, to).vectors, to - from);
      waiting.add(sliceBatch(passing, passed, from, to));
    };
    const cutFlags = isAllRunning ? peerFlags : partitionFlags;
    const cut = isAllRunning && !peers ? rows : context.memory.bytes.subarray(cutFlags, cutFlags + rows).lastIndexOf(1);
    if (cut >= 0) {
      add(0, cut);
      yield* flush();
    }
    add(Math.max(cut, 0), rows);
  }
  yield* flush();
}
