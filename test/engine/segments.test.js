// Whatever form a cached column takes, and whichever way a filter goes over it, the rows must be those of plain evaluation.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { bumpAllocator } from '../../dist/exec/memory/bump-allocator.js';
import { BATCH_ROWS, WINDOW_ROWS } from '../../dist/exec/memory/layout.js';
import { readVector, writeVector } from '../../dist/exec/memory/values.js';
import { Workspace } from '../../dist/exec/memory/workspace.js';
import { predicateTests } from '../../dist/exec/operators/scan/predicate-tests.js';
import { restoreChunk, saveChunk } from '../../dist/exec/operators/scan/segments/chunk-file.js';
import { encodeChunk } from '../../dist/exec/operators/scan/segments/encode.js';
import { SegmentReader } from '../../dist/exec/operators/scan/segments/segment-reader.js';
import { WindowScanner } from '../../dist/exec/operators/scan/window-scanner.js';
import { evaluate } from '../../dist/planner/logical/evaluate.js';
import { and, compare, isNull, literal, newColumn, not, or, ref } from '../../dist/planner/logical/expr.js';
import { formatExpr } from '../../dist/planner/logical/format-expr.js';
import { anyType, valuesOf } from './arbitraries.js';

const environment = { timeZone: 'UTC' };
const workspace = new Workspace(64 * 2 ** 20);
const SEED = Number(process.env.SEED ?? 1);
const SCALE = Number(process.env.RUNS_TIMES ?? 1);
const INT8 = { kind: 'int8' };

const newContext = () =>
  Object.assign(workspace.newScope(), { environment, metrics: { rowsRead: 0 }, task: { checkCancelled() {} } });

function encode(context, fields, columns) {
  const allocate = bumpAllocator(context.arena);
  const batches = Array.from({ length: Math.ceil(columns[0].length / BATCH_ROWS) }, (_, i) => {
    const slices = columns.map((values) => values.slice(i * BATCH_ROWS, (i + 1) * BATCH_ROWS));
    const vectors = slices.map((values, at) => writeVector(context.memory, values, fields[at], allocate));
    return { rows: slices[0].length, vectors };
  });
  return encodeChunk(context, context.arena, fields, batches);
}

function scan(context, fields, chunk, filters) {
  const plan = { columns: fields, output: fields, filters };
  const scanner = new WindowScanner(context, plan, predicateTests(context, plan));
  const readers = fields.map(({ type }) => new SegmentReader(context, type));
  function* pieces() {
    for (const segments of chunk) {
      readers.forEach((reader, i) => reader.moveTo(segments[i]));
      yield { rows: segments[0].rows, windowRows: WINDOW_ROWS };
    }
  }
  const columns = fields.map(() => []);
  for (const batches of [scanner.rowGroup(pieces(), () => readers), scanner.rest()]) {
    for (const { rows, vectors } of batches)
      vectors.forEach((vector, i) => columns[i].push(...readVector(context.memory, vector, fields[i].type, rows)));
  }
  return columns;
}

/** Values that lie within `span` of each other, where the type has such. */
function closeValues(type, span) {
  const Stored = { int4: Number, date: Number, int8: BigInt, timestamp: BigInt }[type.kind];
  const make = type.kind === 'numeric' && type.precision > 11 ? BigInt : Stored;
  if (!make) return valuesOf(type);
  const width = make === Number ? Math.min(span, 2 ** 31) : span;
  const offsets = fc.oneof(fc.integer({ min: 0, max: 40 }), fc.constantFrom(0, width - 1, Math.floor(width / 2)));
  return offsets.map((offset) => make((offset % width) - 7));
}

function predicatesOn(column, pool) {
  const value = fc.constantFrom(...pool).map((chosen) => literal(chosen, column.type));
  const comparison = fc
    .tuple(fc.constantFrom('=', '<>', '<', '<=', '>', '>='), value, fc.boolean())
    .map(([op, constant, isFirst]) => (isFirst ? compare(op, constant, column) : compare(op, column, constant)));
  const among = fc.subarray(pool, { minLength: 1 });
  return fc.oneof(
    comparison,
    fc.tuple(comparison, comparison).map(and),
    fc.tuple(comparison, fc.oneof(comparison, fc.constant(isNull(column)))).map(or),
    among.map((values) => ({ kind: 'in', type: { kind: 'boolean' }, args: [column], values })),
    fc.constantFrom(isNull(column), not(isNull(column))),
  );
}

const SPANS = [1, 3, 255, 256, 257, 65_535, 65_536, 65_537, 2 ** 32 - 1, 2 ** 32, 2 ** 32 + 1];

