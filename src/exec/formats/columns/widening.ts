// Reads values of a file's type as those of a table's, by the rules for Parquet.
import { STORED_ENVIRONMENT } from '../../../catalog/tables/file-columns.js';
import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import { typeName } from '../../../catalog/types/names.js';
import { pow10 } from '../../../catalog/types/numbers/decimal.js';
import { parseText } from '../../../catalog/types/text.js';
import { dateToTimestamp } from '../../../catalog/types/time/calendar.js';
import { entryType, isNested, scaleOf, type SqlType, type StructType } from '../../../catalog/types/type.js';
import type { Present, Value } from '../../../catalog/types/value.js';
import { FileFault } from '../errors.js';
import { named, widens } from './matching.js';
import { isProvisional } from './merging.js';

export type Widening = (value: Present) => Present;
type Items = readonly Value[];

const SAME: Widening = (value) => value;

export const widened = (value: Value, widen: Widening): Value => (value === null ? null : widen(value));

function flatWidening(stored: SqlType, wanted: SqlType): Widening | undefined {
  if (!widens(stored, wanted)) return undefined;
  if (wanted.kind === 'numeric') {
    const factor = pow10(wanted.scale - scaleOf(stored));
    return stored.kind === 'numeric' && factor === 1n ? SAME : (value) => BigInt(value as number | bigint) * factor;
  }
  if (stored.kind === wanted.kind) return SAME;
  if (wanted.kind === 'int8') return (value) => BigInt(value as number);
  if (wanted.kind === 'timestamp') return (value) => dateToTimestamp(value as number);
  const isText = stored.kind === 'text' || stored.kind === 'uuid';
  return isText ? (value) => parseText(value as string, wanted, STORED_ENVIRONMENT) : SAME;
}

function structWidening(stored: StructType, wanted: StructType): Widening | undefined {
  const fields = stored.fields.map(({ field, type }, place) => ({ name: field, type, place }));
  const sources: { place: number; widen: Widening }[] = [];
  for (const { field, type } of wanted.fields) {
    const source = named(fields, field);
    const widen = source ? widening(source.type, type) : SAME;
    if (!widen) return undefined;
    sources.push({ place: source?.place ?? fields.length, widen });
  }
  if (sources.length === fields.length && sources.every(({ place, widen }, i) => place === i && widen === SAME)) {
    return SAME;
  }
  return (value) => sources.map(({ place, widen }) => widened((value as Items)[place] ?? null, widen));
}

/** Undefined if `wanted` does not hold every value of `stored`. */
function widening(stored: SqlType, wanted: SqlType): Widening | undefined {
  if (isProvisional(stored)) return SAME;
  if (!isNested(stored)) return flatWidening(stored, wanted);
  if (!isNested(wanted) || stored.kind !== wanted.kind) return undefined;
  if (stored.kind === 'struct') return structWidening(stored, wanted as StructType);
  const [from, to] = [stored, wanted as typeof stored].map((type) =>
    type.kind === 'map' ? entryType(type) : type.element,
  );
  const widen = widening(from, to);
  return widen && widen !== SAME ? (value) => (value as Items).map((item) => widened(item, widen)) : widen;
}

export function columnWidening(stored: ColumnDefinition, { type }: ColumnDefinition): Widening {
  const widen = widening(stored.type, type);
  if (widen) return widen;
  const message = `column "${stored.name}" is ${typeName(stored.type)}, which cannot be read as ${typeName(type)}`;
  throw new FileFault(message, '42804');
}
