// The FlatBuffers library trusts its input. This reader checks every offset, and what shared parts add up to.
import { ensure } from '../../errors.js';

const MALFORMED = 'its metadata is malformed';
/** Offsets may point at one part many times, so a few bytes could stand for a vast tree. */
const MAX_EXPANSION = 16;

class Bytes {
  private allowance: number;

  constructor(readonly buffer: Buffer) {
    this.allowance = MAX_EXPANSION * buffer.length;
  }

  within(at: number, count: number): number {
    ensure(at >= 0 && at + count <= this.buffer.length, MALFORMED);
    return at;
  }

  spend(count: number): void {
    ensure((this.allowance -= count) >= 0, MALFORMED);
  }

  follow(at: number): number {
    return at + this.buffer.readUInt32LE(this.within(at, 4));
  }
}

/** A field is asked for by its place in the schema. */
export class Table {
  private readonly places: number;
  private readonly placesEnd: number;

  private constructor(
    private readonly bytes: Bytes,
    private readonly at: number,
  ) {
    bytes.spend(8);
    const vtable = bytes.within(at - bytes.buffer.readInt32LE(bytes.within(at, 4)), 4);
    const size = bytes.buffer.readUInt16LE(vtable);
    this.places = bytes.within(vtable, size) + 4;
    this.placesEnd = vtable + size;
  }

  static root(buffer: Buffer): Table {
    const bytes = new Bytes(buffer);
    return new Table(bytes, bytes.follow(0));
  }

  /** 0 for one that is left out. */
  private find(place: number, width: number): number {
    const entry = this.places + 2 * place;
    const offset = entry + 2 <= this.placesEnd ? this.bytes.buffer.readUInt16LE(entry) : 0;
    return offset && this.bytes.within(this.at + offset, width);
  }

  integer(place: number, width: 1 | 2 | 4, byDefault = 0): number {
    const at = this.find(place, width);
    return at ? this.bytes.buffer.readIntLE(at, width) : byDefault;
  }

  flag(place: number): boolean {
    return this.integer(place, 1) !== 0;
  }

  long(place: number): bigint {
    const at = this.find(place, 8);
    return at ? this.bytes.buffer.readBigInt64LE(at) : 0n;
  }

  /** A 64-bit size or position. */
  count(place: number): number {
    const at = this.find(place, 8);
    return at && countAt(this.bytes.buffer, at);
  }

  table(place: number): Table | undefined {
    const at = this.find(place, 4);
    return at ? new Table(this.bytes, this.bytes.follow(at)) : undefined;
  }

  requiredTable(place: number): Table {
    const table = this.table(place);
    ensure(table, MALFORMED);
    return table;
  }

  private span(place: number, itemBytes: number): [start: number, end: number] {
    const { bytes } = this;
    const at = this.find(place, 4);
    if (!at) return [0, 0];
    const start = bytes.within(bytes.follow(at), 4) + 4;
    const size = bytes.buffer.readUInt32LE(start - 4) * itemBytes;
    bytes.spend(size);
    return [bytes.within(start, size), start + size];
  }

  /** The bytes of a vector of numbers or structs. */
  vector(place: number, itemBytes: number): Buffer {
    return this.bytes.buffer.subarray(...this.span(place, itemBytes));
  }

  text(place: number): string {
    return this.vector(place, 1).toString();
  }

  tables(place: number): Table[] {
    const [start, end] = this.span(place, 4);
    return Array.from({ length: (end - start) / 4 }, (_, i) => new Table(this.bytes, this.bytes.follow(start + 4 * i)));
  }
}

export function countAt(buffer: Buffer, at: number): number {
  ensure(at + 8 <= buffer.length, MALFORMED);
  const count = buffer.readUInt32LE(at + 4) * 2 ** 32 + buffer.readUInt32LE(at);
  ensure(Number.isSafeInteger(count), MALFORMED);
  return count;
}
