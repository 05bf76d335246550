import { Cursor, unzigzag } from '../binary/cursor.js';
import { ensure, FileFault } from '../errors.js';

type Stored = number | bigint | Buffer;

const Wire = { varint: 0, fixed64: 1, bytes: 2, fixed32: 5 } as const;
const MALFORMED = 'its metadata is malformed';
const MAX_FIELDS = 2 ** 21;

function readStored(cursor: Cursor, wire: number): Stored {
  if (wire === Wire.varint) return cursor.varint();
  if (wire === Wire.bytes) return cursor.bytes(Number(cursor.varint()));
  if (wire === Wire.fixed64 || wire === Wire.fixed32) return cursor.bytes(wire === Wire.fixed64 ? 8 : 4);
  throw new FileFault(MALFORMED);
}

function asCount(stored: Stored): number {
  ensure(typeof stored === 'number', MALFORMED);
  return stored;
}

function asBytes(stored: Stored): Buffer {
  ensure(typeof stored === 'object', MALFORMED);
  return stored;
}

/** A message of Protocol Buffers, by the numbers of its fields. Inner ones are parsed when they are asked for. */
export class Message {
  private readonly fields = new Map<number, Stored[]>();

  constructor(bytes: Buffer) {
    const cursor = new Cursor(bytes);
    for (let count = 0; !cursor.isAtEnd; count++) {
      ensure(count < MAX_FIELDS, MALFORMED);
      const tag = asCount(cursor.varint());
      const stored = readStored(cursor, tag & 7);
      const earlier = this.fields.get(tag >>> 3);
      if (earlier) earlier.push(stored);
      else this.fields.set(tag >>> 3, [stored]);
    }
  }

  has(field: number): boolean {
    return this.fields.has(field);
  }

  /** 0 if it is absent. */
  count(field: number): number {
    return asCount(this.last(field) ?? 0);
  }

  /** Packed or not. */
  counts(field: number): number[] {
    const counts: number[] = [];
    for (const stored of this.fields.get(field) ?? []) {
      if (typeof stored !== 'object') counts.push(asCount(stored));
      else for (const cursor = new Cursor(stored); !cursor.isAtEnd;) counts.push(asCount(cursor.varint()));
    }
    return counts;
  }

  signed(field: number): bigint | undefined {
    const stored = this.last(field);
    ensure(typeof stored !== 'object', MALFORMED);
    return stored === undefined ? undefined : unzigzag(BigInt(stored));
  }

  double(field: number): number | undefined {
    const bytes = this.bytes(field);
    return bytes && new Cursor(bytes).double();
  }

  bytes(field: number): Buffer | undefined {
    return this.all(field).at(-1);
  }

  all(field: number): Buffer[] {
    return this.fields.get(field)?.map(asBytes) ?? [];
  }

  message(field: number): Message | undefined {
    const bytes = this.bytes(field);
    return bytes && new Message(bytes);
  }

  private last(field: number): Stored | undefined {
    return this.fields.get(field)?.at(-1);
  }
}
