// Thrift's types, to declare structs with. A declaration gives the reader, the writer and the TypeScript type.
import { isUtf8 } from 'node:buffer';
import { SqlError } from '../../../catalog/errors.js';
import type { ByteWriter } from '../../encoding/byte-writer.js';
import { malformed, WIRE_TYPES, type WireValue } from './message.js';

export interface Writer<Value> {
  readonly type: number;
  write(out: ByteWriter, value: Value): void;
}

export interface Codec<Value> extends Writer<Value> {
  /** `name` is for errors. */
  read(wire: WireValue, name: string): Value;
}

export type ValueOf<Of> = Of extends Writer<infer Value> ? Value : never;

function codec<Value>(type: number, read: Codec<Value>['read'], write: Codec<Value>['write']): Codec<Value> {
  return {
    type,
    write,
    read(wire, name) {
      if (wire.type !== type) throw malformed(`${name} has Thrift type ${wire.type}, and should have ${type}`);
      return read(wire, name);
    },
  };
}

const scalar = <Value>(type: number, read: (bytes: Buffer, name: string) => Value, write: Codec<Value>['write']) =>
  codec(type, ({ bytes }, name) => read(bytes as Buffer, name), write);

export function readText(bytes: Buffer, name: string): string {
  if (isUtf8(bytes) && !bytes.includes(0)) return bytes.toString();
  throw new SqlError('22021', `${name} has an invalid byte sequence for encoding "UTF8"`);
}

const TWO_TO_32 = 2 ** 32;

export const BOOL = scalar(
  WIRE_TYPES.bool,
  ([byte]) => byte !== 0,
  (out, value) => out.byte(Number(value)),
);
export const I16 = scalar(
  WIRE_TYPES.i16,
  (bytes) => bytes.readInt16BE(),
  (out, value) => out.int16(value),
);
export const I32 = scalar(
  WIRE_TYPES.i32,
  (bytes) => bytes.readInt32BE(),
  (out, value) => out.int32(value),
);
/** For counts and times, which a double holds. */
export const I64 = scalar(
  WIRE_TYPES.i64,
  (bytes) => Number(bytes.readBigInt64BE()),
  (out, value) => out.int32(Math.floor(value / TWO_TO_32)).int32(value % TWO_TO_32),
);
export const BINARY = scalar<Buffer>(
  WIRE_TYPES.binary,
  (bytes) => bytes,
  (out, value) => out.int32(value.length).copy(value),
);
export const TEXT = scalar(WIRE_TYPES.binary, readText, (out, value) =>
  out.int32(Buffer.byteLength(value)).text(value),
);

export const list = <Item>(item: Codec<Item>) =>
  codec<readonly Item[]>(
    WIRE_TYPES.list,
    ({ items = [] }, name) => items.map((each) => item.read(each, name)),
    (out, items) => {
      out.byte(item.type).int32(items.length);
      for (const each of items) item.write(out, each);
    },
  );

/** Its keys are text. */
export const map = <Item>(item: Codec<Item>) =>
  codec<ReadonlyMap<string, Item>>(
    WIRE_TYPES.map,
    ({ items = [] }, name) => {
      const entries = new Map<string, Item>();
      for (let i = 0; i < items.length; i += 2) entries.set(TEXT.read(items[i], name), item.read(items[i + 1], name));
      return entries;
    },
    (out, entries) => {
      out.byte(TEXT.type).byte(item.type).int32(entries.size);
      for (const [key, each] of entries) {
        TEXT.write(out, key);
        item.write(out, each);
      }
    },
  );

type Field<Part> = readonly [id: number, part: Part, presence?: 'optional'];
type Fields<Part> = Readonly<Record<string, Field<Part>>>;
type OptionalNames<Of extends Fields<unknown>> = {
  [Name in keyof Of]: Of[Name]['length'] extends 3 ? Name : never;
}[keyof Of];
type StructOf<Of extends Fields<unknown>> = {
  readonly [Name in Exclude<keyof Of, OptionalNames<Of>>]: ValueOf<Of[Name][1]>;
} & {
  readonly [Name in OptionalNames<Of>]?: ValueOf<Of[Name][1]>;
};

/** A struct that is only ever sent. */
export function sentStruct<const Of extends Fields<Writer<unknown>>>(fields: Of): Writer<StructOf<Of>> {
  return {
    type: WIRE_TYPES.struct,
    write(out, values: Readonly<Record<string, unknown>>) {
      for (const [name, [id, part]] of Object.entries(fields)) {
        if (values[name] !== undefined) part.write(out.byte(part.type).int16(id), values[name]);
      }
      out.byte(WIRE_TYPES.stop);
    },
  };
}

/** Fields that are not declared are passed over, as those of a later version. A union is a struct of optional fields. */
export function struct<const Of extends Fields<Codec<unknown>>>(fields: Of): Codec<StructOf<Of>> {
  const read = (wire: WireValue): StructOf<Of> => {
    const entries = Object.entries(fields).flatMap(([name, [id, part, presence]]) => {
      const value = wire.fields?.get(id);
      if (!value && !presence) throw malformed(`the required field ${name} is missing`);
      return value ? [[name, part.read(value, name)]] : [];
    });
    return Object.fromEntries(entries) as StructOf<Of>;
  };
  return codec(WIRE_TYPES.struct, read, sentStruct(fields).write);
}

/** A struct whose value writes itself. */
export const SELF_WRITING: Writer<{ writeTo(out: ByteWriter): void }> = {
  type: WIRE_TYPES.struct,
  write: (out, value) => value.writeTo(out),
};
