import type { Fold } from '../../../catalog/functions/definition.js';
import type { Value } from '../../../catalog/types/value.js';
import { TRUE } from '../../../planner/logical/expr.js';
import type { WindowCall } from '../../../planner/logical/window.js';
import { skipRows, type Vector } from '../../memory/batch.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { TextHeap } from '../../memory/text-heap.js';
import { readVector, writeVector } from '../../memory/values.js';
import { type ByBody, callSiteOf, guarded } from '../aggregate/body-call.js';
import type { WindowSite } from './evaluator.js';
import { frameFinder } from './frames.js';

/** A call's arguments as values, decoded a page of rows at a time. A row that does not count is undefined. */
function argumentPages({ args, filter }: WindowCall, { keepsNulls }: ByBody, { context, chunk, keep }: WindowSite) {
  const kept = [TRUE, ...args].map((expr) => keep(guarded(expr, filter)));
  const pages = new Map<number, (Value[] | undefined)[]>();
  const decode = (first: number): (Value[] | undefined)[] => {
    context.task.checkCancelled();
    const vectors = skipRows(
      kept.map(({ vector }) => vector()),
      kept,
      first,
    );
    const [passes, ...columns] = vectors.map((vector, i) =>
      readVector(context.memory, vector, kept[i].type, Math.min(BATCH_ROWS, chunk.size - first)),
    );
    return passes.map((passed, row) =>
      passed && (keepsNulls || columns[0][row] !== null) ? columns.map((values) => values[row]) : undefined,
    );
  };
  return {
    at(row: number): Value[] | undefined {
      const first = row - (row % BATCH_ROWS);
      let page = pages.get(first);
      if (!page) pages.set(first, (page = decode(first)));
      return page[row - first];
    },
    forgetBefore(row: number): void {
      for (const first of pages.keys()) if (first + BATCH_ROWS <= row) pages.delete(first);
    },
  };
}

/** An aggregate with no accumulator. It is worked out afresh for each different frame, unless that only grew and it can fold. */
export function byBody(call: WindowCall, computed: ByBody, site: WindowSite): () => Vector {
  const { context, chunk } = site;
  const { memory, task } = context;
  const { type } = call.column;
  const callSite = callSiteOf(call, context);
  const body = computed.body(callSite);
  const startFold = call.frame.exclude ? undefined : computed.fold?.(callSite);
  const rows = argumentPages(call, computed, site);
  const frames = frameFinder(call.frame, site);
  const heap = new TextHeap(context);
  const whenEmpty = computed.whenEmpty ?? null;
  let folded: { start: number; reached: number; fold?: Fold } | undefined;
  let last: Value = null;
  let lastEdges: number[] = [];

  function foldOver(start: number, end: number, begin: () => Fold): Value {
    if (folded?.start !== start) folded = { start, reached: start };
    for (; folded.reached < end; folded.reached++) {
      const values = rows.at(folded.reached);
      if (values) (folded.fold ??= begin()).add(...values);
      if (call.frame.start.kind === 'unbounded' && folded.reached % BATCH_ROWS === 0) rows.forgetBefore(folded.reached);
    }
    return folded.fold ? folded.fold.result() : whenEmpty;
  }

  /** `edges` has the start and the end of each stretch of the frame. */
  function valueOver(edges: readonly number[]): Value {
    task.checkCancelled();
    if (startFold) return foldOver(edges[0], edges[1], startFold);
    const columns = call.args.map((): Value[] => []);
    for (let at = 0; at < edges.length; at += 2) {
      for (let row = edges[at]; row < edges[at + 1]; row++)
        rows.at(row)?.forEach((value, arg) => columns[arg].push(value));
    }
    return columns[0].length > 0 ? body(...columns) : whenEmpty;
  }

  return () => {
    if (chunk.first === 0) [folded, lastEdges] = [undefined, []];
    const lists = frames.find().flatMap(({ starts, ends }) => [starts >> 2, ends >> 2]);
    rows.forgetBefore(chunk.first === 0 ? Infinity : memory.i32[lists[0]]);
    const results = Array.from({ length: chunk.rows }, (_, i) => {
      const edges = lists.map((list) => memory.i32[list + i]);
      if (edges.some((edge, at) => edge !== lastEdges[at])) [last, lastEdges] = [valueOver(edges), edges];
      return last;
    });
    heap.clear();
    return writeVector(memory, results, { type, nullable: true }, heap.allocate);
  };
}
