// Arrays, structs and maps as byte strings that order as their values do, so that the engine treats them as any slice.
// Each item is a tag and then its value. A list ends with a tag below both others, so a prefix sorts first.
// Two things differ from compareValues: -0 is kept as 0, and equal intervals spelt differently stay apart.
import { asBuffer } from '../characters.js';
import { storageOf } from '../storage.js';
import { entryType, isNested, type SqlType } from '../type.js';
import { type Interval, intervalSpan, type Present, type Value } from '../value.js';
import { END, ESCAPE, NULL, PRESENT } from './tags.js';

const SIGN_32 = 1 << 31;
const SIGN_64 = 1n << 63n;
const FIRST_CAPACITY = 4096;
const KEPT_CAPACITY = 1 << 20;
/** Up to here, a loop beats a call into Node. */
const SHORT_TEXT = 32;

const word = new DataView(new ArrayBuffer(8));

class Writer {
  bytes = Buffer.allocUnsafe(FIRST_CAPACITY);
  length = 0;

  reset(): void {
    if (this.bytes.length > KEPT_CAPACITY) this.bytes = Buffer.allocUnsafe(FIRST_CAPACITY);
    this.length = 0;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * this.length + count);
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  private bits(value: number): void {
    this.reserve(4);
    for (let shift = 24; shift >= 0; shift -= 8) this.bytes[this.length++] = value >> shift;
  }

  private wordBits(highFlips: number, lowFlips: number): void {
    this.bits(word.getInt32(0) ^ highFlips);
    this.bits(word.getInt32(4) ^ lowFlips);
  }

  int32(value: number): void {
    this.bits(value ^ SIGN_32);
  }

  int64(value: bigint): void {
    word.setBigInt64(0, value);
    this.wordBits(SIGN_32, 0);
  }

  int128(value: bigint): void {
    this.int64(value >> 64n);
    this.int64(value ^ SIGN_64);
  }

  float(value: number): void {
    if (Number.isNaN(value)) word.setBigInt64(0, 0x7ff8000000000000n);
    else word.setFloat64(0, value + 0);
    const flips = value < 0 ? -1 : 0;
    this.wordBits(flips | SIGN_32, flips);
  }

  binary(value: Uint8Array): void {
    for (const byte of value) {
      if (byte <= ESCAPE) this.byte(ESCAPE);
      this.byte(byte <= ESCAPE ? byte + 1 : byte);
    }
    this.byte(END);
  }

  text(value: string): void {
    this.reserve(3 * value.length + 1);
    const { bytes, length } = this;
    let copied = 0;
    for (const limit = value.length > SHORT_TEXT ? 0 : value.length; copied < limit; copied++) {
      const code = value.charCodeAt(copied);
      if (code <= ESCAPE || code > 0x7f) break;
      bytes[length + copied] = code;
    }
    if (copied < value.length) {
      if (value.includes('\x00') || value.includes('\x01')) return this.binary(Buffer.from(value));
      copied = bytes.write(value, length);
    }
    bytes[length + copied] = END;
    this.length += copied + 1;
  }
}

class Reader {
  constructor(
    private readonly bytes: Buffer,
    private at: number,
  ) {}

  byte(): number {
    return this.bytes[this.at++];
  }

  private bits(): number {
    return (this.byte() << 24) | (this.byte() << 16) | (this.byte() << 8) | this.byte();
  }

  int32(): number {
    return this.bits() ^ SIGN_32;
  }

  int64(): bigint {
    word.setInt32(0, this.int32());
    word.setInt32(4, this.bits());
    return word.getBigInt64(0);
  }

  int128(): bigint {
    return (this.int64() << 64n) + this.int64() + SIGN_64;
  }

  float(): number {
    const high = this.int32();
    const flips = high >> 31;
    word.setInt32(0, high ^ (flips >>> 1));
    word.setInt32(4, this.bits() ^ flips);
    return word.getFloat64(0);
  }

