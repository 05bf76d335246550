// The text format of PostgreSQL's COPY, for writing only.
import { unsupported } from '../../../catalog/errors.js';
import type { FormatOptions } from '../../../catalog/tables/table.js';
import { textFormatter } from '../../../catalog/types/text.js';
import type { FileFormat } from '../format.js';
import { LineWriter } from './line-writer.js';
import { OptionReader, outputOptions } from './options.js';
import { extensionOf } from './text-output.js';

const ESCAPES: Readonly<Record<string, string>> = { '\b': 'b', '\f': 'f', '\n': 'n', '\r': 'r', '\t': 't', '\v': 'v' };

function writeOptions(options: FormatOptions) {
  const reader = new OptionReader(options, 'COPY');
  const delimiter = reader.text('delimiter') ?? '\t';
  // After a backslash, the others would mean something else.
  if (Buffer.byteLength(delimiter) !== 1 || /[\r\n\\.a-z\d]/.test(delimiter)) {
    throw reader.invalid(
      'delimiter',
      'one ASCII character, but no line break, backslash, point, digit or small letter',
    );
  }
  const nullText = reader.text('null') ?? '\\N';
  if (/[\r\n]/.test(nullText) || nullText.includes(delimiter))
    throw reader.invalid('null', 'a text with no line break or delimiter');
  const settled = { ...outputOptions(reader), delimiter, nullText, hasHeader: reader.flag('header') ?? false };
  reader.refuseOthers();
  return settled;
}

function refuseReading(): never {
  throw unsupported("reading a table from files in COPY's text format", { hint: 'COPY FROM loads such a file.' });
}

export const postgresText: FileFormat = {
  checkOptions: (options, purpose) => void (purpose === 'read' ? refuseReading() : writeOptions(options)),
  infer: refuseReading,
  describe: refuseReading,
  open: refuseReading,
  writing: {
    extension: (options) => extensionOf('.txt', writeOptions(options)),
    create(scope, path, columns, given, environment) {
      const options = writeOptions(given);
      return new LineWriter(scope, path, {
        ...options,
        columns: columns.map(({ name, type }) => ({
          name,
          type,
          format: textFormatter(type, environment),
          isUsual: true,
        })),
        escape: '\\',
        escapes: { [options.delimiter]: options.delimiter, '\\': '\\', ...ESCAPES },
      });
    },
  },
};
