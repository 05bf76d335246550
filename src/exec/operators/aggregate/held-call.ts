import type { Body } from '../../../catalog/functions/definition.js';
import { aggregateById } from '../../../catalog/functions/registry.js';
import { widthOf } from '../../../catalog/types/storage.js';
import type { Present, Value } from '../../../catalog/types/value.js';
import { type Expr, type Literal, sameExpr, TRUE } from '../../../planner/logical/expr.js';
import type { AggregateCall } from '../../../planner/logical/plan.js';
import { canBeNull } from '../../../planner/physical/nodes.js';
import type { Field } from '../../../planner/physical/plan.js';
import { projector } from '../../codegen/evaluators.js';
import { BatchBuffer } from '../../memory/batch-buffer.js';
import { type Batch, pick, type Vector } from '../../memory/batch.js';
import type { RowKey } from '../../memory/key-list.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { TextHeap } from '../../memory/text-heap.js';
import { valueReader, writeVector } from '../../memory/values.js';
import type { OperatorContext } from '../context.js';
import { MIN_CUT_ROWS, rankLazily } from '../sort/ranked-rows.js';
import { type BodyCall, type ByBody, callSiteOf, guarded } from './body-call.js';
import { HeldGroups, HoldingBudget } from './held-groups.js';
import { LIST_KERNELS, type ListKernel } from './list-kernels.js';

/** About what a value takes on the JavaScript heap, beside its text. */
const HEAP_BYTES_PER_VALUE = 24;

/** The call's own order, unless its function goes by that of the values. DISTINCT then sorts by the arguments. */
function orderOf(
  { fn, args, orderBy, distinct }: AggregateCall,
  { byRank }: ByBody,
  kernel?: ListKernel,
): AggregateCall['orderBy'] {
  const ascending = (expr: Expr) => ({ expr, descending: false, nullsFirst: false });
  const isByValue = byRank
    ? aggregateById(fn).withinGroup !== 'required'
    : kernel?.sortsValues && !(orderBy.length === 1 && sameExpr(orderBy[0].expr, args[0]));
  const order = isByValue ? [ascending(args[0])] : orderBy;
  return distinct ? [...order, ...args.filter((arg, i) => i === 0 || arg.kind !== 'literal').map(ascending)] : order;
}

/** Runs an aggregate that needs all of a group's rows. They are held and sorted in the slot's memory. */
export class HeldCall implements BodyCall {
  private readonly body: Body;
  private readonly kernel: ListKernel | undefined;
  /** Gives the vectors to hold. If NULLs count, one more follows that is NULL only where the filter rejects. */
  private readonly evaluate: (batch: Batch) => Vector[];
  private readonly held: HeldGroups;
  private readonly keys: readonly RowKey[];
  /** Which held vector each argument is. A body's later constants are not held. */
  private readonly positions: readonly (number | undefined)[];
  private readonly selection: number;
  private readonly buffer: BatchBuffer;
  private bytes = 0;

  constructor(
    private readonly context: OperatorContext,
    private readonly call: AggregateCall,
    private readonly computed: ByBody,
    input: readonly Field[],
    private readonly budget: HoldingBudget,
  ) {
    const { fn, args, filter, distinct, column } = call;
    this.body = computed.body(callSiteOf(call, context));
    this.kernel = LIST_KERNELS[fn]?.(args[0].type);
    const kept: Expr[] = [];
    const keep = (expr: Expr): number => {
      const position = kept.findIndex((other) => sameExpr(other, expr));
      return position >= 0 ? position : kept.push(expr) - 1;
    };
    this.positions = args.map((arg, i) => (i > 0 && arg.kind === 'literal' && !this.kernel ? undefined : keep(arg)));
    this.keys = orderOf(call, computed, this.kernel).map(({ expr, ...direction }) => ({
      ...direction,
      position: keep(expr),
    }));
    const exprs = kept.map((expr) => guarded(expr, filter));
    this.evaluate = projector(context, computed.keepsNulls ? [...exprs, guarded(TRUE, filter)] : exprs, input);
    const types = exprs.map((expr) => ({ type: expr.type, nullable: canBeNull(expr, input) }));
    this.held = new HeldGroups(context, types, this.keys, distinct);
    this.selection = context.arena.allocate(8 * BATCH_ROWS);
    this.buffer = new BatchBuffer(context, [{ type: column.type, nullable: true }]);
  }

