import { SqlError } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import { isFloat, isText, type SqlType } from '../../../catalog/types/type.js';
import type { FileFormat } from '../format.js';
import { type LineColumn, LineWriter } from '../text/line-writer.js';
import { extensionOf } from '../text/text-output.js';
import { writeOptions } from './options.js';

type WriteOptions = ReturnType<typeof writeOptions>;

function forcedNames({ quoteAll, forceQuote }: WriteOptions, names: readonly string[]): readonly string[] {
  if (quoteAll || forceQuote === '*') return names;
  const forced = forceQuote?.split(',').map((name) => name.trim()) ?? [];
  const unknown = forced.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new SqlError('42P10', `FORCE_QUOTE column "${unknown}" not referenced by COPY`);
  return forced;
}

function printing(
  type: SqlType,
  options: WriteOptions,
  environment: Environment,
): Pick<LineColumn, 'format' | 'isUsual'> {
  const { patterns, decimal, trimsLeading, trimsTrailing } = options;
  // PostgreSQL's t and f are text to most readers.
  if (type.kind === 'boolean') return { format: String, isUsual: false };
  const format = patterns.formatter(type, environment);
  if (decimal && (isFloat(type) || type.kind === 'numeric'))
    return { format: (value) => format(value).replace('.', decimal), isUsual: true };
  if (!isText(type) || !(trimsLeading || trimsTrailing))
    return { format, isUsual: patterns.for(type.kind) === undefined };
  const trim = !trimsTrailing ? 'trimStart' : trimsLeading ? 'trim' : 'trimEnd';
  return { format: (value) => format(value)[trim](), isUsual: false };
}

export const csvWriting = (extension: string): NonNullable<FileFormat['writing']> => ({
  extension: (options) => extensionOf(extension, writeOptions(options)),
  create(scope, path, columns, given, environment) {
    const options = writeOptions(given);
    const forced = forcedNames(
      options,
      columns.map(({ name }) => name),
    );
    const escape = options.escape || options.quote;
    return new LineWriter(scope, path, {
      ...options,
      columns: columns.map(({ name, type }) => ({
        name,
        type,
        ...printing(type, options, environment),
        isAlwaysQuoted: forced.includes(name),
      })),
      hasHeader: options.header ?? true,
      quotesHeader: options.quoteAll,
      delimiter: options.delimiter ?? ',',
      nullText: options.nullValue,
      decimalMark: options.decimal,
      escape,
      escapes: { [options.quote]: options.quote, [escape]: escape },
    });
  },
});
