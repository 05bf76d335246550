// Turns the statistics of an `add` action into bounds that are safe to prune by. Whatever is in doubt is left unknown.
import { STORED_ENVIRONMENT } from '../../../catalog/tables/file-columns.js';
import type { ColumnSummary } from '../../../catalog/tables/table.js';
import { parseText } from '../../../catalog/types/text.js';
import type { SqlType } from '../../../catalog/types/type.js';
import { compareValues, type Present } from '../../../catalog/types/value.js';
import { type Fields, fieldsIn, isCount, ownField } from './actions.js';
import type { DeltaColumn } from './schema.js';

/** A JSON number is parsed as a double, which keeps this many digits. */
const EXACT_DIGITS = 15;
/** Writers have dropped the seconds of old time zone offsets, and counted old days in the Julian calendar. */
const TRUSTED_TIME = /^(19[89]\d|[2-9]\d{3})-\d\d-\d\d/;
const TRUSTED_DATE = /^(1[6-9]|[2-9]\d)\d\d-\d\d-\d\d$/;
/** What a cut within a character leaves. */
const BROKEN_END = /[\p{Surrogate}?\ufffd]/u;

/** The text may have been cut short, so the bound must lie above all that starts with it. */
function aboveAllStartingWith(text: string): string | undefined {
  const characters = [...text];
  const last = characters.pop()?.codePointAt(0);
  return last === undefined || last >= 0xd7ff ? undefined : characters.join('') + String.fromCodePoint(last + 1);
}

function boundOf(written: unknown, type: SqlType, isMax: boolean): Present | undefined {
  const parsed = (text: string): Present => parseText(text, type, STORED_ENVIRONMENT);
  switch (type.kind) {
    case 'int2':
    case 'int4':
    case 'int8':
      return Number.isSafeInteger(written) ? parsed(String(written)) : undefined;
    case 'numeric':
      return typeof written === 'number' && type.precision <= EXACT_DIGITS
        ? parsed(written.toFixed(type.scale))
        : undefined;
    case 'text':
      if (typeof written !== 'string' || BROKEN_END.test(written)) return undefined;
      return isMax ? aboveAllStartingWith(written) : written;
    case 'date':
      return typeof written === 'string' && TRUSTED_DATE.test(written) ? parsed(written) : undefined;
    case 'timestamp':
    case 'timestamptz':
      // They are cut to milliseconds.
      if (typeof written !== 'string' || !TRUSTED_TIME.test(written)) return undefined;
      return (parsed(written) as bigint) + (isMax ? 999n : 0n);
    default:
      // A float's bounds leave out NaN in some writers, and not in others.
      return undefined;
  }
}

function summaryOf({ minValues, maxValues, nullCount }: Fields, { type, stored }: DeltaColumn): ColumnSummary {
  const stated = (values: unknown): unknown => ownField(fieldsIn(values), stored.name);
  // With deleted rows, no other count of NULLs need be true.
  const summary = stated(nullCount) === 0 ? { nulls: 0 } : {};
  try {
    const [min, max] = [boundOf(stated(minValues), type, false), boundOf(stated(maxValues), type, true)];
    return min !== undefined && max !== undefined && compareValues(min, max) > 0 ? summary : { ...summary, min, max };
  } catch {
    return summary;
  }
}

function parsedOrEmpty(stats: unknown): Fields {
  try {
    return typeof stats === 'string' ? fieldsIn(JSON.parse(stats)) : {};
  } catch {
    return {};
  }
}

export function statisticsOf(
  stats: unknown,
  columns: readonly DeltaColumn[],
): { rows?: number; columns: ColumnSummary[] } {
  const fields = parsedOrEmpty(stats);
  return {
    rows: isCount(fields.numRecords) ? fields.numRecords : undefined,
    columns: columns.map((column) => summaryOf(fields, column)),
  };
}
