import { tableFunctionById } from '../../catalog/functions/registry.js';
import { widthOf } from '../../catalog/types/storage.js';
import type { Value } from '../../catalog/types/value.js';
import type { GenerateCall } from '../../planner/logical/plan.js';
import type { Field, Generate } from '../../planner/physical/plan.js';
import { projector } from '../codegen/evaluators.js';
import { type Batch, pick, type Vector } from '../memory/batch.js';
import { allocateRowList, BatchBuffer } from '../memory/batch-buffer.js';
import { BATCH_ROWS } from '../memory/layout.js';
import { TextHeap } from '../memory/text-heap.js';
import { valueReader, valueWriter } from '../memory/values.js';
import { type Operator, type OperatorContext, positionsOf } from './context.js';

type Row = readonly Value[];

const MAX_TEXT_BYTES = 2 ** 21;
const NO_ROW: Row = [];

/** Gives a function that takes a batch, and that gives one that starts the call for a row of it. */
function caller({ fn, args, columns }: GenerateCall, fields: readonly Field[], context: OperatorContext) {
  const { environment, partition, memory } = context;
  const { body, takesNulls } = tableFunctionById(fn);
  const argTypes = args.map(({ type }) => type);
  const rowsOf = body({ argTypes, type: columns[0].type, environment, partition, seed: context.nextSeed() });
  const compute = projector(context, args, fields);
  const [readers, widths] = [argTypes.map((type) => valueReader(memory, type)), argTypes.map(widthOf)];
  return (batch: Batch) => {
    const vectors = compute(batch);
    return (row: number): Iterator<Row> => {
      const values = vectors.map(({ data, validity }, i) =>
        validity && !memory.bytes[validity + row] ? null : readers[i](data + row * widths[i]),
      );
      return (takesNulls || !values.includes(null) ? rowsOf(...values) : [])[Symbol.iterator]();
    };
  };
}

function cellWriter({ memory }: OperatorContext, { type }: Field, { data, validity }: Vector, heap: TextHeap) {
  const [write, width] = [valueWriter(memory, type, heap.allocate), widthOf(type)];
  return (row: number, value: Value): void => {
    memory.bytes[validity + row] = value === null ? 0 : 1;
    if (value === null) memory.fill(data + row * width, 0, width);
    else write(data + row * width, value);
  };
}

/** Takes one row from each call at a time, so that a batch stays bounded however many rows a call gives. */
export const generate: Operator<Generate> = function* ({ input, output, calls, ordinality, outer }, context) {
  const added = output.slice(-calls.reduce((count, { columns }) => count + columns.length, ordinality ? 1 : 0));
  const carried = output.slice(0, -added.length);
  const [positions, copies] = [positionsOf(input.output, carried), new BatchBuffer(context, carried)];
  const callers = calls.map((call) => caller(call, input.output, context));
  const heap = new TextHeap(context);
  const made = new BatchBuffer(context, added).vectors();
  const writers = added.map((field, i) => cellWriter(context, field, made[i], heap));
  const sources = allocateRowList(context);
  const current = calls.map(() => NO_ROW);
  let rows = 0;

  /** Whether any of the calls had another row. */
  function advance(running: readonly Iterator<Row>[]): boolean {
    let found = false;
    for (let i = 0; i < running.length; i++) {
      const next = running[i].next();
      current[i] = next.done ? NO_ROW : next.value;
      found ||= !next.done;
    }
    return found;
  }

  function addRow(source: number, ordinal: number | null): void {
    let column = 0;
    for (let i = 0; i < calls.length; i++) {
      for (let place = 0; place < calls[i].columns.length; place++) writers[column++](rows, current[i][place] ?? null);
    }
    if (ordinality) writers[column](rows, ordinal === null ? null : BigInt(ordinal));
    context.memory.i32[(sources >> 2) + rows++] = source;
  }

  function* flush({ vectors }: Batch): Generator<Batch> {
    yield { rows, vectors: [...copies.gather(pick(vectors, positions), sources, rows), ...made] };
    rows = 0;
    heap.clear();
  }

  for (const batch of context.open(input)) {
    const starters = callers.map((call) => call(batch));
    for (let source = 0; source < batch.rows; source++) {
      const running = starters.map((start) => start(source));
      for (let ordinal = 1, found = true; found; ordinal++) {
        found = advance(running);
        if (found || (outer && ordinal === 1)) addRow(source, found ? ordinal : null);
        if (rows === BATCH_ROWS || heap.bytes > MAX_TEXT_BYTES) yield* flush(batch);
      }
    }
    if (rows > 0) yield* flush(batch);
  }
};
