// Generated code must give what the function's body gives: the same value, or the same error.
import assert from 'node:assert/strict';
import { projector } from '../../dist/exec/codegen/evaluators.js';
import { BATCH_ROWS } from '../../dist/exec/memory/layout.js';
import { TextHeap } from '../../dist/exec/memory/text-heap.js';
import { readVector, writeVector } from '../../dist/exec/memory/values.js';
import { Workspace } from '../../dist/exec/memory/workspace.js';
import { evaluate } from '../../dist/planner/logical/evaluate.js';
import { formatExpr } from '../../dist/planner/logical/format-expr.js';

const environment = { timeZone: 'America/New_York', now: 0n, user: 'bulti', database: 'bulti', schema: 'public' };
const workspace = new Workspace(64 * 2 ** 20);
export const SEED = Number(process.env.SEED ?? 1);
export const SCALE = Number(process.env.RUNS_TIMES ?? 1);

const newScope = (context) =>
  Object.assign(workspace.newScope(), { environment, partition: 0, nextSeed: () => 0 }, context);

export function outcome(compute) {
  try {
    return { value: compute() };
  } catch (error) {
    if (!error.code) throw error;
    return { code: error.code };
  }
}

export function assertAgrees(expr, columns, rows) {
  const scope = newScope();
  const fields = columns.map((column) => ({ ...column, nullable: true }));
  const heap = new TextHeap(scope);
  let compute;
  for (const [index, row] of rows.entries()) {
    // A projector is optimistic only up to the first row that needs general code.
    if (index % Math.ceil(rows.length / (4 * SCALE)) === 0) compute = projector(scope, [expr], fields);
    const vectors = fields.map((field, i) => writeVector(scope.memory, [row[i]], field, heap.allocate));
    const generated = outcome(() => readVector(scope.memory, compute({ rows: 1, vectors })[0], expr.type, 1)[0]);
    const body = outcome(() => evaluate(expr, environment, ({ id }) => row[columns.findIndex((c) => c.id === id)]));
    assert.deepEqual({ of: formatExpr(expr), row, ...generated }, { of: formatExpr(expr), row, ...body });
  }
  scope.arena.release();
  assert.equal(workspace.memory.used, 0);
}

/** The values of an expression of one column, computed as one batch. */
export function computeColumn(expr, column, values, context = {}) {
  const scope = newScope(context);
  try {
    const field = { ...column, nullable: true };
    const vectors = [writeVector(scope.memory, values, field, new TextHeap(scope).allocate)];
    const [result] = projector(scope, [expr], [field])({ rows: values.length, vectors });
    return readVector(scope.memory, result, expr.type, values.length);
  } finally {
    scope.arena.release();
  }
}

/** Each batch of text picks from its `entries`, which take the place of those before, or without any from the same. */
export function assertAgreesOnDictionaries(expr, column, batches) {
  const scope = newScope();
  const field = { ...column, nullable: true };
  const compute = projector(scope, [expr], [field]);
  const { memory, arena } = scope;
  const room = arena.allocate(2 ** 18);
  const vector = { data: arena.allocate(8 * BATCH_ROWS), validity: arena.allocate(BATCH_ROWS) };
  let [dictionary, expected] = [];
  for (const { entries, codes } of batches) {
    let next = room;
    dictionary = entries ? writeVector(memory, entries, field, (bytes) => (next += bytes) - bytes) : dictionary;
    expected = entries?.map((entry) => evaluate(expr, environment, () => entry)) ?? expected;
    codes.forEach((code, row) => {
      memory.i64[vector.data / 8 + row] = memory.i64[dictionary.data / 8 + code];
      memory.bytes[vector.validity + row] = memory.bytes[dictionary.validity + code];
    });
    const [result] = compute({ rows: codes.length, vectors: [vector] });
    assert.deepEqual(
      readVector(memory, result, expr.type, codes.length),
      codes.map((code) => expected[code]),
    );
  }
  arena.release();
}
