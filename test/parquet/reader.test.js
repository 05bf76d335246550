import assert from 'node:assert/strict';
import { appendFileSync, rmSync } from 'node:fs';
import { typeName } from '../../dist/catalog/types/names.js';
import { FLOAT8, INT4, INT8, numeric, TEXT } from '../../dist/catalog/types/type.js';
import { readFooter } from '../../dist/exec/formats/parquet/metadata/footer.js';
import {
  assertSameColumns,
  assertSummariesHold,
  copyFromDuckdb,
  everyType,
  fileColumns,
  memory,
  openReader,
  readAll,
  readWithDuckdb,
  temporaryPaths,
} from './support.js';

describe('Parquet reader', () => {
  const newPath = temporaryPaths();
  afterEach(() => assert.equal(memory.used, 0));

  const cases = [
    ['snappy', 'V1', { nulls: false }],
    ['snappy', 'V2', {}],
    ['uncompressed', 'V1', {}],
    ['zstd', 'V2', { nulls: false }],
    ['gzip', 'V1', { distinct: 100 }],
    ['brotli', 'V2', { distinct: 1 }],
    ['lz4_raw', 'V1', { distinct: 700, nulls: false }],
  ];
  for (const [codec, version, options] of cases) {
    it(`reads every type as DuckDB does: ${codec}, ${version}, ${JSON.stringify(options)}`, async () => {
      const settings = `COMPRESSION ${codec}, PARQUET_VERSION ${version}, ROW_GROUP_SIZE 4096`;
      const path = await copyFromDuckdb(everyType(4500, options), newPath(), settings);
      const columns = fileColumns(readFooter(path));
      const values = readAll(path);
      assertSameColumns(values, await readWithDuckdb(path), columns);
      assertSummariesHold(path, columns, values);
    });
  }

  it('gives each column the narrowest type that holds it', async () => {
    const path = await copyFromDuckdb(everyType(1), newPath());
    assert.equal(
      fileColumns(readFooter(path))
        .map(({ type }) => typeName(type))
        .join('; '),
      'boolean; smallint; smallint; integer; bigint; bigint; smallint; integer; bigint; numeric(20,0); real; ' +
        'double precision; numeric(9,2); numeric(18,4); numeric(38,10); text; bytea; uuid; json; text; date; ' +
        'timestamp without time zone; '.repeat(3) +
        'timestamp with time zone; interval; time without time zone; bigint[]; ' +
        'struct<a:text[][],b:map<bigint,struct<c:boolean>>>',
    );
  });

  it('widens values and bounds to the wanted type', async () => {
    const query = `SELECT -7 AS a, 1.5::FLOAT AS b, -12.34::DECIMAL(4,2) AS c, -9999999999999999.99::DECIMAL(18,2) AS d,
      4294967295::UINTEGER AS e, 'ab  ' AS f`;
    const path = await copyFromDuckdb(query, newPath());
    const columns = [
      { name: 'A', type: INT8 },
      { name: 'b', type: FLOAT8 },
      { name: 'c', type: numeric(10, 5) },
      { name: 'd', type: numeric(38, 22) },
      { name: 'e', type: numeric(30, 1) },
      { name: 'f', type: { kind: 'bpchar', length: 4 } },
      { name: 'absent', type: TEXT },
    ];
    const values = readAll(path, columns);
    assert.deepEqual(values.flat(), [-7n, 1.5, -1234000n, -999999999999999999n * 10n ** 20n, 42949672950n, 'ab', null]);
    assertSummariesHold(path, columns, values);
  });

  it('refuses a narrower or different type, and a NULL where none may be', async () => {
    const path = await copyFromDuckdb('SELECT 1::BIGINT AS a, 1.25 AS b, NULL::BIGINT AS c', newPath());
    const refuses = (column, code) =>
      assert.throws(() => readAll(path, [column]), { code, message: new RegExp(`"${column.name}".*${path}`) });
    refuses({ name: 'a', type: INT4 }, '42804');
    refuses({ name: 'a', type: TEXT }, '42804');
    refuses({ name: 'b', type: numeric(10, 1) }, '42804');
    refuses({ name: 'c', type: INT8, nullable: false }, '23502');
    refuses({ name: 'absent', type: INT8, nullable: false }, '23502');
  });

  it('refuses a type that it lacks by name, and reads the columns beside it', async () => {
    const path = await copyFromDuckdb('SELECT 1::VARIANT AS v, 5 AS flat', newPath());
    assert.throws(() => fileColumns(readFooter(path)), { code: '0A000', message: /column "v".*variant/ });
    assert.deepEqual(readAll(path, [{ name: 'flat', type: INT4 }]), [[5]]);
  });

  it('names a file that changed or vanished, but only once a column is read', async () => {
    for (const [disturb, code] of [
      [(path) => appendFileSync(path, 'x'), '55000'],
      [rmSync, '58P01'],
    ]) {
      const path = await copyFromDuckdb('SELECT 1 AS a', newPath());
      const reader = openReader(path, [{ name: 'a', type: INT4 }]);
      disturb(path);
      const [column] = reader.openRowGroup(0).columns;
      column.advance(1);
      assert.throws(() => column.read(0, 1), { code, message: new RegExp(path) });
      reader.close();
    }
  });

  it('keeps a footer only as long as its file is the same', async () => {
    const path = await copyFromDuckdb('SELECT 1 AS a', newPath());
    assert.equal(readFooter(path), readFooter(path));
    await copyFromDuckdb('SELECT 1 AS longer', path);
    assert.equal(readFooter(path).columns[0].name, 'longer');
  });
});
