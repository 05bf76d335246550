// Turns values of a fixed width into those of a batch, in place where they fit.
import { typeName } from '../../../../catalog/types/names.js';
import { widthOf } from '../../../../catalog/types/storage.js';
import {
  isDateInRange,
  isFiniteDate,
  isFiniteTimestamp,
  isTimestampInRange,
} from '../../../../catalog/types/time/calendar.js';
import type { NumericType } from '../../../../catalog/types/type.js';
import type { Arena } from '../../../memory/arena.js';
import { type Kernels, kernelsFor, UUID_TEXT_BYTES } from '../../binary/kernels.js';
import { FileFault } from '../../errors.js';
import { DateUnit, IntervalUnit, TimeUnit, TypeId } from '../format.js';
import { widenSmallIntegers } from './buffers.js';
import type { Field } from './schema.js';

const MILLIS_PER_DAY = 86_400_000;
/** A timestamp whose upper 32 bits are above this is later than 2000 BC. */
const SURELY_IN_RANGE = -29_000_000;

interface Stored {
  readonly arena: Arena;
  readonly kernels: Kernels;
  readonly field: Field;
  readonly at: number;
  readonly count: number;
}

function checkRange(isWithin: unknown, what: string): void {
  if (!isWithin) throw new FileFault(`${what} out of range`, '22008');
}

function rewrite({ arena, count }: Stored, width: number, fill: (out: number) => void): number {
  const out = arena.allocate(count * width);
  fill(out);
  return out;
}

function integers(stored: Stored): number {
  const { arena, kernels, field, at, count } = stored;
  if (field.width < 4) return widenSmallIntegers(arena, at, count, field.width, field.isUnsigned);
  if (!field.isUnsigned) return at;
  const widen = field.width === 4 ? kernels.widenInt32 : kernels.widenInt64;
  return rewrite(stored, 2 * field.width, (out) => widen(at, count, false, out));
}

/** Generated code leaves out the overflow checks that a type's range makes needless, so that range must hold. */
function decimals(stored: Stored, type: NumericType): number {
  const { arena, kernels, field, at, count } = stored;
  const { i32 } = arena.memory;
  const [from, to] = [field.width / 4, widthOf(type) / 4];
  const out = to > from ? arena.allocate(4 * to * count) : at;
  const [kept, longer] = [Math.min(from, to), Math.max(from, to)];
  let lost = 0;
  for (let row = 0, source = at >> 2, target = out >> 2; from !== to && row < count; row++) {
    const sign = i32[source + kept - 1] >> 31;
    for (let word = 0; word < kept; word++) i32[target + word] = i32[source + word];
    for (let word = kept; word < longer; word++) {
      if (to > from) i32[target + word] = sign;
      else lost |= i32[source + word] ^ sign;
    }
    source += from;
    target += to;
  }
  const most = 10n ** BigInt(type.precision) - 1n;
  const fits =
    to === 2 ? kernels.allInt64Within(out, count, most) : kernels.allInt128Within(out, count, most, most >> 64n);
  if (lost || !fits) throw new FileFault(`it holds a value beyond its declared type ${typeName(type)}`, '22003');
  return out;
}

function dates({ arena, kernels, field, at, count }: Stored): number {
  const { i32, i64 } = arena.memory;
  const isDays = field.unit === DateUnit.day;
  if (isDays) kernels.convertMinusInfinity(at, 4, count, false);
  for (let row = 0; row < count; row++) {
    const days = isDays ? i32[(at >> 2) + row] : Math.floor(Number(i64[(at >> 3) + row]) / MILLIS_PER_DAY);
    checkRange(isDateInRange(days) || (isDays && !isFiniteDate(days)), 'date');
    i32[(at >> 2) + row] = days;
  }
  return at;
}

