import assert from 'node:assert/strict';
import { SqlError } from '../../dist/catalog/errors.js';
import { parseBinary } from '../../dist/catalog/types/binary.js';
import { parseText } from '../../dist/catalog/types/text.js';
import { environment, typeOf } from './oracle.js';
import { joined, seeded, words } from './samples.js';

const REFUSALS = [
  ['int4', '1x', '22P02', 'invalid input syntax for type integer: "1x"'],
  ['int2', '40000', '22003', 'value "40000" is out of range for type smallint'],
  ['float8', '1e999', '22003', '"1e999" is out of range for type double precision'],
  ['numeric(3,1)', '99.95', '22003', 'numeric field overflow'],
  ['numeric', 'NaN', '0A000', 'NaN or infinity as a numeric is not supported'],
  ['numeric', '1e999999999', '22003', 'value overflows numeric format'],
  ['varchar(2)', 'abc', '22001', 'value too long for type character varying(2)'],
  ['date', '2023-02-30', '22008', 'date/time field value out of range: "2023-02-30"'],
  ['timestamp', 'soon', '22007', 'invalid input syntax for type timestamp: "soon"'],
  ['timestamp', '294250-01-01', '22008', 'timestamp out of range: "294250-01-01"'],
  ['int[]', '{{1},{2}}', '0A000', 'an array of 2 dimensions as a value of type integer[] is not supported'],
  ['int[]', '[0:0]={1}', '0A000', 'an array whose lower bound is not 1 is not supported'],
  ['struct<a:int>', '[1]', '22P02', 'a JSON array cannot be read as type struct<a:integer>'],
  ['map<int,int>', '{"1": 1, "01": 2}', '22023', 'a map cannot have the same key twice'],
  ['interval', '3 ages', '22007', 'invalid input syntax for type interval: "3 ages"'],
];

const TYPES = 'bool int2 int8 float4 numeric bytea date timestamptz interval text time uuid jsonb int[] map<int,text>'
  .split(' ')
  .map((name) => typeOf(name));

function assertFailsOnlyByName(read, what) {
  try {
    read();
  } catch (error) {
    assert.ok(error instanceof SqlError, `${what}: ${error}`);
  }
}

describe('bad input', () => {
  for (const [type, text, code, message] of REFUSALS) {
    it(`'${text}' as ${type} is refused with ${code}`, () => {
      assert.throws(() => parseText(text, typeOf(type), environment), { code, message });
    });
  }

  it('modifiers that a type cannot keep are refused', () => {
    for (const name of ['numeric(39,0)', 'numeric(2,3)']) assert.throws(() => typeOf(name), { code: '0A000' });
    assert.throws(() => typeOf('varchar(0)'), { code: '22023' });
  });

  it('JSON and types that are nested too deeply are refused', () => {
    assert.throws(() => parseText('['.repeat(100_000), typeOf('json'), environment), { code: '54001' });
    assert.throws(() => parseText('{'.repeat(100_000), typeOf('int[]'), environment), { code: '54000' });
    assert.throws(() => typeOf('array<'.repeat(100_000)), { code: '54001' });
  });

  it('binary values of a wrong length, or not in UTF-8, are refused', () => {
    assert.throws(() => parseBinary(Buffer.alloc(3), typeOf('int4')), { code: '22P03' });
    assert.throws(() => parseBinary(Buffer.from('00020000000000000001', 'hex'), typeOf('numeric')), { code: '22P03' });
    assert.throws(() => parseBinary(Buffer.of(0xff), typeOf('text')), { code: '22021' });
  });

  it('jumbled text and bytes raise nothing but SQL errors', () => {
    const random = seeded(6);
    const jumble = joined(
      words('1|20|2024|99999999999999999999|-|+|.|:|/| | |e|T|P|jan|day|bc|pm|utc|\\|x|{|}|,|"|[|]', '|'),
      8,
    );
    for (let round = 0; round < 1000; round++) {
      const text = jumble(random);
      const bytes = Buffer.from(Array.from({ length: 2 * random(9) }, () => (random(2) ? random(2) : random(256))));
      for (const type of TYPES) {
        assertFailsOnlyByName(() => parseText(text, type, environment), `'${text}' as ${type.kind}`);
        assertFailsOnlyByName(() => parseBinary(bytes, type, environment), `${bytes.toString('hex')} as ${type.kind}`);
      }
    }
  });
});
