// Turns decoded values into those of a batch. Where the layouts agree, they stay in the page.
import { typeName } from '../../../catalog/types/names.js';
import { widthOf } from '../../../catalog/types/storage.js';
import { MICROS_PER_DAY } from '../../../catalog/types/calendar.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { Arena } from '../../memory/arena.js';
import { convertJson } from './convert-json.js';
import { FileFault } from './errors.js';
import { Physical, UUID_TEXT_BYTES } from './format.js';
import { kernelsFor, type Kernels } from './kernels.js';
import { changesKind, scaleOf } from './matching.js';
import type { FlatColumn } from './leaf.js';

/** The most digits of a factor that fits 32 bits. */
const FACTOR_DIGITS = 9;

/** Values side by side, as they pass through the steps of a conversion. */
class Values {
  readonly kernels: Kernels;

  constructor(
    readonly arena: Arena,
    public at: number,
    public width: number,
    readonly count: number,
  ) {
    this.kernels = kernelsFor(arena.memory);
  }

  /** Moves to a new buffer of values of `width` bytes, which `fill` writes. */
  rewrite<Result>(width: number, fill: (out: number) => Result): Result {
    const out = this.arena.allocate(this.count * width);
    const result = fill(out);
    this.at = out;
    this.width = width;
    return result;
  }
}

/** Returns an aligned address. It may overwrite the page, even the few bytes before `decoded`. */
export function convertValues(
  arena: Arena,
  column: FlatColumn,
  wanted: SqlType,
  decoded: number,
  count: number,
): number {
  const values = new Values(arena, decoded, column.width, count);
  convert(values, column, wanted);
  const width = widthOf(wanted);
  const aligned = values.at - (values.at % Math.min(width, 8));
  if (aligned !== values.at) arena.memory.copy(aligned, values.at, count * width);
  return aligned;
}

function convert(values: Values, column: FlatColumn, wanted: SqlType): void {
  const { kernels, at, count } = values;
  if (changesKind(column.type, wanted)) return convertKind(values, wanted);
  switch (column.type.kind) {
    case 'int2':
    case 'int4':
    case 'int8':
    case 'numeric':
      return convertExact(values, column, wanted);
    case 'float4':
      if (column.form === 'float16') return values.rewrite(8, (out) => kernels.widenHalfFloats(at, count, out));
      return values.rewrite(8, (out) => kernels.widenFloats(at, count, out));
    case 'date':
      return kernels.convertMinusInfinity(at, 4, count, false);
    case 'timestamp':
    case 'timestamptz':
      return convertTimestamps(values, column);
    case 'interval':
      if (column.form === 'exactInterval') return;
      return values.rewrite(16, (out) => kernels.widenIntervals(at, count, out));
    case 'time':
      return convertTimes(values, column);
    case 'text':
    case 'uuid':
    case 'json':
    case 'jsonb':
    case 'bytea':
      return convertBytes(values, column, wanted);
    default:
      return;
  }
}

/** Whole numbers of 32 bits to doubles, or days to timestamps. It is rare enough to do without a kernel. */
function convertKind(values: Values, wanted: SqlType): void {
  const { at, count, kernels } = values;
  const { bytes, f64, i64 } = values.arena.memory;
  if (wanted.kind === 'timestamp') kernels.convertMinusInfinity(at, 4, count, false);
  values.rewrite(8, (out) => {
    for (let row = 0; row < count; row++) {
      const value = bytes.readInt32LE(at + 4 * row);
      if (wanted.kind === 'float8') f64[(out >> 3) + row] = value;
      else i64[(out >> 3) + row] = midnightOf(value);
    }
  });
}

function midnightOf(days: number): bigint {
  // The ends of either type's range are its infinities.
  if (days === 2 ** 31 - 1 || days === -(2 ** 31)) return days > 0 ? 2n ** 63n - 1n : -(2n ** 63n);
  const micros = BigInt(days) * MICROS_PER_DAY;
  if (BigInt.asIntN(64, micros) !== micros) throw new FileFault('timestamp out of range', '22008');
  return micros;
}

