// One query over every protocol and format.
import assert from 'node:assert/strict';
import { DataType, tableFromIPC } from 'apache-arrow';
import { ARROW, NDJSON, restClient } from '../support/rest.js';
import { EVERY_NULL, EVERY_VALUE, everyValueAs, NULLS } from './every-type.js';
import { connectHive } from './hive.js';

/** An empty field is NULL, unless it is quoted. */
const csvFields = (line) =>
  [...`${line},`.matchAll(/(?:"((?:[^"]|"")*)"|([^,]*)),/g)].map(
    ([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? (bare || null),
  );

/** The library's own values round timestamps and leave decimals and intervals as words, so those come from the buffers. */
function firstArrowValue(vector) {
  const { type, data } = vector;
  const value = vector.get(0);
  if (value === null) return null;
  const raw = () => Buffer.from(data[0].values.buffer, data[0].values.byteOffset);
  if (DataType.isTimestamp(type)) return raw().readBigInt64LE();
  if (DataType.isDecimal(type)) return (raw().readBigInt64LE(8) << 64n) + raw().readBigUInt64LE();
  if (DataType.isInterval(type)) return [raw().readInt32LE(), raw().readInt32LE(4), raw().readBigInt64LE(8)];
  if (value instanceof Uint8Array) return Buffer.from(value);
  return typeof value === 'object' ? JSON.parse(JSON.stringify(value)) : value;
}

export function sameValuesCases(db) {
  const answer = async (sql, accept) => (await restClient(db.server)).query(sql, {}, accept);
  async function overThrift(sql) {
    const hive = await connectHive(db.server);
    return (await hive.open()).rows(sql).finally(hive.end);
  }
  async function asArrow(sql) {
    const table = tableFromIPC((await answer(sql, ARROW)).bytes);
    return [...table].map(() => table.schema.fields.map((_, i) => firstArrowValue(table.getChildAt(i))));
  }
  const middleLines = async (sql, accept, end) => (await answer(sql, accept)).text.trimEnd().split('\n').slice(1, end);

  for (const [name, form, rowsOf] of [
    ["PostgreSQL's protocol", 'text', (sql) => db.rows(sql)],
    ['Thrift', 'thrift', overThrift],
    ['JSON', 'json', async (sql) => (await answer(sql)).json.rows],
    ['NDJSON', 'json', async (sql) => (await middleLines(sql, NDJSON, -1)).map((line) => JSON.parse(line))],
    ['CSV', 'text', async (sql) => (await middleLines(sql, 'text/csv')).map(csvFields)],
    ['Arrow', 'arrow', asArrow],
  ]) {
    it(`come by ${name}`, async () => {
      assert.deepEqual(await rowsOf(EVERY_VALUE), [everyValueAs(form)]);
      assert.deepEqual(await rowsOf(EVERY_NULL), [NULLS]);
    });
  }
}
