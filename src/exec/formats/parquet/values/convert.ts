// Turns stored values into those of a batch. Where the layouts agree, they stay where they are.
import { typeName } from '../../../../catalog/types/names.js';
import { widthOf } from '../../../../catalog/types/storage.js';
import { MICROS_PER_DAY } from '../../../../catalog/types/time/calendar.js';
import { scaleOf, type SqlType } from '../../../../catalog/types/type.js';
import type { Memory } from '../../../memory/memory.js';
import { type Kernels, kernelsFor, UUID_TEXT_BYTES } from '../../binary/kernels.js';
import { allUtf8 } from '../../binary/utf8.js';
import { changesKind } from '../../columns/matching.js';
import { FileFault } from '../../errors.js';
import { Physical } from '../format.js';
import type { FlatColumn } from '../metadata/leaf.js';
import { convertJson } from './convert-json.js';
import { storedWidth } from './decode.js';
import type { Scratch } from './scratch.js';

/** The most digits of a factor that fits 32 bits. */
const FACTOR_DIGITS = 9;

/** Gives the address of the converted values, and leaves those at `at` as they are. */
export type Conversion = (at: number, count: number, scratch: Scratch) => number;

const UNCHANGED: Conversion = (at) => at;

/** What a step raises if it gives 0 or false. */
type Fault = readonly [message: string, code: string];
const TIMESTAMP_RANGE: Fault = ['timestamp out of range', '22008'];

/** A conversion is worked out once for a column, as it runs for every batch. */
class Steps {
  readonly kernels: Kernels;
  readonly list: Conversion[] = [];
  private isCopy = false;

  constructor(
    readonly memory: Memory,
    /** Of the values after the steps so far. */
    public width: number,
  ) {
    this.kernels = kernelsFor(memory);
  }

  check(step: (at: number, count: number, scratch: Scratch) => unknown, fault?: Fault): void {
    this.list.push((at, count, scratch) => {
      if (!step(at, count, scratch) && fault) throw new FileFault(...fault);
      return at;
    });
  }

  /** A step that writes new values of `width` bytes. */
  rewrite(width: number, step: (at: number, count: number, out: number) => unknown, fault?: Fault): void {
    this.list.push((at, count, scratch) => {
      const out = scratch.take(count * width);
      if (!step(at, count, out) && fault) throw new FileFault(...fault);
      return out;
    });
    this.width = width;
    this.isCopy = true;
  }

  /** A step that works in place. */
  change(step: (at: number, count: number, scratch: Scratch) => unknown, fault?: Fault): void {
    const { memory, width } = this;
    if (!this.isCopy) this.rewrite(width, (at, count, out) => memory.copy(out, at, count * width));
    this.check(step, fault);
  }
}

export function conversionOf(memory: Memory, column: FlatColumn, wanted: SqlType): Conversion {
  const steps = new Steps(memory, storedWidth(column));
  addSteps(steps, column, wanted);
  const { list } = steps;
  if (list.length <= 1) return list[0] ?? UNCHANGED;
  return (at, count, scratch) => {
    for (let i = 0; i < list.length; i++) at = list[i](at, count, scratch);
    return at;
  };
}

function addSteps(steps: Steps, column: FlatColumn, wanted: SqlType): void {
  const { kernels } = steps;
  if (column.type.kind === 'date') steps.change((at, count) => kernels.convertMinusInfinity(at, 4, count, false));
  if (changesKind(column.type, wanted)) return convertKind(steps, wanted);
  switch (column.type.kind) {
    case 'int2':
    case 'int4':
    case 'int8':
    case 'numeric':
      return convertExact(steps, column, wanted);
    case 'float4':
      return steps.rewrite(8, column.form === 'float16' ? kernels.widenHalfFloats : kernels.widenFloats);
    case 'timestamp':
    case 'timestamptz':
      return convertTimestamps(steps, column);
    case 'interval':
      return column.form === 'exactInterval' ? undefined : steps.rewrite(16, kernels.widenIntervals);
    case 'time':
      return convertTimes(steps, column);
    case 'text':
    case 'uuid':
    case 'json':
    case 'jsonb':
    case 'bytea':
      return convertBytes(steps, column, wanted);
    default:
      return;
  }
}

