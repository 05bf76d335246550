// One value of a chunk as a row set carries it.
import type { Environment } from '../../../catalog/functions/definition.js';
import { isFiniteTimestamp } from '../../../catalog/types/time/calendar.js';
import { formatTimestamp } from '../../../catalog/types/time/datetime-output.js';
import { formatFloat } from '../../../catalog/types/numbers/float.js';
import { jsonFormatter } from '../../../catalog/types/json/json.js';
import { sessionZone, toLocal } from '../../../catalog/types/time/time-zone.js';
import { isNested, type SqlType } from '../../../catalog/types/type.js';
import { valueReader, type Views } from '../../../exec/memory/values.js';
import { binaryCell, type CellWriter, textCell } from '../../encoding/cells.js';
import { WIRE_TYPES } from '../wire/message.js';
import { hiveKind, type HiveKind } from './hive-types.js';

/** Which member of the union TColumn holds a type's values. */
export interface Carrier {
  readonly field: number;
  /** In TColumnValue, if that differs. */
  readonly rowField?: number;
  readonly type: number;
  /** What stands in a column for NULL: zero, or a length of zero. */
  readonly blank: Buffer;
}

const carrier = (field: number, type: number, width: number): Carrier => ({ field, type, blank: Buffer.alloc(width) });

const DOUBLE = carrier(6, WIRE_TYPES.double, 8);
const STRING = carrier(7, WIRE_TYPES.binary, 4);
const CARRIERS: Partial<Record<HiveKind, Carrier>> = {
  BOOLEAN: carrier(1, WIRE_TYPES.bool, 1),
  SMALLINT: carrier(3, WIRE_TYPES.i16, 2),
  INT: carrier(4, WIRE_TYPES.i32, 4),
  BIGINT: carrier(5, WIRE_TYPES.i64, 8),
  FLOAT: DOUBLE,
  DOUBLE,
  BINARY: { ...carrier(8, WIRE_TYPES.binary, 4), rowField: STRING.field },
};

export const carrierOf = (type: SqlType): Carrier => CARRIERS[hiveKind(type)] ?? STRING;

/** By way of its shortest text, so that the float 0.1 arrives as 0.1 and not as 0.10000000149011612. */
const widenedFloat =
  ({ f64 }: Views): CellWriter =>
  (out, at) => {
    out.reserve(8);
    out.length = out.bytes.writeDoubleBE(Number(formatFloat(f64[at >> 3], 'float4')), out.length);
  };

function stringCell(views: Views, type: SqlType, environment: Environment): CellWriter {
  if (type.kind === 'bytea') return binaryCell(views, type, environment);
  if (type.kind === 'timestamptz') {
    const zone = sessionZone(environment);
    const local = (instant: bigint) => (isFiniteTimestamp(instant) ? toLocal(instant, zone) : instant);
    return (out, at) => out.text(formatTimestamp(local(views.i64[at >> 3])));
  }
  if (!isNested(type) || type.alias) return textCell(views, type, environment);
  const [read, format] = [valueReader(views, type), jsonFormatter(type, environment)];
  return (out, at) => out.text(format(read(at)));
}

export function thriftCell(views: Views, type: SqlType, environment: Environment): CellWriter {
  if (type.kind === 'float4') return widenedFloat(views);
  // Both protocols write booleans and numbers big-endian, at their own widths.
  if (carrierOf(type).type !== WIRE_TYPES.binary) return binaryCell(views, type, environment);
  const write = stringCell(views, type, environment);
  return (out, at) => {
    const start = out.int32(0).length;
    write(out, at);
    out.setInt32(start - 4, out.length - start);
  };
}
