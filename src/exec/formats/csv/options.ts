import { AMBIGUOUS_COLUMNS, ambiguousColumns } from '../../../catalog/tables/ambiguous-columns.js';
import type { FormatOptions } from '../../../catalog/tables/table.js';
import { OptionReader, outputOptions, rowOptions } from '../text/options.js';
import { DatePatterns } from '../text/patterns.js';

export const LABEL = 'CSV';

/** One ASCII character, or '' for none. */
function singleCharacter(reader: OptionReader, name: string): string | undefined {
  const value = reader.text(name) === '\\' ? '\\' : reader.characters(name)?.replace('\0', '');
  if (value === undefined || /^[!-~]?$/.test(value)) return value;
  throw reader.invalid(name, `one ASCII character, or '' for none`);
}

function commonOptions(reader: OptionReader) {
  const quote = singleCharacter(reader, 'quote') ?? '"';
  const delimiter = reader.characters('sep', 'delimiter', 'delim');
  if (delimiter === '' || (delimiter && [quote || '\n', '\n', '\r', '\0'].some((mark) => delimiter.includes(mark)))) {
    throw reader.invalid('sep', 'some text with no line break or quote in it');
  }
  const nullValue = reader.text('nullValue', 'null', 'nullstr') ?? '';
  if (/[\r\n]/.test(nullValue)) throw reader.invalid('nullValue', 'a text with no line break');
  return {
    delimiter,
    quote,
    escape: singleCharacter(reader, 'escape'),
    nullValue,
    header: reader.flag('header'),
    trimsLeading: reader.flag('ignoreLeadingWhiteSpace'),
    trimsTrailing: reader.flag('ignoreTrailingWhiteSpace') ?? false,
    patterns: new DatePatterns(reader),
    decimal: reader.choice('decimal', ['.', ',']),
  };
}

export function readOptions(options: FormatOptions) {
  const reader = new OptionReader(options, LABEL);
  const common = commonOptions(reader);
  const settled = {
    ...common,
    ...rowOptions(reader, common.patterns),
    comment: singleCharacter(reader, 'comment') ?? '',
    skip: reader.number('skip', 'a number of lines', (lines) => Number.isSafeInteger(lines) && lines >= 0),
    skipsBlankRows: reader.flag('skipBlankRows') ?? true,
    multiLine: reader.flag('multiLine') ?? false,
    inferSchema: reader.flag('inferSchema'),
    enforceSchema: reader.flag('enforceSchema'),
  };
  // Only the binder acts on this one.
  if (reader.text(AMBIGUOUS_COLUMNS) !== undefined) ambiguousColumns(options);
  reader.refuseOthers();
  return settled;
}

export type ReadOptions = ReturnType<typeof readOptions>;

export function writeOptions(options: FormatOptions) {
  const reader = new OptionReader(options, LABEL);
  const settled = {
    ...commonOptions(reader),
    ...outputOptions(reader),
    quoteAll: reader.flag('quoteAll') ?? false,
    forceQuote: reader.text('force_quote'),
  };
  const { quote, delimiter = ',', nullValue } = settled;
  if (!quote) throw reader.invalid('quote', 'one ASCII character');
  if (nullValue.includes(quote) || nullValue.includes(delimiter)) {
    throw reader.invalid('nullValue', 'a text with no quote or delimiter in it');
  }
  reader.refuseOthers();
  return settled;
}
