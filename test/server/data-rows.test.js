// The direct encoders must give exactly the bytes of the general formatters.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { binaryFormatter } from '../../dist/catalog/types/binary.js';
import { textFormatter } from '../../dist/catalog/types/text.js';
import { FLEXIBLE_NUMERIC, numeric } from '../../dist/catalog/types/type.js';
import { ResultChunk } from '../../dist/exec/driver/result-chunk.js';
import { writeVector } from '../../dist/exec/memory/values.js';
import { ByteWriter } from '../../dist/server/encoding/byte-writer.js';
import { DataRows } from '../../dist/server/encoding/data-rows.js';
import { frame, int16, int32 } from '../support/wire.js';

/** Of every length, and often next to a power of two or ten, where carries go wrong. */
function integers(min, max) {
  const power = fc.oneof(
    fc.nat(126).map((n) => 2n ** BigInt(n)),
    fc.nat(37).map((n) => 10n ** BigInt(n)),
  );
  const edge = fc
    .tuple(power, fc.constantFrom(-1n, 1n), fc.bigInt(-1n, 1n))
    .map(([base, sign, step]) => base * sign + step);
  const shortened = fc.tuple(fc.bigInt(min, max), power).map(([value, divisor]) => value / divisor);
  return fc.oneof(
    fc.bigInt(min, max),
    shortened,
    edge.map((value) => (value < min ? min : value > max ? max : value)),
  );
}

const decimals = (type) => [type, integers(1n - 10n ** BigInt(type.precision), 10n ** BigInt(type.precision) - 1n)];
const dates = fc.oneof(
  fc.integer({ min: -800_000, max: 3_000_000 }),
  fc.constantFrom(-719_163, -719_162, 2_932_896, 2_932_897, 2 ** 31 - 1, -(2 ** 31)),
);

/** Near either end of the years 1 to 9999, on whole seconds, and anywhere. */
const timestamps = fc.oneof(
  integers(-(2n * 10n ** 17n), 2n ** 63n - 1n),
  fc.bigInt(-(5n * 10n ** 9n), 5n * 10n ** 9n).map((seconds) => seconds * 10n ** 6n),
  ...[-719_162n, 2_932_897n].map((days) =>
    fc.bigInt(-(10n ** 11n), 10n ** 11n).map((by) => days * 86_400_000_000n + by),
  ),
  fc.constantFrom(2n ** 63n - 1n, -(2n ** 63n)),
);

const CASES = [
  [{ kind: 'boolean' }, fc.boolean()],
  [{ kind: 'int2' }, fc.integer({ min: -32768, max: 32767 })],
  [{ kind: 'int4' }, fc.integer()],
  [{ kind: 'int8' }, integers(-(2n ** 63n), 2n ** 63n - 1n)],
  [{ kind: 'float8' }, fc.double({ noNaN: true })],
  [{ kind: 'date' }, dates],
  [{ kind: 'time' }, integers(0n, 86_400_000_000n)],
  [{ kind: 'timestamp' }, timestamps],
  ...['UTC', 'America/St_Johns'].map((zone) => [{ kind: 'timestamptz' }, timestamps, zone]),
  [{ kind: 'text' }, fc.string({ unit: 'grapheme', maxLength: 60, size: 'max' })],
  [{ kind: 'bpchar', length: 5 }, fc.constantFrom('', 'é', '😀 a', 'abcde')],
  [{ kind: 'bytea' }, fc.uint8Array()],
  ...[numeric(18, 0), numeric(15, 2), numeric(18, 18), numeric(38, 4), numeric(38, 38), FLEXIBLE_NUMERIC].map(decimals),
];

function chunkOf(type, values) {
  const buffer = new ArrayBuffer(1 << 16);
  const views = {
    bytes: Buffer.from(buffer),
    i32: new Int32Array(buffer),
    i64: new BigInt64Array(buffer),
    f64: new Float64Array(buffer),
  };
  let used = 8;
  const vector = writeVector(
    views,
    values,
    { type, nullable: values.includes(null) },
    (bytes) => (used += bytes) - bytes,
  );
  return new ResultChunk(views, [type], [vector], values.length);
}

describe('DataRow encoding', () => {
  for (const [type, arbitrary, timeZone = 'UTC'] of CASES) {
    const environment = { timeZone };
    it(`agrees with the formatters on ${JSON.stringify(type)} in ${timeZone}`, () => {
      const formatters = { text: textFormatter(type, environment), binary: binaryFormatter(type, environment) };
      const property = fc.property(fc.array(fc.option(arbitrary), { minLength: 1, maxLength: 20 }), (values) => {
        for (const [format, formatValue] of Object.entries(formatters)) {
          const out = new ByteWriter();
          new DataRows(chunkOf(type, values), [format], environment).writeTo(out, Infinity, Infinity);
          const cells = values.map((value) => (value === null ? null : Buffer.from(formatValue(value))));
          const expected = cells.map((cell) =>
            frame('D', int16(1), ...(cell ? [int32(cell.length), cell] : [int32(-1)])),
          );
          assert.deepEqual(out.take(), Buffer.concat(expected));
        }
      });
      fc.assert(property, { seed: 1, numRuns: 150 });
    });
  }
});