const cases = fc
  .tuple(anyType, fc.option(fc.constantFrom(...SPANS), { freq: 3 }), fc.constantFrom(2, 12, 40))
  .chain(([type, span, size]) => {
    const column = newColumn('c', type);
    const values = span ? closeValues(type, span) : valuesOf(type);
    return fc.array(values, { minLength: size, maxLength: size }).chain((pool) =>
      fc.record({
        column: fc.constant(column),
        pool: fc.constantFrom(pool, pool, [...pool, null], [...pool, null], [null]),
        rows: fc.constantFrom(1, 50, 64, 130, 130, 700, 700, BATCH_ROWS + 1),
        predicates: fc.array(predicatesOn(ref(column), pool), { minLength: 3, maxLength: 3 }),
        firstRow: fc.constantFrom(0, 0, 9),
      }),
    );
  });

function assertScans({ column, pool, rows, predicates, firstRow }) {
  const context = newContext();
  const position = { ...newColumn('position', INT8), nullable: false };
  const fields = [{ ...column, nullable: pool.includes(null) }, position];
  const places = Array.from({ length: rows }, (_, row) => (Math.imul(row + 1, 0x9e3779b1) >>> 9) % pool.length);
  const chunk = encode(context, fields, [places.map((place) => pool[place]), places.map((_, row) => BigInt(row))]);
  const fromFirst = compare('>=', ref(position), literal(BigInt(firstRow), INT8));
  for (const predicate of [and([]), ...predicates]) {
    const passes = pool.map((value) => evaluate(predicate, environment, () => value));
    const kept = [...places.keys()].filter((row) => row >= firstRow && passes[places[row]]);
    const filters = predicate.kind === 'literal' ? [fromFirst] : [fromFirst, predicate];
    assert.deepEqual(
      { of: formatExpr(predicate), columns: scan(context, fields, chunk, filters) },
      { of: formatExpr(predicate), columns: [kept.map((row) => pool[places[row]]), kept.map(BigInt)] },
    );
  }
  context.arena.release();
  return chunk.map(([{ form, codeWidth }]) => `${form} ${codeWidth}`);
}

describe('cached segments', () => {
  afterEach(() => assert.equal(workspace.memory.used, 0));

  it('give the rows that pass, in every form', () => {
    const forms = new Set(fc.sample(cases, { seed: SEED, numRuns: 150 * SCALE }).flatMap(assertScans));
    for (const form of ['plain 0', 'plain 1', 'dictionary 1', 'offsets 1', 'offsets 2', 'offsets 4'])
      assert.ok(forms.has(form), form);
  });

  it('are cut into windows, and number many texts in two bytes', () => {
    const column = newColumn('c', { kind: 'text' });
    const pool = [null, ...Array.from({ length: 5000 }, (_, i) => `text number ${i}`)];
    const predicates = [pool[77], 'text number 3'].map((text, i) =>
      compare(i ? '>' : '=', ref(column), literal(text, column.type)),
    );
    const forms = assertScans({ column, pool, rows: WINDOW_ROWS + 100, predicates, firstRow: 0 });
    assert.deepEqual(forms, ['dictionary 2', 'plain 0']);
  });

  it('list no value for a NULL, as a filter that judges a dictionary may not be able to read it', () => {
    const context = newContext();
    const field = { ...newColumn('c', { kind: 'jsonb' }), nullable: true };
    const values = Array.from({ length: 90 }, (_, row) => ['[1]', null, '{}'][row % 3]);
    const reader = new SegmentReader(context, field.type);
    reader.moveTo(encode(context, [field], [values])[0][0]);
    const { data, size } = reader.dictionaryWindow().dictionary;
    const entries = readVector(context.memory, { data, validity: 0 }, field.type, size);
    context.arena.release();
    assert.deepEqual(entries, ['[1]', '{}']);
  });

  it('come back from disk at another address, unless the file is damaged', () => {
    const directory = mkdtempSync(join(tmpdir(), 'bulti-segments-'));
    const [first, second] = [newContext(), newContext()];
    const fields = ['few', 'many'].map((name) => ({ ...newColumn(name, { kind: 'text' }), nullable: true }));
    const columns = [7, 1000].map((kinds) => Array.from({ length: 300 }, (_, i) => (i % 5 ? `t${i % kinds}` : null)));
    const file = saveChunk(workspace.memory, directory, encode(first, fields, columns));
    first.arena.release();
    workspace.memory.fill(file.chunk[0][0].address, 0, file.bytes);
    assert.deepEqual(scan(second, fields, restoreChunk(second, file), []), columns);
    truncateSync(file.path, file.bytes - 1);
    assert.equal(restoreChunk(second, file), undefined);
    rmSync(directory, { recursive: true });
    assert.equal(restoreChunk(second, file), undefined);
    second.arena.release();
  });
});