  add(batch: Batch, groupNumbers: number): void {
    const { held, selection, computed } = this;
    const { core } = this.context;
    const vectors = this.evaluate(batch);
    const { validity } = vectors[computed.keepsNulls ? vectors.length - 1 : 0];
    const rows = validity ? core.selectFlagged(validity, batch.rows, 1, selection) : batch.rows;
    if (rows === 0) return;
    const selectedGroups = selection + 4 * BATCH_ROWS;
    if (rows < batch.rows) core.gather(4, groupNumbers, selection, rows, selectedGroups);
    held.add(vectors, rows, rows < batch.rows ? selection : 0, rows < batch.rows ? selectedGroups : groupNumbers);
    const decoded = computed.byRank || this.kernel ? 0 : held.store.rows * this.positions.length;
    this.account(held.store.bytes + decoded * HEAP_BYTES_PER_VALUE);
  }

  results(groups: number, heap: TextHeap): Vector {
    const { context, kernel, held, computed } = this;
    if (!kernel || held.store.rows === 0) return this.resultsOfBody(groups, heap);
    const stretches = held.arrange(groups);
    const { data, validity } = this.buffer.vector(0);
    kernel.run(context, pick(held.store.vectors, this.positions as number[]), stretches, heap, data);
    if (computed.whenEmpty !== undefined) return { data, validity: 0 };
    context.core.flagFilled(stretches.starts, groups, validity);
    return { data, validity };
  }

  clear(): void {
    this.held.clear();
    this.account(0);
  }

  private account(bytes: number): void {
    this.budget.take(bytes - this.bytes, aggregateById(this.call.fn).name);
    this.bytes = bytes;
  }

  private resultsOfBody(groups: number, heap: TextHeap): Vector {
    const { context, held, call } = this;
    const { byRank, whenEmpty = null } = this.computed;
    const { i32 } = context.memory;
    const maxSorted = byRank && !call.distinct ? MIN_CUT_ROWS : Infinity;
    const { list, starts } = held.arrange(groups, maxSorted);
    const readers = call.args.map((arg, i) => this.readerOf(arg, this.positions[i]));
    const values = Array.from({ length: groups }, (_, group): Value => {
      const first = i32[(starts >> 2) + group];
      const rows = i32[(starts >> 2) + group + 1] - first;
      if (rows === 0) return whenEmpty;
      const own = list + 4 * first;
      const second = readers[1]?.(i32[own >> 2]);
      const rowAt =
        rows > maxSorted
          ? rankLazily(context, held.store, this.keys, first, rows, own)
          : (place: number) => i32[(own >> 2) + place];
      if (byRank) return byRank(rows, (place) => readers[0](rowAt(place)) as Present, second);
      return this.body(
        ...readers.map((read) => {
          const column: Value[] = [];
          for (let place = 0; place < rows; place++) column.push(read(rowAt(place)));
          return column;
        }),
      );
    });
    return writeVector(context.memory, values, { type: call.column.type, nullable: true }, heap.allocate);
  }

  private readerOf(arg: Expr, position: number | undefined): (row: number) => Value {
    if (position === undefined) return () => (arg as Literal).value;
    const { memory } = this.context;
    const { data, validity } = this.held.store.vectors[position];
    const [read, width] = [valueReader(memory, arg.type), widthOf(arg.type)];
    return (row) => (validity && !memory.bytes[validity + row] ? null : read(data + row * width));
  }
}
