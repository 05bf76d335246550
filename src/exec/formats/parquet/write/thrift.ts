// Encodes Thrift's compact protocol.

export interface Encoded {
  readonly type: number;
  readonly bytes: Uint8Array;
}

const Type = { true: 1, false: 2, byte: 3, i32: 5, i64: 6, binary: 8, list: 9, struct: 12 } as const;
/** The most that a header's four spare bits can say. */
const NIBBLE = 15;

function varint(value: number): Uint8Array {
  const bytes = [];
  for (; value >= 128; value = Math.floor(value / 128)) bytes.push(128 + (value % 128));
  return Uint8Array.of(...bytes, value);
}

const zigzag = (value: number): Uint8Array => varint(value < 0 ? -2 * value - 1 : 2 * value);

export const flag = (value: boolean): Encoded => ({ type: value ? Type.true : Type.false, bytes: new Uint8Array() });
export const byte = (value: number): Encoded => ({ type: Type.byte, bytes: Uint8Array.of(value) });
export const i32 = (value: number): Encoded => ({ type: Type.i32, bytes: zigzag(value) });
export const i64 = (value: number): Encoded => ({ type: Type.i64, bytes: zigzag(value) });

export function binary(value: string | Uint8Array): Encoded {
  const bytes = Buffer.from(value);
  return { type: Type.binary, bytes: Buffer.concat([varint(bytes.length), bytes]) };
}

/** An empty list is one of structs. */
export function list(items: readonly Encoded[]): Encoded {
  const header = Uint8Array.of((Math.min(items.length, NIBBLE) << 4) | (items[0]?.type ?? Type.struct));
  const length = items.length < NIBBLE ? [] : [varint(items.length)];
  return { type: Type.list, bytes: Buffer.concat([header, ...length, ...items.map((item) => item.bytes)]) };
}

export type Fields = Readonly<Record<number, Encoded | undefined>>;

/** Ids may be at most 15 apart, as Parquet's are. */
export function struct(fields: Fields = {}): Encoded {
  const parts: Uint8Array[] = [];
  let previous = 0;
  for (const [id, field] of Object.entries(fields)) {
    if (!field) continue;
    parts.push(Uint8Array.of(((Number(id) - previous) << 4) | field.type), field.bytes);
    previous = Number(id);
  }
  return { type: Type.struct, bytes: Buffer.concat([...parts, Uint8Array.of(0)]) };
}
