// Writes one value of a chunk in PostgreSQL's forms. Common types go straight from the chunk's bytes.
import type { Environment } from '../../catalog/functions/definition.js';
import { binaryFormatter } from '../../catalog/types/binary.js';
import { widthOf } from '../../catalog/types/storage.js';
import { isReference } from '../../catalog/types/system/types.js';
import { textFormatter } from '../../catalog/types/text.js';
import { sessionZone } from '../../catalog/types/time/time-zone.js';
import type { SqlType } from '../../catalog/types/type.js';
import { valueReader, type Views } from '../../exec/memory/values.js';
import type { ByteWriter } from './byte-writer.js';
import { isPlainDate, timestampWriter, writePlainDate, writeTime } from './datetime-digits.js';
import { trimFraction, writeDecimal } from './digits.js';

/** PostgreSQL's two forms of a value. */
export type Format = 'text' | 'binary';

export type CellWriter = (out: ByteWriter, address: number) => void;

const TRUE = 't'.charCodeAt(0);
const FALSE = 'f'.charCodeAt(0);
const SPACE = ' '.charCodeAt(0);

const sliceCell =
  ({ bytes, i32 }: Views): CellWriter =>
  (out, at) =>
    out.copy(bytes, i32[at >> 2], i32[(at >> 2) + 1]);

const paddedCell =
  ({ bytes, i32 }: Views, length: number): CellWriter =>
  (out, at) => {
    const start = i32[at >> 2];
    const count = i32[(at >> 2) + 1];
    let missing = length;
    for (let i = start; i < start + count; i++) if ((bytes[i] & 0xc0) !== 0x80) missing--;
    for (out.copy(bytes, start, count); missing > 0; missing--) out.byte(SPACE);
  };

export function textCell(views: Views, type: SqlType, environment: Environment): CellWriter {
  const { bytes, i32 } = views;
  const read = valueReader(views, type);
  const format = textFormatter(type, environment);
  const general: CellWriter = (out, at) => out.text(format(read(at)));
  const words = widthOf(type) >> 2;

  if (isReference(type)) return general;
  switch (type.kind) {
    case 'boolean':
      return (out, at) => out.byte(bytes[at] ? TRUE : FALSE);
    case 'int2':
    case 'int4':
    case 'int8':
    case 'numeric': {
      const scale = type.kind === 'numeric' ? type.scale : 0;
      const isTrimmed = type.kind === 'numeric' && type.flexible === true && scale > 0;
      return (out, at) => {
        writeDecimal(out, i32, at >> 2, words, scale);
        if (isTrimmed) trimFraction(out);
      };
    }
    case 'date':
      return (out, at) => (isPlainDate(i32[at >> 2]) ? writePlainDate(out, i32[at >> 2]) : general(out, at));
    case 'time':
      return (out, at) => writeTime(out, i32[(at >> 2) + 1], i32[at >> 2]);
    case 'timestamp':
    case 'timestamptz': {
      const write = timestampWriter(type.kind === 'timestamptz' ? sessionZone(environment) : undefined);
      return (out, at) => void (write(out, i32[(at >> 2) + 1], i32[at >> 2]) || general(out, at));
    }
    case 'bpchar':
      return paddedCell(views, type.length ?? 0);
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
