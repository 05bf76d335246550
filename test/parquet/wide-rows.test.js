import assert from 'node:assert/strict';
import { TEXT } from '../../dist/catalog/types/type.js';
import { readFooter } from '../../dist/exec/formats/parquet/metadata/footer.js';
import { ParquetReader } from '../../dist/exec/formats/parquet/reader.js';
import { ParquetWriter } from '../../dist/exec/formats/parquet/write/writer.js';
import { Arena } from '../../dist/exec/memory/arena.js';
import { ALL_ROWS } from '../../dist/exec/memory/layout.js';
import { Memory } from '../../dist/exec/memory/memory.js';
import { identify } from '../../dist/exec/storage/index.js';
import { temporaryPaths } from './support.js';

const [ROWS, ROW_BYTES] = [400, 100000];
const COLUMNS = [{ name: 's', type: TEXT, nullable: false }];
const startOf = (row) => String(row).padStart(8, '0');

describe('Parquet rows that together outgrow the memory', () => {
  const newPath = temporaryPaths();
  let path;

  // The values of the one batch overlap, so it takes little room itself.
  before(() => {
    const arena = new Arena(new Memory(32 << 20));
    const { bytes, i32 } = arena.memory;
    const [text, data] = [arena.allocate(8 * ROWS + ROW_BYTES), arena.allocate(8 * ROWS)];
    bytes.fill('x', text, text + 8 * ROWS + ROW_BYTES);
    for (let row = 0; row < ROWS; row++) {
      bytes.write(startOf(row), text + 8 * row);
      i32.set([text + 8 * row, ROW_BYTES], (data >> 2) + 2 * row);
    }
    const writer = new ParquetWriter(arena, (path = newPath()), COLUMNS, { codec: 'snappy' });
    writer.append({ rows: ROWS, vectors: [{ data, validity: 0 }] });
    writer.finish();
  });

  it('are written in several row groups, and read in narrow windows', () => {
    const memory = new Memory(32 << 20);
    const reader = new ParquetReader(new Arena(memory), identify(path), COLUMNS);
    let row = 0;
    for (const index of readFooter(path).rowGroups.keys()) {
      const { rows, windowRows, columns } = reader.openRowGroup(index);
      assert.ok(windowRows * ROW_BYTES <= memory.capacity / 32);
      for (let first = 0; first < rows; first += windowRows) {
        const count = Math.min(windowRows, rows - first);
        columns[0].advance(count);
        const slices = columns[0].read(ALL_ROWS, count).data >> 2;
        for (let i = 0; i < count; i++) {
          const [start, length] = memory.i32.subarray(slices + 2 * i);
          assert.deepEqual([memory.bytes.toString('latin1', start, start + 8), length], [startOf(row++), ROW_BYTES]);
        }
      }
    }
    reader.close();
    assert.equal(row, ROWS);
  });
});
