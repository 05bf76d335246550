// Writes one value of a chunk as the wire has it. Common types go straight from the chunk's bytes.
import type { Environment } from '../../catalog/functions/definition.js';
import { binaryFormatter } from '../../catalog/types/binary.js';
import { storageOf } from '../../catalog/types/storage.js';
import { isReference } from '../../catalog/types/system-types.js';
import { textFormatter } from '../../catalog/types/text.js';
import type { SqlType } from '../../catalog/types/type.js';
import { valueReader, type Views } from '../../exec/memory/values.js';
import type { ByteWriter } from './byte-writer.js';
import { isPlainDate, writeDecimal, writePlainDate } from './digits.js';

export type CellWriter = (out: ByteWriter, address: number) => void;

const TRUE = 't'.charCodeAt(0);
const FALSE = 'f'.charCodeAt(0);

const sliceCell =
  ({ bytes, i32 }: Views): CellWriter =>
  (out, at) =>
    out.copy(bytes, i32[at >> 2], i32[(at >> 2) + 1]);

export function textCell(views: Views, type: SqlType, environment: Environment): CellWriter {
  const { bytes, i32 } = views;
  const read = valueReader(views, type);
  const format = textFormatter(type, environment);
  const general: CellWriter = (out, at) => out.text(format(read(at)));
  const decimal =
    (scale: number): CellWriter =>
    (out, at) =>
      writeDecimal(out, i32[(at >> 2) + 1], i32[at >> 2], scale);

  if (isReference(type)) return general;
  switch (type.kind) {
    case 'boolean':
      return (out, at) => out.byte(bytes[at] ? TRUE : FALSE);
    case 'int2':
    case 'int4':
      return (out, at) => writeDecimal(out, i32[at >> 2] >> 31, i32[at >> 2], 0);
    case 'int8':
      return decimal(0);
    case 'numeric': {
      if (type.flexible) return general;
      const narrow = decimal(type.scale);
      if (storageOf(type) === 'i64') return narrow;
      return (out, at) => {
        const sign = i32[(at >> 2) + 1] >> 31;
        const fits64Bits = i32[(at >> 2) + 2] === sign && i32[(at >> 2) + 3] === sign;
        (fits64Bits ? narrow : general)(out, at);
      };
    }
    case 'date':
      return (out, at) => (isPlainDate(i32[at >> 2]) ? writePlainDate(out, i32[at >> 2]) : general(out, at));
    case 'text':
    case 'varchar':
    case 'uuid':
    case 'json':
    case 'jsonb':
      return sliceCell(views);
    default:
      return general;
  }
}

export function binaryCell(views: Views, type: SqlType, environment: Environment): CellWriter {
  const { bytes, i32 } = views;
  switch (type.alias ?? type.kind) {
    case 'boolean':
      return (out, at) => out.byte(bytes[at] ? 1 : 0);
    case 'int2':
      return (out, at) => out.int16(i32[at >> 2]);
    case 'int4':
    case 'oid':
      return (out, at) => out.int32(i32[at >> 2]);
    case 'int8':
    case 'float8':
      return (out, at) => out.int32(i32[(at >> 2) + 1]).int32(i32[at >> 2]);
    case 'text':
    case 'varchar':
    case 'name':
    case 'bytea':
      return sliceCell(views);
    default: {
      const read = valueReader(views, type);
      const format = binaryFormatter(type, environment);
      return (out, at) => out.copy(format(read(at)));
    }
  }
}
