import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { BOOLEAN, INT8, numeric, TIMESTAMP } from '../../dist/catalog/types/type.js';
import { parquet } from '../../dist/exec/formats/parquet/index.js';
import { readFooter } from '../../dist/exec/formats/parquet/metadata/footer.js';
import { Arena } from '../../dist/exec/memory/arena.js';
import { identify } from '../../dist/exec/storage/index.js';
import { compare, literal, not, ref } from '../../dist/planner/logical/expr.js';
import { copyFromDuckdb, everyType, fileColumns, memory, readAll, temporaryPaths } from './support.js';

const GROUP_ROWS = 2048;
const PROBED = 'small int big usmall rising decimal9 decimal18 text blob uuid date micros zoned'.split(' ');

const equals = (value) => (column) => compare('=', column, literal(value, column.type));
const among = (values) => (column) => ({ kind: 'in', type: BOOLEAN, args: [column], values });

describe("Parquet's Bloom filters", () => {
  const newPath = temporaryPaths();
  let path, columns, values;

  before(async () => {
    const query = `SELECT * EXCLUDE (list, nested) FROM (${everyType(2 * GROUP_ROWS)})`;
    const options = `FORMAT parquet, ROW_GROUP_SIZE ${GROUP_ROWS}, DICTIONARY_SIZE_LIMIT 100000`;
    path = await copyFromDuckdb(query, newPath(), options);
    columns = fileColumns(readFooter(path));
    values = Object.fromEntries(readAll(path).map((list, place) => [columns[place].name, list]));
  });

  function rulesOut(name, filterOf, { rowGroup = 0, type, file = path, ...request } = {}) {
    const stored = columns.find((column) => column.name === name);
    const wanted = { id: 7, name, type: type ?? stored.type, nullable: true };
    const reader = parquet.open(
      { arena: new Arena(memory) },
      { file: identify(file), columns: [wanted], filters: [filterOf(ref(wanted))], ...request },
    );
    try {
      return reader.rulesOut(rowGroup);
    } finally {
      reader.close();
    }
  }

  const sampleOf = (name, rowGroup) =>
    values[name].slice(rowGroup * GROUP_ROWS, rowGroup * GROUP_ROWS + 100).filter((value) => value !== null);

  it('never rule out a row group that has the value', () => {
    for (const { name } of columns) {
      for (const rowGroup of [0, 1]) {
        for (const value of sampleOf(name, rowGroup)) assert.ok(!rulesOut(name, equals(value), { rowGroup }), name);
      }
    }
  });

  it('rule out most that lack it', () => {
    for (const name of PROBED) {
      const others = sampleOf(name, 1);
      assert.ok(others.filter((value) => rulesOut(name, equals(value))).length > 0.7 * others.length, name);
    }
  });

  it('take a list, and a literal on either side', () => {
    assert.ok(rulesOut('rising', among([1n, 2n, 4n])));
    assert.ok(!rulesOut('rising', among([1n, 2n, sampleOf('rising', 0)[0]])));
    assert.ok(rulesOut('rising', (column) => compare('=', literal(1n, INT8), column)));
  });

  it('say nothing of other tests, or when told not to', () => {
    assert.ok(!rulesOut('rising', (column) => compare('<>', column, literal(1n, INT8))));
    assert.ok(!rulesOut('rising', (column) => compare('<=>', column, literal(null, INT8))));
    assert.ok(!rulesOut('rising', (column) => not(among([1n])(column))));
    assert.ok(!rulesOut('rising', equals(1n), { readsEveryRowGroup: true }));
  });

  it('find a value that the table reads as a wider type', () => {
    const keeps = (name, type, widen) =>
      sampleOf(name, 0).every((value) => !rulesOut(name, equals(widen(value)), { type }));
    assert.ok(keeps('int', INT8, BigInt));
    assert.ok(keeps('decimal9', numeric(30, 4), (value) => value * 100n));
    assert.ok(keeps('date', TIMESTAMP, (days) => BigInt(days) * 86400000000n));
  });

  it('are passed over if their header is damaged', () => {
    const leaf = columns.findIndex(({ name }) => name === 'rising');
    const { bloomOffset } = readFooter(path).rowGroups[0].chunks[leaf];
    const damages = {
      'a size that is no whole number of blocks': (bytes) => (bytes[bloomOffset + 1] += 2),
      'a negative size': (bytes) => (bytes[bloomOffset + 1] |= 1),
      zeros: (bytes) => bytes.fill(0, bloomOffset, bloomOffset + 16),
      ones: (bytes) => bytes.fill(0xff, bloomOffset, bloomOffset + 16),
    };
    assert.ok(rulesOut('rising', equals(1n)));
    for (const [name, damage] of Object.entries(damages)) {
      const [bytes, file] = [readFileSync(path), newPath()];
      damage(bytes);
      writeFileSync(file, bytes);
      assert.equal(rulesOut('rising', equals(1n), { file }), false, name);
    }
  });
});
