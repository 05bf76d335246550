import type { Environment } from '../../../catalog/functions/definition.js';
import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import { asBuffer } from '../../../catalog/types/characters.js';
import { jsonFormatter, type JsonFormatter, quoteJson } from '../../../catalog/types/json/json.js';
import { textFormatter } from '../../../catalog/types/text.js';
import type { SqlType, StructField } from '../../../catalog/types/type.js';
import type { Present, Value } from '../../../catalog/types/value.js';
import { readVector } from '../../memory/values.js';
import type { Scope } from '../../memory/workspace.js';
import type { FileWriter } from '../format.js';
import { withSignedYear } from '../text/date-spelling.js';
import { TextOutput } from '../text/text-output.js';
import type { WriteOptions } from './options.js';

type Items = readonly Value[];

/** Lines are handed on once they are this long. */
const FLUSH_LENGTH = 2 ** 18;

/** Most readers take a number with a fraction through a double, and a whole one through 64 bits. */
const quotedIfLong = (number: string): string =>
  number.replace(/^[-0.]+|\./g, '').length > (number.includes('.') ? 15 : 18) ? `"${number}"` : number;

/** As `to_json`, except where the options or other readers need another form. */
class Printers {
  constructor(
    private readonly options: WriteOptions,
    private readonly environment: Environment,
  ) {}

  /** `valueAt` gives the value of each field. */
  object(fields: readonly StructField[]): (valueAt: (place: number) => Value) => string {
    const keys = fields.map(({ field }) => `${quoteJson(field)}:`);
    const printers = fields.map(({ type }) => this.nullable(type));
    return (valueAt) => {
      let text = '';
      for (let place = 0; place < keys.length; place++) {
        const value = valueAt(place);
        if (value !== null || !this.options.omitsNulls) text += (text && ',') + keys[place] + printers[place](value);
      }
      return `{${text}}`;
    };
  }

  private nullable(type: SqlType): JsonFormatter {
    const print = this.present(type);
    return (value) => (value === null ? 'null' : print(value));
  }

  private present(type: SqlType): (value: Present) => string {
    const { options, environment } = this;
    if (options.patterns.for(type.kind) !== undefined) {
      const format = options.patterns.formatter(type, environment);
      return (value) => quoteJson(format(value));
    }
    switch (type.kind) {
      case 'struct': {
        const print = this.object(type.fields);
        return (value) => print((place) => (value as Items)[place]);
      }
      case 'array': {
        const print = this.nullable(type.element);
        return (value) => `[${(value as Items).map(print).join()}]`;
      }
      case 'map': {
        const [printKey, print] = [this.nullable(type.key), this.nullable(type.value)];
        const quoted = (key: string): string => (key[0] === '"' && type.key.kind !== 'jsonb' ? key : quoteJson(key));
        return (map) =>
          `{${(map as Items[]).map(([key, value]) => `${quoted(printKey(key))}:${print(value)}`).join()}}`;
      }
      case 'json':
        // Only its white space can hold a line break.
        return (value) => (value as string).replace(/[\r\n]/g, ' ');
      case 'bytea':
        // DuckDB's cast reads `\x0102` as one byte and two letters.
        return (value) =>
          `"${asBuffer(value as Uint8Array)
            .toString('hex')
            .replace(/../g, '\\\\x$&')}"`;
      case 'numeric': {
        const format = textFormatter(type, environment);
        return options.quotesLongDecimals ? (value) => quotedIfLong(format(value)) : format;
      }
      case 'date':
      case 'timestamp':
      case 'timestamptz': {
        const format = jsonFormatter(type, environment);
        return (value) => {
          const quoted = format(value);
          return quoted.endsWith(' BC"') ? `"${withSignedYear(quoted.slice(1, -1))}"` : quoted;
        };
      }
      case 'interval': {
        const format = textFormatter(type, environment);
        return (value) => `"${format(value).replaceAll('+', '')}"`;
      }
      default:
        return jsonFormatter(type, environment);
    }
  }
}

/** Writes JSON Lines. */
export function jsonWriter(
  { memory }: Scope,
  path: string,
  columns: readonly ColumnDefinition[],
  options: WriteOptions,
  environment: Environment,
): FileWriter {
  const fields = columns.map(({ name, type }) => ({ field: name, type }));
  const printRow = new Printers(options, options.inTimeZone(environment)).object(fields);
  const output = new TextOutput(path, options);
  let written = 0;
  return {
    append({ rows, vectors }) {
      const values = vectors.map((vector, place) => readVector(memory, vector, columns[place].type, rows));
      let lines = '';
      for (let row = 0; row < rows; row++) {
        lines += printRow((place) => values[place][row]) + options.lineBreak;
        if (lines.length < FLUSH_LENGTH && row + 1 < rows) continue;
        output.write(Buffer.from(lines));
        lines = '';
      }
      written += rows;
    },
    finish() {
      output.finish();
      return { rows: written };
    },
    abort: () => output.abort(),
  };
}