/** Whole numbers of 32 bits to doubles, or days to timestamps. It is rare enough to do without a kernel. */
function convertKind(steps: Steps, wanted: SqlType): void {
  const { bytes, f64, i64 } = steps.memory;
  steps.rewrite(8, (at, count, out) => {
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
  if (BigInt.asIntN(64, micros) !== micros) throw new FileFault(...TIMESTAMP_RANGE);
  return micros;
}

function convertExact(steps: Steps, column: FlatColumn, wanted: SqlType): void {
  const { kernels } = steps;
  const beyond: Fault = [`it holds a value beyond its declared type ${typeName(column.type)}`, '22003'];
  const own = widthOf(column.type);
  if (column.physical === Physical.byteArray) {
    steps.rewrite(own, (at, count, out) => kernels.decimalsFromSlices(at, count, own, out), beyond);
  } else if (column.physical === Physical.fixedBytes) {
    steps.rewrite(own, (at, count, out) => kernels.decimalsFromFixed(at, column.width, count, own, out), beyond);
  }
  const isWithinType = rangeTest(steps, column);
  if (isWithinType) steps.check(isWithinType, beyond);

  const width = widthOf(wanted);
  const signed = column.form !== 'unsigned';
  if (steps.width === 4 && width > 4) steps.rewrite(8, (at, count, out) => kernels.widenInt32(at, count, signed, out));
  if (steps.width < width) steps.rewrite(16, (at, count, out) => kernels.widenInt64(at, count, signed, out));
  for (let digits = scaleOf(wanted) - scaleOf(column.type); digits > 0; digits -= FACTOR_DIGITS) {
    const factor = 10 ** Math.min(digits, FACTOR_DIGITS);
    steps.change((at, count) => kernels.multiplyDecimals(at, width, count, factor));
  }
}

/** Generated code leaves out the overflow checks that a type's range makes needless, so that range must hold. */
function rangeTest({ kernels, width }: Steps, { type, form }: FlatColumn) {
  if (type.kind === 'int2') return (at: number, count: number) => kernels.allInt32Within(at, count, -0x8000, 0x7fff);
  if (type.kind !== 'numeric' || form === 'unsigned') return undefined;
  const most = 10n ** BigInt(type.precision) - 1n;
  if (most >> BigInt(width * 8 - 1) > 0n) return undefined;
  const [small, high] = [Number(most), most >> 64n];
  return (at: number, count: number) => {
    if (width === 4) return kernels.allInt32Within(at, count, -small, small);
    return width === 8 ? kernels.allInt64Within(at, count, most) : kernels.allInt128Within(at, count, most, high);
  };
}

function convertTimestamps(steps: Steps, { physical, form }: FlatColumn): void {
  const { kernels } = steps;
  if (physical === Physical.int96) steps.change((at, count) => kernels.int96ToMicros(at, count));
  if (form === 'nanos') steps.change((at, count) => kernels.nanosToMicros(at, count));
  if (form === 'millis') steps.change((at, count) => kernels.millisToMicros(at, count), TIMESTAMP_RANGE);
  steps.change((at, count) => kernels.convertMinusInfinity(at, 8, count, false));
}

function convertTimes(steps: Steps, { form }: FlatColumn): void {
  const { kernels } = steps;
  if (form === 'millis') {
    steps.rewrite(8, (at, count, out) => kernels.widenInt32(at, count, true, out));
    steps.change((at, count) => kernels.millisToMicros(at, count));
  }
  if (form === 'nanos') steps.change((at, count) => kernels.nanosToMicros(at, count));
  steps.check((at, count) => kernels.allTimesOfDay(at, count), ['time out of range', '22008']);
}

function convertBytes(steps: Steps, { physical, form, type }: FlatColumn, wanted: SqlType): void {
  const { kernels, memory } = steps;
  if (form === 'uuid') steps.rewrite(UUID_TEXT_BYTES, kernels.formatUuids);
  const { width } = steps;
  if (physical === Physical.fixedBytes) steps.rewrite(8, (at, count, out) => kernels.sliceFixed(at, width, count, out));
  if (type.kind !== 'bytea' && form !== 'uuid') {
    steps.check((at, count) => allUtf8(memory, at, count), ['invalid byte sequence for encoding "UTF8"', '22021']);
  }
  const isJson = wanted.kind === 'json' || wanted.kind === 'jsonb';
  if (isJson && type.kind !== 'jsonb') steps.change((at, count, scratch) => convertJson(scratch, at, count, wanted));
  if (wanted.kind === 'bpchar') steps.change((at, count) => kernels.trimTrailingSpaces(at, count));
}