/** In place. Says whether all fit. The ends of the range stay as they are, being the infinities. */
function toMicros({ kernels, field, count }: Stored, at: number): boolean {
  if (field.unit === TimeUnit.nano) kernels.nanosToMicros(at, count);
  let fits = true;
  for (let unit = field.unit ?? 0; unit < TimeUnit.micro; unit++) fits &&= kernels.millisToMicros(at, count) !== 0;
  return fits;
}

function timestamps(stored: Stored): number {
  const { arena, kernels, at, count } = stored;
  const { i32, i64 } = arena.memory;
  checkRange(toMicros(stored, at), 'timestamp');
  kernels.convertMinusInfinity(at, 8, count, false);
  for (let place = at >> 3, end = place + count; place < end; place++) {
    if (i32[2 * place + 1] > SURELY_IN_RANGE) continue;
    checkRange(isTimestampInRange(i64[place]) || !isFiniteTimestamp(i64[place]), 'timestamp');
  }
  return at;
}

function times(stored: Stored): number {
  const { kernels, field, at, count } = stored;
  const wide = field.width === 8 ? at : rewrite(stored, 8, (out) => kernels.widenInt32(at, count, true, out));
  checkRange(toMicros(stored, wide) && kernels.allTimesOfDay(wide, count), 'time');
  return wide;
}

const microsOfNanos = (nanos: bigint): bigint => (nanos - (nanos < 0n ? 999n : 0n)) / 1000n;

function intervals({ arena, field, at, count }: Stored): number {
  const { i32, i64 } = arena.memory;
  const { typeId, unit = 0, width } = field;
  const out = arena.allocate(16 * count);
  for (let row = 0; row < count; row++) {
    const word = (at + row * width) >> 2;
    let [months, days, micros] = [0, 0, 0n];
    if (typeId === TypeId.duration) {
      const length = i64[word >> 1];
      micros = unit === TimeUnit.nano ? microsOfNanos(length) : length * 1000n ** BigInt(TimeUnit.micro - unit);
      checkRange(BigInt.asIntN(64, micros) === micros, 'interval');
    } else if (unit === IntervalUnit.yearMonth) months = i32[word];
    else if (unit === IntervalUnit.dayTime) [days, micros] = [i32[word], BigInt(i32[word + 1]) * 1000n];
    else [months, days, micros] = [i32[word], i32[word + 1], microsOfNanos(i64[(word >> 1) + 1])];
    i64[(out >> 3) + 2 * row] = micros;
    i32[(out >> 2) + 4 * row + 2] = days;
    i32[(out >> 2) + 4 * row + 3] = months;
  }
  return out;
}

function byteStrings(stored: Stored): number {
  const { kernels, field, at, count } = stored;
  const isUuid = field.type.kind === 'uuid';
  const bytes = isUuid ? rewrite(stored, UUID_TEXT_BYTES, (out) => kernels.formatUuids(at, count, out)) : at;
  return rewrite(stored, 8, (out) => kernels.sliceFixed(bytes, isUuid ? UUID_TEXT_BYTES : field.width, count, out));
}

/** Gives values of the field's own type. Zeros must lie under the NULLs. */
export function fixedValues(arena: Arena, field: Field, at: number, count: number): number {
  const kernels = kernelsFor(arena.memory);
  const stored = { arena, kernels, field, at, count };
  switch (field.typeId) {
    case TypeId.int:
      return integers(stored);
    case TypeId.float: {
      const widen = field.width === 2 ? kernels.widenHalfFloats : kernels.widenFloats;
      return field.width === 8 ? at : rewrite(stored, 8, (out) => widen(at, count, out));
    }
    case TypeId.decimal:
      return decimals(stored, field.type as NumericType);
    case TypeId.date:
      return dates(stored);
    case TypeId.timestamp:
      return timestamps(stored);
    case TypeId.time:
      return times(stored);
    case TypeId.interval:
    case TypeId.duration:
      return intervals(stored);
    default:
      return byteStrings(stored);
  }
}
