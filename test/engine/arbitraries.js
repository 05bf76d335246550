// Types and values for property tests, rich in the edges of each type.
import fc from 'fast-check';

const integers = (bits) =>
  fc.oneof(
    fc.bigInt({ min: -3n, max: 12n }),
    fc.bigInt({ min: -(2n ** (bits - 1n)), max: 2n ** (bits - 1n) - 1n }),
    fc.constantFrom(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n),
    fc
      .tuple(fc.bigInt({ min: 0n, max: bits - 2n }), fc.constantFrom(1n, -1n), fc.constantFrom(0n, -1n))
      .map(([power, sign, off]) => sign * 2n ** power + off),
  );

function decimals({ precision }) {
  const most = 10n ** BigInt(precision) - 1n;
  const ofLength = fc
    .integer({ min: 1, max: precision })
    .chain((digits) => fc.bigInt({ min: 1n - 10n ** BigInt(digits), max: 10n ** BigInt(digits) - 1n }));
  const halves = fc
    .tuple(fc.integer({ min: 0, max: precision - 1 }), fc.constantFrom(5n, -5n))
    .map(([zeros, five]) => five * 10n ** BigInt(zeros));
  return fc.oneof(
    ofLength,
    ofLength,
    halves,
    fc.constantFrom(0n, most, -most),
    integers(66n).map((value) => value % most),
  );
}

const DAY = 86_400_000_000n;
const days = fc.oneof(
  fc.integer({ min: -800, max: 20_000 }),
  fc.integer({ min: -800_000, max: 3_000_000 }),
  fc.constantFrom(-719_163, -719_162, 2_932_896, 2_932_897),
);
const text = fc.string({
  unit: fc.constantFrom('a', 'b', 'ab', 'A', 'Z', '[', '@', 'é', '한', '😀', ' ', '1', '%', 'abababababa'),
  maxLength: 9,
});
const floats = (arbitrary) =>
  fc.oneof(arbitrary, fc.constantFrom(0, -0, 0.5, 1.5, 2.5, -1, NaN, Infinity, -Infinity, 2 ** 31, 2 ** 63));

export function valuesOf(type) {
  switch (type.kind) {
    case 'boolean':
      return fc.boolean();
    case 'int2':
      return integers(16n).map(Number);
    case 'int4':
      return integers(32n).map(Number);
    case 'int8':
      return integers(64n);
    case 'float4':
      return floats(fc.float());
    case 'float8':
      return floats(fc.double());
    case 'numeric':
      return decimals(type);
    case 'date':
      return fc.oneof({ weight: 9, arbitrary: days }, fc.constantFrom(2 ** 31 - 1, -(2 ** 31)));
    case 'timestamp':
    case 'timestamptz':
      return fc.oneof(
        {
          weight: 9,
          arbitrary: fc
            .tuple(days, fc.bigInt({ min: 0n, max: DAY - 1n }))
            .map(([day, time]) => BigInt(day) * DAY + time),
        },
        fc.constantFrom(2n ** 63n - 1n, -(2n ** 63n)),
      );
    case 'time':
      return fc.bigInt({ min: 0n, max: DAY });
    case 'interval':
      return fc
        .tuple(
          fc.constantFrom(0, 0, 0, 1, -1, 14),
          fc.constantFrom(0, 1, 30, -30, 29),
          fc.constantFrom(0n, DAY, -DAY, 1n, -1n, 4_321_987_654n, -900_000_000n),
        )
        .map(([months, dayCount, micros]) => ({ months, days: dayCount, micros }));
    case 'varchar':
      return text.map((value) => [...value].slice(0, type.length).join(''));
    default:
      return text;
  }
}

const numerics = fc
  .oneof(fc.integer({ min: 1, max: 38 }), fc.constantFrom(17, 18, 19, 20, 38))
  .chain((precision) =>
    fc
      .oneof(fc.integer({ min: 0, max: precision }), fc.constant(Math.min(2, precision)))
      .map((scale) => ({ kind: 'numeric', precision, scale })),
  );

export const typeOfKind = (kind) => (kind === 'numeric' ? numerics : fc.constant({ kind }));

const KINDS = [
  'boolean',
  'int2',
  'int4',
  'int8',
  'float4',
  'float8',
  'numeric',
  'numeric',
  'numeric',
  'text',
  'date',
  'timestamp',
  'timestamptz',
  'interval',
];

export const anyType = fc.oneof(...KINDS.map(typeOfKind), fc.constant({ kind: 'varchar', length: 5 }));
