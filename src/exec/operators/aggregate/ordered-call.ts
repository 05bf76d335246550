import type { AggregateFunction, Body } from '../../../catalog/functions/definition.js';
import { aggregateById } from '../../../catalog/functions/registry.js';
import { widthOf } from '../../../catalog/types/storage.js';
import type { Present, Value } from '../../../catalog/types/value.js';
import { type Expr, sameExpr, TRUE } from '../../../planner/logical/expr.js';
import type { AggregateCall } from '../../../planner/logical/plan.js';
import { canBeNull } from '../../../planner/physical/nodes.js';
import type { Field } from '../../../planner/physical/plan.js';
import { projector } from '../../codegen/evaluators.js';
import type { Batch, Vector } from '../../memory/batch.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { RowStore } from '../../memory/row-store.js';
import { valueReader } from '../../memory/values.js';
import type { OperatorContext } from '../context.js';
import { RankedRows } from '../sort/ranked-rows.js';
import { guarded } from '../window/evaluator.js';
import type { HeapBudget } from './collected-groups.js';

type ByBody = Extract<AggregateFunction['computed'], { by: 'body' }>;

/** About what a value takes on the JavaScript heap, beside its text. */
const HEAP_BYTES_PER_VALUE = 24;

/** Runs an aggregate that needs its rows in order. They are held and sorted in the slot's memory, group after group. */
export class OrderedCall {
  private readonly name: string;
  private readonly computed: ByBody;
  private readonly body: Body;
  /** Gives the vectors to keep. If NULLs count, one more follows that is NULL only where the filter rejects. */
  private readonly evaluate: (batch: Batch) => Vector[];
  private readonly store: RowStore;
  private readonly ranked: RankedRows;
  /** For each argument, its value in a row of the store. */
  private readonly readers: readonly ((row: number) => Value)[];
  private readonly selection: number;
  /** The row at which each group starts, as far as the last one that has any. */
  private starts: number[] = [];
  private bytes = 0;

  static suits({ fn, orderBy, distinct }: AggregateCall): boolean {
    const { computed } = aggregateById(fn);
    return computed.by === 'body' && !distinct && (orderBy.length > 0 || computed.byRank !== undefined);
  }

  constructor(
    private readonly context: OperatorContext,
    { fn, args, orderBy, filter, column }: AggregateCall,
    input: readonly Field[],
    private readonly budget: HeapBudget,
  ) {
    const { name, computed, withinGroup } = aggregateById(fn);
    this.name = name;
    this.computed = computed as ByBody;
    const { environment, partition } = context;
    const argTypes = args.map(({ type }) => type);
    this.body = this.computed.body({ argTypes, type: column.type, environment, partition, seed: context.nextSeed() });

    const kept: Expr[] = [];
    const keep = (expr: Expr): number => {
      const position = kept.findIndex((other) => sameExpr(other, expr));
      return position >= 0 ? position : kept.push(expr) - 1;
    };
    const positions = args.map((arg, i) => (i > 0 && arg.kind === 'literal' ? undefined : keep(arg)));
    const ranksAscending = this.computed.byRank && withinGroup !== 'required';
    const order = ranksAscending ? [{ expr: args[0], descending: false, nullsFirst: false }] : orderBy;
    const keys = order.map(({ expr, ...direction }) => ({ ...direction, position: keep(expr) }));
    // An argument must not fail on a row that the filter rejects.
    const exprs = kept.map((expr) => guarded(expr, filter));
    const presence = this.computed.keepsNulls ? [guarded(TRUE, filter)] : [];
    this.evaluate = projector(context, [...exprs, ...presence], input);
    this.store = new RowStore(
      context,
      exprs.map((expr) => ({ type: expr.type, nullable: canBeNull(expr, input) })),
    );
    this.ranked = new RankedRows(context, this.store, keys);
    this.readers = args.map((arg, i) =>
      arg.kind === 'literal' && i > 0 ? () => arg.value : this.readerOf(positions[i] as number),
    );
    this.selection = allocateRowList(context);
  }

  /** The groups' numbers must never fall. */
  add(batch: Batch, groupNumbers: number): void {
    const { store, starts, selection, computed } = this;
    const { core, memory } = this.context;
    const vectors = this.evaluate(batch);
    const { validity } = vectors[computed.keepsNulls ? store.types.length : 0];
    const rows = validity ? core.selectFlagged(validity, batch.rows, 1, selection) : batch.rows;
    if (rows === 0) return;
    const [rowsBefore, bytesBefore] = [store.rows, store.bytes];
    store.append(vectors, rows, rows < batch.rows ? selection : 0);
    if (rows < batch.rows) core.gather(4, groupNumbers, selection, rows, selection);
    const groups = memory.i32.subarray((rows < batch.rows ? selection : groupNumbers) >> 2);
    for (let row = 0; starts.length <= groups[rows - 1]; row++)
      while (starts.length <= groups[row]) starts.push(rowsBefore + row);
    const bytes = store.bytes - bytesBefore + (computed.byRank ? 0 : rows * this.readers.length * HEAP_BYTES_PER_VALUE);
    this.bytes += bytes;
    this.budget.take(bytes, this.name);
  }

  resultOf(group: number): Value {
    const { starts, store, readers, computed } = this;
    const first = starts[group] ?? store.rows;
    const rows = (starts[group + 1] ?? store.rows) - first;
    if (rows === 0) return computed.whenEmpty ?? null;
    if (computed.byRank) {
      const [read, ...others] = readers;
      const rowAt = this.ranked.some(first, rows);
      return computed.byRank(rows, (place) => read(rowAt(place)) as Present, others[0]?.(first));
    }
    const rowAt = this.ranked.all(first, rows);
    const columns = readers.map((read) => {
      const values: Value[] = [];
      for (let place = 0; place < rows; place++) values.push(read(rowAt(place)));
      return values;
    });
    return this.body(...columns);
  }

  clear(): void {
    this.store.clear();
    this.starts = [];
    this.budget.used -= this.bytes;
    this.bytes = 0;
  }

  private readerOf(position: number): (row: number) => Value {
    const { store } = this;
    const { memory } = this.context;
    const { type } = store.types[position];
    const [read, width] = [valueReader(memory, type), widthOf(type)];
    return (row) => {
      const { data, validity } = store.vectors[position];
      return validity && !memory.bytes[validity + row] ? null : read(data + row * width);
    };
  }
}
