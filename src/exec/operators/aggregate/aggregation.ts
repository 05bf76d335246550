import type { Column } from '../../../planner/logical/expr.js';
import type { Accumulation } from '../../../planner/physical/operators/aggregate.js';
import type { Field } from '../../../planner/physical/plan.js';
import { type Accumulate, accumulator } from '../../codegen/aggregates/accumulate.js';
import { stateType } from '../../codegen/aggregates/states.js';
import { BatchBuffer } from '../../memory/batch-buffer.js';
import { type Batch, pick, type Vector } from '../../memory/batch.js';
import { ALL_ROWS, BATCH_ROWS } from '../../memory/layout.js';
import { type OperatorContext, positionsOf } from '../context.js';
import { KeyTable, type NumberKeys } from '../keys/key-table.js';
import { skippingRepeats } from '../keys/repeated-keys.js';
import { DirectIndex } from './direct-index.js';
import { fitSums } from './sums.js';

export interface AggregationSpec {
  readonly input: readonly Field[];
  readonly groups: readonly Column[];
  readonly accumulations: readonly Accumulation[];
}

/** The groups seen so far, with the states of their accumulations. */
export class Aggregation {
  /** The groups, then the accumulations. */
  readonly output: readonly Field[];
  /** Each row's group, for the batch last added. */
  readonly groupNumbers: number;
  private readonly context: OperatorContext;
  private readonly keyPositions: readonly number[];
  private readonly table: KeyTable;
  private readonly index: DirectIndex | undefined;
  private readonly insert: NumberKeys;
  private readonly accumulate: Accumulate;
  private readonly buffer: BatchBuffer;

  constructor(
    parent: OperatorContext,
    private readonly spec: AggregationSpec,
  ) {
    const { input, groups, accumulations } = spec;
    const context = (this.context = parent.child());
    this.keyPositions = positionsOf(input, groups);
    const keys = pick(input, this.keyPositions);
    this.output = [...keys, ...accumulations.map(({ column }) => column)];
    this.table = new KeyTable(context, keys, accumulations.map(stateType));
    this.index = DirectIndex.of(context, keys, this.table.insert);
    this.insert = this.index?.number ?? skippingRepeats(context, keys, this.table.insert);
    this.accumulate = accumulator(context, accumulations, input, this.table.layout);
    this.groupNumbers = context.arena.allocateZeroed(4 * BATCH_ROWS);
    this.buffer = new BatchBuffer(context, this.output);
    if (groups.length === 0) this.table.resetTo(1);
  }

  get groupCount(): number {
    return this.keyPositions.length > 0 ? this.table.count : 1;
  }

  get bytes(): number {
    return this.context.arena.bytes;
  }

  reserve(groups: number): void {
    this.table.reserve(groups);
  }

  add(batch: Batch): void {
    const { table, keyPositions } = this;
    if (keyPositions.length > 0) this.insert(pick(batch.vectors, keyPositions), batch.rows, this.groupNumbers);
    this.accumulate(batch, this.groupNumbers, table.entries, table.heap.address);
  }

  /** Makes each row a group of its own, with no lookup. There must be no groups, and there are none afterwards. */
  eachAlone(batch: Batch): Batch {
    const { table } = this;
    table.resetTo(batch.rows);
    this.accumulate(batch, ALL_ROWS, table.entries, table.heap.address);
    return { rows: batch.rows, vectors: [...pick(batch.vectors, this.keyPositions), ...this.states(0, batch.rows)] };
  }

  /** Gives the groups in order of arrival, and then forgets them. */
  *drain(): Generator<Batch> {
    const { table, buffer, groupCount } = this;
    for (let first = 0; first < groupCount; first += BATCH_ROWS) {
      const rows = Math.min(BATCH_ROWS, groupCount - first);
      const keys = table.layout.keys.map((cell, i) => table.read(cell, first, rows, buffer.vector(i)));
      yield { rows, vectors: [...keys, ...this.states(first, rows)] };
    }
    table.clear();
    this.index?.forget();
  }

  release(): void {
    this.context.arena.release();
  }

  private states(first: number, rows: number): Vector[] {
    const { table, buffer, keyPositions } = this;
    return table.layout.states.map((cell, i) => {
      const vector = table.read(cell, first, rows, buffer.vector(keyPositions.length + i));
      if (this.spec.accumulations[i].accumulator === 'sum') fitSums(this.context, vector, cell.type, rows);
      return vector;
    });
  }
}
