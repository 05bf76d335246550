import { SqlError } from '../../../catalog/errors.js';
import { isFloat, isInteger, type SqlType } from '../../../catalog/types/type.js';
import type { Present } from '../../../catalog/types/value.js';
import type { FileFormat } from '../format.js';
import { lineWriter } from '../text/line-writer.js';
import { extensionOf } from '../text/text-output.js';
import { writeOptions } from './options.js';

type WriteOptions = ReturnType<typeof writeOptions>;

const inClass = (characters: string): string => characters.replace(/[\\\]^-]/g, '\\$&');

/** Quotes a text that some reader would split, trim, or take for NULL or for the end of the data. */
function quoter(
  { delimiter = ',', quote, escape, nullValue }: WriteOptions,
  always: boolean,
): (text: string) => string {
  const escapeMark = escape || quote;
  const needsQuotes = new RegExp(`[${inClass(delimiter + quote)}\\r\\n]|^[\\s\\x1a]|\\s$|^$|^\\\\\\.$`);
  const special = new RegExp(`[${inClass(quote + escapeMark)}]`, 'g');
  return (text) =>
    always || text === nullValue || needsQuotes.test(text)
      ? quote + text.replace(special, (mark) => escapeMark + mark) + quote
      : text;
}

function forcedNames({ quoteAll, forceQuote }: WriteOptions, names: readonly string[]): readonly string[] {
  if (quoteAll || forceQuote === '*') return names;
  const forced = forceQuote?.split(',').map((name) => name.trim()) ?? [];
  const unknown = forced.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new SqlError('42P10', `FORCE_QUOTE column "${unknown}" not referenced by COPY`);
  return forced;
}

export const csvWriting = (extension: string): NonNullable<FileFormat['writing']> => ({
  extension: (options) => extensionOf(extension, writeOptions(options)),
  create({ memory }, path, columns, given, environment) {
    const options = writeOptions(given);
    const { delimiter = ',', nullValue, patterns, decimal, trimsLeading, trimsTrailing } = options;
    const names = columns.map(({ name }) => name);
    const forced = forcedNames(options, names);
    const textOf = (type: SqlType): ((value: Present) => string) => {
      if (type.kind === 'boolean') return String;
      const format = patterns.formatter(type, environment);
      if (isInteger(type) || isFloat(type) || type.kind === 'numeric') {
        return decimal === ',' ? (value) => format(value).replace('.', ',') : format;
      }
      const trimmed = trimsLeading ? (value: Present) => format(value).trimStart() : format;
      return trimsTrailing ? (value) => trimmed(value).trimEnd() : trimmed;
    };
    return lineWriter(memory, path, {
      ...options,
      delimiter,
      header: (options.header ?? true) ? names.map(quoter(options, options.quoteAll)).join(delimiter) : undefined,
      columns: columns.map(({ name, type }) => {
        const [text, quoted] = [textOf(type), quoter(options, forced.includes(name))];
        return { type, format: (value) => quoted(text(value)), nullText: nullValue };
      }),
    });
  },
});