function convertExact(values: Values, column: FlatColumn, wanted: SqlType): void {
  const { kernels, count } = values;
  const width = widthOf(wanted);
  const fits = (column.physical < Physical.byteArray || fromBigEndian(values, column)) && isWithinType(values, column);
  if (!fits) throw new FileFault(`it holds a value beyond its declared type ${typeName(column.type)}`, '22003');

  const signed = column.form !== 'unsigned';
  if (values.width === 4 && width > 4) values.rewrite(8, (out) => kernels.widenInt32(values.at, count, signed, out));
  if (values.width < width) values.rewrite(16, (out) => kernels.widenInt64(values.at, count, signed, out));
  for (let digits = scaleOf(wanted) - scaleOf(column.type); digits > 0; digits -= FACTOR_DIGITS) {
    kernels.multiplyDecimals(values.at, width, count, 10 ** Math.min(digits, FACTOR_DIGITS));
  }
}

function fromBigEndian(values: Values, column: FlatColumn): number {
  const { kernels, at, count } = values;
  const width = widthOf(column.type);
  return values.rewrite(width, (out) =>
    column.physical === Physical.byteArray
      ? kernels.decimalsFromSlices(at, count, width, out)
      : kernels.decimalsFromFixed(at, column.width, count, width, out),
  );
}

/** Generated code leaves out the overflow checks that a type's range makes needless, so that range must hold. */
function isWithinType({ kernels, at, width, count }: Values, { type, form }: FlatColumn): boolean {
  if (type.kind === 'int2') return kernels.allInt32Within(at, count, -0x8000, 0x7fff) !== 0;
  if (type.kind !== 'numeric' || form === 'unsigned') return true;
  const most = 10n ** BigInt(type.precision) - 1n;
  if (most >> BigInt(width * 8 - 1) > 0n) return true;
  if (width === 4) return kernels.allInt32Within(at, count, -Number(most), Number(most)) !== 0;
  if (width === 8) return kernels.allInt64Within(at, count, most) !== 0;
  return kernels.allInt128Within(at, count, most, most >> 64n) !== 0;
}

function convertTimestamps({ kernels, at, count }: Values, { physical, form }: FlatColumn): void {
  if (physical === Physical.int96) kernels.int96ToMicros(at, count);
  if (form === 'nanos') kernels.nanosToMicros(at, count);
  if (form === 'millis' && !kernels.millisToMicros(at, count)) throw new FileFault('timestamp out of range', '22008');
  kernels.convertMinusInfinity(at, 8, count, false);
}

function convertTimes(values: Values, { form }: FlatColumn): void {
  const { kernels, count } = values;
  if (form === 'millis') {
    values.rewrite(8, (out) => kernels.widenInt32(values.at, count, true, out));
    kernels.millisToMicros(values.at, count);
  }
  if (form === 'nanos') kernels.nanosToMicros(values.at, count);
  if (!kernels.allTimesOfDay(values.at, count)) throw new FileFault('time out of range', '22008');
}

function convertBytes(values: Values, { physical, form, type }: FlatColumn, wanted: SqlType): void {
  const { kernels, count } = values;
  if (form === 'uuid') values.rewrite(UUID_TEXT_BYTES, (out) => kernels.formatUuids(values.at, count, out));
  if (physical === Physical.fixedBytes)
    values.rewrite(8, (out) => kernels.sliceFixed(values.at, values.width, count, out));
  if (type.kind !== 'bytea' && form !== 'uuid' && !kernels.allUtf8(values.at, count)) {
    throw new FileFault('invalid byte sequence for encoding "UTF8"', '22021');
  }
  const isJson = wanted.kind === 'json' || wanted.kind === 'jsonb';
  if (isJson && type.kind !== 'jsonb') convertJson(values.arena, values.at, count, wanted);
  if (wanted.kind === 'bpchar') kernels.trimTrailingSpaces(values.at, count);
}
