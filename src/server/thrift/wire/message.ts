// Reads a message of Thrift's binary protocol, without yet knowing what its fields mean.
import { SqlError, unsupported } from '../../../catalog/errors.js';
import { LIMITS } from '../limits.js';

// prettier-ignore
export const WIRE_TYPES = {
  stop: 0, bool: 2, i8: 3, double: 4, i16: 6, i32: 8, i64: 10, binary: 11, struct: 12, map: 13, set: 14, list: 15, uuid: 16,
} as const;

export const MESSAGE_TYPES = { call: 1, reply: 2, exception: 3 } as const;

/** The first two bytes of every message. */
export const VERSION_1 = 0x8001;

export interface WireValue {
  readonly type: number;
  /** Of a number or a string. */
  readonly bytes?: Buffer;
  readonly fields?: ReadonlyMap<number, WireValue>;
  /** A map's keys and values take turns. */
  readonly items?: readonly WireValue[];
}

export interface Message {
  readonly method: string;
  readonly sequence: number;
  readonly body: WireValue;
}

export type Take = (count: number) => Promise<Buffer> | Buffer;

const { bool, i8, double, i16, i32, i64, uuid } = WIRE_TYPES;
const FIXED_WIDTHS = new Map<number, number>([
  [bool, 1],
  [i8, 1],
  [double, 8],
  [i16, 2],
  [i32, 4],
  [i64, 8],
  [uuid, 16],
]);

export const malformed = (message: string): SqlError => new SqlError('08P01', message);
export const tooLong = (limit: number): SqlError => malformed(`a message is over the limit of ${limit} bytes`);

/** Every length is checked before it is waited for, and no byte is looked at twice. */
export class MessageReader {
  /** What is known so far, so that even a refusal can be addressed to its call. */
  readonly header = { method: '', sequence: 0 };
  private values = 0;
  private size = 0;

  constructor(
    private readonly source: Take,
    private readonly maxBytes: () => number,
  ) {}

  async read(): Promise<Message> {
    const start = await this.take(4);
    if (start.readUInt16BE() !== VERSION_1) throw unsupported('a Thrift protocol other than the strict binary one');
    const method = (await this.take(await this.count())).toString();
    Object.assign(this.header, { method, sequence: (await this.take(4)).readInt32BE() });
    if (start[3] !== MESSAGE_TYPES.call) throw malformed(`a message of type ${start[3]} is not a call`);
    return { ...this.header, body: await this.value(WIRE_TYPES.struct, 0) };
  }

  private take(count: number): Promise<Buffer> | Buffer {
    this.size += count;
    if (this.size > this.maxBytes()) throw tooLong(this.maxBytes());
    return this.source(count);
  }

  private async count(): Promise<number> {
    const count = (await this.take(4)).readInt32BE();
    if (count < 0) throw malformed(`invalid length ${count}`);
    return count;
  }

  private async value(type: number, depth: number): Promise<WireValue> {
    if (depth > LIMITS.nesting)
      throw new SqlError('54001', `a message is nested over the limit of ${LIMITS.nesting} levels`);
    if (++this.values > LIMITS.values)
      throw new SqlError('54000', `a message is over the limit of ${LIMITS.values} values`);
    switch (type) {
      case WIRE_TYPES.binary:
        return { type, bytes: await this.take(await this.count()) };
      case WIRE_TYPES.struct:
        return { type, fields: await this.fields(depth + 1) };
      case WIRE_TYPES.map:
        return { type, items: await this.items(await this.take(2), depth + 1) };
      case WIRE_TYPES.set:
      case WIRE_TYPES.list:
        return { type, items: await this.items(await this.take(1), depth + 1) };
      default: {
        const width = FIXED_WIDTHS.get(type);
        if (width === undefined) throw malformed(`invalid Thrift type ${type}`);
        return { type, bytes: await this.take(width) };
      }
    }
  }

  private async fields(depth: number): Promise<Map<number, WireValue>> {
    const fields = new Map<number, WireValue>();
    for (;;) {
      const [type] = await this.take(1);
      if (type === WIRE_TYPES.stop) return fields;
      fields.set((await this.take(2)).readInt16BE(), await this.value(type, depth));
    }
  }

  private async items(types: Uint8Array, depth: number): Promise<WireValue[]> {
    const items: WireValue[] = [];
    for (let left = await this.count(); left > 0; left--) {
      for (const type of types) items.push(await this.value(type, depth));
    }
    return items;
  }
}
