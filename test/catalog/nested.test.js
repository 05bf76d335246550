import assert from 'node:assert/strict';
import fc from 'fast-check';
import { sparkHash } from '../../dist/catalog/functions/distribution/murmur3.js';
import { castContext, caster } from '../../dist/catalog/types/casts.js';
import { commonType } from '../../dist/catalog/types/coercion.js';
import { jsonToValue, parseJson, jsonFormatter } from '../../dist/catalog/types/json/json.js';
import { typeFromText, typeName } from '../../dist/catalog/types/names.js';
import { decodeNested, encodeNested } from '../../dist/catalog/types/nested/codec.js';
import { compareValues } from '../../dist/catalog/types/value.js';
import { nestedType, valueOf } from './nested-values.js';

const environment = { timeZone: 'Asia/Seoul', now: 0n };
const withValues = nestedType.chain((type) => fc.tuple(fc.constant(type), fc.array(valueOf(type), { minLength: 6 })));
const holds = (check) =>
  fc.assert(
    fc.property(withValues, ([type, values]) => check(type, values)),
    { seed: 1, numRuns: 150 },
  );

describe('nested values', () => {
  it('decode to what was encoded, and their bytes order as they do', () =>
    holds((type, values) => {
      const encoded = values.map((value) => encodeNested(value, type));
      assert.deepEqual(
        encoded.map((bytes) => decodeNested(bytes, type)),
        values,
      );
      for (const [i, a] of values.entries()) {
        const orders = values.map((b) => Math.sign(compareValues(a, b)));
        assert.deepEqual(
          encoded.map((bytes) => Buffer.compare(encoded[i], bytes)),
          orders,
        );
      }
    }));

  it('keep the parts of an interval, and order it by its span', () => {
    const type = typeFromText('interval[]');
    const ascending = [
      [-1, 0, -5n],
      [0, 29, 0n],
      [1, 0, 0n],
      [0, 0, 2n ** 63n - 1n],
    ].map(([months, days, micros]) => [{ months, days, micros }]);
    const sorted = ascending
      .toReversed()
      .map((value) => encodeNested(value, type))
      .sort(Buffer.compare);
    assert.deepEqual(
      sorted.map((bytes) => decodeNested(bytes, type)),
      ascending,
    );
  });

  it('have one form for both zeros', () => {
    const type = typeFromText('double[]');
    assert.deepEqual(encodeNested([-0], type), encodeNested([0], type));
  });

  it('read back from their JSON, and their types from their names', () =>
    holds((type, [value]) => {
      assert.deepEqual(typeFromText(typeName(type)), type);
      const json = parseJson(jsonFormatter(type, environment)(value));
      assert.equal(compareValues(jsonToValue(json, type, environment), value), 0);
    }));

  it("hash as in Spark's own example", () => {
    const type = typeFromText('a STRING, b ARRAY<INT>, c INT');
    assert.equal(sparkHash(['Spark', [123], 2], type, 42), -1321691492);
  });
});

describe('nested types', () => {
  it('are read as Spark and PostgreSQL write them', () => {
    const names = {
      'Map<String, ARRAY<decimal(10, 2)>>': 'map<text,numeric(10,2)[]>',
      "Id BIGINT NOT NULL COMMENT 'a, b', `a b`: double precision": 'struct<Id:bigint,`a b`:double precision>',
      'date time': 'struct<date:time without time zone>',
      'timestamp(6) with time zone[][]': 'timestamp(6) with time zone[][]',
    };
    for (const [text, name] of Object.entries(names)) assert.equal(typeName(typeFromText(text)), name);
    const errors = {
      'array<int': '42601',
      'map<int>': '42601',
      '': '42601',
      'a nothing': '42704',
      'a int, a int': '42701',
    };
    for (const [text, code] of Object.entries(errors)) assert.throws(() => typeFromText(text), { code });
  });

  it('meet item by item, and an unknown element gives way', () => {
    const common = (a, b) => commonType(typeFromText(a), typeFromText(b));
    assert.equal(
      typeName(common('a int, b unknown[]', 'x numeric(3,1), y date[][]')),
      'struct<a:numeric(11,1),b:date[][]>',
    );
    assert.equal(common('int[]', 'int[][]'), undefined);
    assert.equal(common('a int', 'a int, b int'), undefined);
  });

  it('are cast item by item, but never to other dimensions or to a map with a repeated key', () => {
    const cast = (value, from, to) => caster(typeFromText(from), typeFromText(to), 'explicit', environment)(value);
    assert.deepEqual(cast([['1', [2.5, null]]], 'map<text,double[]>', 'map<int,text[]>'), [[1, ['2.5', null]]]);
    assert.equal(cast([1, null], 'bb int, a date', 'jsonb'), '{"a": null, "bb": 1}');
    assert.equal(castContext(typeFromText('int[][]'), typeFromText('text[]')), undefined);
    assert.throws(
      () =>
        cast(
          [
            [1.1, 1],
            [1.2, 2],
          ],
          'map<double,int>',
          'map<int,int>',
        ),
      { code: '22023' },
    );
  });
});
