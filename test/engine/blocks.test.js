// What a shuffle writes is read back, partition by partition.
import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readVector } from '../../dist/exec/memory/values.js';
import { Workspace } from '../../dist/exec/memory/workspace.js';
import { segmentsOf } from '../../dist/exec/shuffle/block-file.js';
import { readBlocks } from '../../dist/exec/shuffle/block-reader.js';
import { BlockWriter } from '../../dist/exec/shuffle/block-writer.js';
import { byHash, inTurn } from '../../dist/exec/shuffle/partitioners.js';
import { temporaryDirectory } from '../support/server.js';
import { field, seeded, VALUES, writeVectors } from './vectors.js';

describe('files of blocks', () => {
  const workspace = new Workspace(2 ** 25);
  const { memory } = workspace;
  const TYPES = [field('int4', false), field('text', true), field('numeric', true), field('text', false)];
  let directory, scope;
  before(() => (directory = temporaryDirectory()));
  after(() => rmSync(directory, { recursive: true }));
  beforeEach(() => (scope = workspace.newScope()));
  afterEach(() => scope.arena.release());

  /** Lists of rows. Every other batch has no NULL. */
  function batchesOf(sizes, text = VALUES.text) {
    const below = seeded(sizes.length);
    let id = 0;
    const orNull = (batch, value) => (batch % 2 === 1 && below(3) === 0 ? null : value);
    return sizes.map((size, batch) =>
      Array.from({ length: size }, () => [
        id++,
        orNull(batch, text(below(50))),
        orNull(batch, VALUES.numeric(below(9))),
        text(below(3)),
      ]),
    );
  }

  function write(batches, layout, spoil = () => {}) {
    const writer = new BlockWriter(scope, TYPES, join(directory, 'blocks'), layout);
    for (const rows of batches) {
      const own = scope.child();
      const columns = TYPES.map((_, i) => rows.map((row) => row[i]));
      const types = TYPES.map(({ type }, i) => ({ type, nullable: columns[i].includes(null) }));
      const vectors = writeVectors(own, types, columns);
      spoil(vectors, rows);
      writer.add({ rows: rows.length, vectors });
      own.arena.release();
    }
    return writer.finish();
  }

  function read(file, from, to = from + 1) {
    const batches = [];
    for (const { rows, vectors } of readBlocks(scope, segmentsOf(file, from, to), TYPES)) {
      assert.ok(rows > 0 && rows <= 4096);
      const columns = vectors.map((vector, i) => readVector(memory, vector, TYPES[i].type, rows));
      batches.push(columns[0].map((_, row) => columns.map((values) => values[row])));
    }
    return batches;
  }

  for (const [partitions, sizes] of [
    [1, [4096, 1, 4095, 700, 3]],
    [3, [1, 2, 4096, 4096, 5000, 7]],
    [200, [5, 4096, 300]],
    [2, Array(500).fill(3)],
  ]) {
    it(`keep the order of rows in each of ${partitions} partitions`, () => {
      const batches = batchesOf(sizes);
      const file = write(batches, {
        partitions,
        partitioner: partitions > 1 ? inTurn(scope, partitions, 0) : undefined,
      });
      const rows = batches.flat();
      assert.equal(file.rows, rows.length);
      for (let partition = 0; partition < partitions; partition++)
        assert.deepEqual(
          read(file, partition).flat(),
          rows.filter(([id]) => id % partitions === partition),
        );
    });
  }

  it('are not made for no rows', () => assert.deepEqual(write([], { partitions: 1 }).runs, []));

  it('give short blocks as one batch', () => {
    const batches = batchesOf([300, 300]);
    const merged = read(write(batches, { partitions: 16, partitioner: byHash(scope, TYPES, [1, 2], 16) }), 0, 16);
    assert.equal(merged.length, 1);
    assert.deepEqual(
      merged[0].toSorted(([a], [b]) => a - b),
      batches.flat(),
    );
  });

  it('cut a batch of wide rows', () => {
    const batches = batchesOf([30], (n) => String(n).repeat(70_000));
    const blocks = read(write(batches, { partitions: 1 }), 0);
    assert.ok(blocks.length > 1);
    assert.deepEqual(blocks.flat(), batches.flat());
  });

  it('sample rows from all over a run', () => {
    const batches = batchesOf([500, 1, 500]);
    const sample = read(write(batches, { partitions: 1, sampled: true }), 1).flat();
    const rows = batches.flat();
    assert.deepEqual(
      sample,
      sample.map(([id]) => rows[id]),
    );
    assert.equal(new Set(sample.map(([id]) => Math.floor(id / 20))).size, 50);
  });

  it('hold the same bytes whatever lay under NULLs and in free memory', () => {
    const batches = batchesOf([100, 101, 7, 33]);
    const bytesOf = (spoil) =>
      readFileSync(write(batches, { partitions: 4, partitioner: byHash(scope, TYPES, [1], 4) }, spoil).path);
    const first = bytesOf();
    const free = scope.arena.allocate(2 ** 22);
    memory.fill(free, 0xab, 2 ** 22);
    scope.arena.free(free);
    const second = bytesOf(([, text, , other], rows) =>
      rows.forEach(([, value], row) => value === null && memory.copy(text.data + 8 * row, other.data + 8 * row, 8)),
    );
    assert.ok(first.equals(second));
  });
});