  binary(): Uint8Array {
    const value = new Uint8Array(this.bytes.indexOf(END, this.at) - this.at);
    let length = 0;
    for (let byte = this.byte(); byte; byte = this.byte()) value[length++] = byte === ESCAPE ? this.byte() - 1 : byte;
    return length === value.length ? value : value.slice(0, length);
  }

  text(): string {
    const { bytes, at } = this;
    let end = at;
    while (bytes[end] > ESCAPE) end++;
    if (bytes[end] === ESCAPE) return asBuffer(this.binary()).toString();
    this.at = end + 1;
    return bytes.toString('utf8', at, end);
  }
}

interface Codec<T = Present> {
  write(out: Writer, value: T): void;
  read(input: Reader): T;
}

function writeItem(out: Writer, codec: Codec, item: Value): void {
  out.byte(item === null ? NULL : PRESENT);
  if (item !== null) codec.write(out, item);
}

const listCodec = (element: Codec): Codec<readonly Value[]> => ({
  write(out, items) {
    for (const item of items) writeItem(out, element, item);
    out.byte(END);
  },
  read(input) {
    const items: Value[] = [];
    for (let tag = input.byte(); tag; tag = input.byte()) items.push(tag === PRESENT ? element.read(input) : null);
    return items;
  },
});

const structCodec = (fields: readonly Codec[]): Codec<readonly Value[]> => ({
  write: (out, items) => fields.forEach((field, i) => writeItem(out, field, items[i])),
  read: (input) => fields.map((field) => (input.byte() === PRESENT ? field.read(input) : null)),
});

const INTERVAL_CODEC: Codec<Interval> = {
  write(out, interval) {
    out.int128(intervalSpan(interval));
    out.int32(interval.months);
    out.int32(interval.days);
  },
  read(input) {
    const [span, months, days] = [input.int128(), input.int32(), input.int32()];
    return { months, days, micros: span - intervalSpan({ months, days, micros: 0n }) };
  },
};

function flatCodec(type: SqlType): Codec {
  switch (storageOf(type)) {
    case 'i8':
      return { write: (out, value) => out.byte(Number(value)), read: (input) => input.byte() !== 0 };
    case 'i32':
      return { write: (out, value: number) => out.int32(value), read: (input) => input.int32() };
    case 'i64':
      return { write: (out, value: bigint) => out.int64(value), read: (input) => input.int64() };
    case 'i128':
      return { write: (out, value: bigint) => out.int128(value), read: (input) => input.int128() };
    case 'f64':
      return { write: (out, value: number) => out.float(value), read: (input) => input.float() };
    case 'interval':
      return INTERVAL_CODEC;
    case 'slice':
      return type.kind === 'bytea'
        ? { write: (out, value: Uint8Array) => out.binary(value), read: (input) => input.binary() }
        : { write: (out, value: string) => out.text(value), read: (input) => input.text() };
  }
}

const codecs = new WeakMap<SqlType, Codec>();

function codecOf(type: SqlType): Codec {
  if (!isNested(type)) return flatCodec(type);
  let codec = codecs.get(type);
  if (!codec) {
    codec =
      type.kind === 'struct'
        ? structCodec(type.fields.map((field) => codecOf(field.type)))
        : listCodec(codecOf(type.kind === 'map' ? entryType(type) : type.element));
    codecs.set(type, codec);
  }
  return codec;
}

const writer = new Writer();

/** The bytes that it gives are good until anything else is encoded. */
export function nestedEncoder(type: SqlType): (value: Present) => Buffer {
  const codec = codecOf(type);
  return (value) => {
    writer.reset();
    codec.write(writer, value);
    return writer.bytes.subarray(0, writer.length);
  };
}

/** Reads the value that begins at an offset. It shares nothing with the bytes. */
export function nestedDecoder(type: SqlType): (bytes: Buffer, start: number) => Present {
  const codec = codecOf(type);
  return (bytes, start) => codec.read(new Reader(bytes, start));
}

export const encodeNested = (value: Present, type: SqlType): Uint8Array => new Uint8Array(nestedEncoder(type)(value));
export const decodeNested = (bytes: Uint8Array, type: SqlType): Present => nestedDecoder(type)(asBuffer(bytes), 0);
