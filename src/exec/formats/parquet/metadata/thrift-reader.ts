import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { ensure } from '../../errors.js';

const MALFORMED = 'its metadata is malformed';
const KEYS = Array.from({ length: 20 }, (_, id) => `field_${id}`);

/**
 * A decoded Thrift struct, whose fields go by their ids in parquet.thrift. They are checked as they are taken, since a
 * damaged file may hold anything.
 */
export class Struct {
  private readonly fields: Record<string, unknown>;

  constructor(fields: unknown) {
    ensure(typeof fields === 'object' && fields !== null, MALFORMED);
    this.fields = fields as Record<string, unknown>;
  }

  has(id: number): boolean {
    return this.fields[KEYS[id]] !== undefined;
  }

  integer(id: number): number | undefined {
    const value = this.fields[KEYS[id]];
    if (value === undefined) return undefined;
    ensure(typeof value === 'bigint' || Number.isInteger(value), MALFORMED);
    return Number(value);
  }

  /** A required integer that is not negative. */
  count(id: number): number {
    const value = this.integer(id);
    ensure(value !== undefined && value >= 0 && Number.isSafeInteger(value), MALFORMED);
    return value;
  }

  flag(id: number): boolean | undefined {
    const value = this.fields[KEYS[id]];
    ensure(value === undefined || typeof value === 'boolean', MALFORMED);
    return value;
  }

  bytes(id: number): Buffer | undefined {
    return this.has(id) ? asBuffer(this.fields[KEYS[id]]) : undefined;
  }

  byteArrays(id: number): Buffer[] {
    return this.list(id).map(asBuffer);
  }

  text(id: number): string | undefined {
    return this.bytes(id)?.toString();
  }

  struct(id: number): Struct | undefined {
    return this.has(id) ? this.requiredStruct(id) : undefined;
  }

  requiredStruct(id: number): Struct {
    return new Struct(this.fields[KEYS[id]]);
  }

  structs(id: number): Struct[] {
    return this.list(id).map((item) => new Struct(item));
  }

  private list(id: number): unknown[] {
    const value = this.fields[KEYS[id]] ?? [];
    ensure(Array.isArray(value), MALFORMED);
    return value;
  }
}

function asBuffer(value: unknown): Buffer {
  ensure(value instanceof Uint8Array, MALFORMED);
  return Buffer.from(value.buffer, value.byteOffset, value.length);
}

/** Undefined if the bytes do not start with a whole struct. */
export function decodeStruct(bytes: Uint8Array): { struct: Struct; length: number } | undefined {
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  try {
    return { struct: new Struct(deserializeTCompactProtocol(reader)), length: reader.offset };
  } catch {
    return undefined;
  }
}
