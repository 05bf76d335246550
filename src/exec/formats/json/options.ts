import { unsupported } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import type { FormatOptions } from '../../../catalog/tables/table.js';
import { isValidTimeZone } from '../../../catalog/types/time/time-zone.js';
import { OptionReader, outputOptions, rowOptions } from '../text/options.js';
import { DatePatterns } from '../text/patterns.js';

export const LABEL = 'JSON';

/** Spark's options for texts that are not JSON. Each may only be false. */
const LENIENCES = [
  'allowBackslashEscapingAnyCharacter',
  'allowComments',
  'allowNumericLeadingZeros',
  'allowSingleQuotes',
  'allowUnquotedControlChars',
  'allowUnquotedFieldNames',
];

function timeOptions(reader: OptionReader) {
  const timeZone = reader.text('timeZone');
  if (timeZone !== undefined && !isValidTimeZone(timeZone)) throw reader.invalid('timeZone', 'the name of a time zone');
  return {
    patterns: new DatePatterns(reader),
    inTimeZone: (environment: Environment): Environment => (timeZone ? { ...environment, timeZone } : environment),
  };
}

export function readOptions(options: FormatOptions) {
  const reader = new OptionReader(options, LABEL);
  const lenience = LENIENCES.filter((name) => reader.flag(name)).at(0);
  if (lenience) throw unsupported(`the JSON option ${lenience} 'true'`);
  const times = timeOptions(reader);
  const settled = {
    ...times,
    ...rowOptions(reader, times.patterns),
    multiLine: reader.flag('multiLine'),
    takesNonFinite: reader.flag('allowNonNumericNumbers') ?? true,
    /** The columns were inferred, so nothing may be lost to them. */
    isExact: reader.flag('strictSchema') ?? false,
    primitivesAsString: reader.flag('primitivesAsString') ?? false,
    prefersDecimal: reader.flag('prefersDecimal') ?? false,
    infersDates: reader.flag('inferTimestamp') ?? true,
    dropsNullFields: reader.flag('dropFieldIfAllNull') ?? false,
  };
  reader.refuseOthers();
  return settled;
}

export type ReadOptions = ReturnType<typeof readOptions>;

export function writeOptions(options: FormatOptions) {
  const reader = new OptionReader(options, LABEL);
  const settled = {
    ...outputOptions(reader),
    ...timeOptions(reader),
    quotesLongDecimals: reader.flag('quoteLongDecimals') ?? true,
    omitsNulls: reader.flag('ignoreNullFields') ?? false,
  };
  reader.refuseOthers();
  return settled;
}

export type WriteOptions = ReturnType<typeof writeOptions>;
