// The text format of PostgreSQL's own COPY TO. It is only written.
import { SqlError } from '../../../catalog/errors.js';
import type { ColumnDefinition, FormatOptions } from '../../../catalog/table.js';
import { textFormatter } from '../../../catalog/types/text.js';
import type { Value } from '../../../catalog/types/value.js';
import { readVector } from '../../memory/values.js';
import type { Scope } from '../../memory/workspace.js';
import { createFile } from '../../storage/index.js';
import type { FileWriter, OutputFormat } from '../format.js';
import { booleanOption, invalidOption, refuseOtherOptions } from '../options.js';

const ESCAPES = new Map(Object.entries({ '\b': 'b', '\f': 'f', '\n': 'n', '\r': 'r', '\t': 't', '\v': 'v' }));

const dialectOf = ({ delimiter = '\t', null: nullText = '\\N' }: FormatOptions) => ({ delimiter, nullText });

function lineWriter(
  scope: Scope,
  path: string,
  columns: readonly ColumnDefinition[],
  header: string,
  line: (row: readonly Value[]) => string,
): FileWriter {
  const file = createFile(path);
  let written = 0;
  file.write(Buffer.from(header));
  return {
    append({ rows, vectors }) {
      const values = columns.map(({ type }, i) => readVector(scope.memory, vectors[i], type, rows));
      for (let first = 0; first < rows; first += 256) {
        const lines = Array.from({ length: Math.min(256, rows - first) }, (_, row) =>
          line(values.map((column) => column[first + row])),
        );
        file.write(Buffer.from(lines.join('')));
      }
      written += rows;
    },
    finish() {
      file.finish();
      return { rows: written };
    },
    abort: () => file.abort(),
  };
}

export const postgresText: OutputFormat = {
  checkOptions(options) {
    refuseOtherOptions(options, ['delimiter', 'null', 'header', 'encoding'], 'text');
    booleanOption(options, 'header');
    const { delimiter, nullText } = dialectOf(options);
    if (Buffer.byteLength(delimiter) !== 1)
      throw new SqlError('0A000', 'COPY delimiter must be a single one-byte character');
    if (/[\r\n\\.a-z0-9]/.test(delimiter)) throw new SqlError('22023', `COPY delimiter cannot be "${delimiter}"`);
    if (/[\r\n]/.test(nullText) || nullText.includes(delimiter)) {
      throw invalidOption('null', nullText, 'a text with no line break and no delimiter');
    }
    if (!/^(utf[-_]?8|unicode)$/i.test(options.encoding ?? 'utf8'))
      throw invalidOption('encoding', options.encoding, 'UTF8');
  },
  writing: {
    extension: () => '.txt',
    create(scope, path, columns, options, environment) {
      const { delimiter, nullText } = dialectOf(options);
      const special = new RegExp(`[\\\\\\x08-\\x0d\\x${delimiter.charCodeAt(0).toString(16).padStart(2, '0')}]`, 'g');
      const escaped = (text: string): string => text.replace(special, (found) => `\\${ESCAPES.get(found) ?? found}`);
      const formatters = columns.map(({ type }) => textFormatter(type, environment));
      const line = (row: readonly Value[]): string =>
        `${row.map((value, i) => (value === null ? nullText : escaped(formatters[i](value)))).join(delimiter)}\n`;
      const header = booleanOption(options, 'header')
        ? `${columns.map(({ name }) => escaped(name)).join(delimiter)}\n`
        : '';
      return lineWriter(scope, path, columns, header, line);
    },
  },
};
