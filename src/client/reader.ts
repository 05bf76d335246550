import { DataFrame } from './data-frame.js';
import { selectFrom } from './select.js';
import type { Session } from './session.js';
import { bareWord, quoteName, quoteString } from './sql-text.js';

export type Options = Readonly<Record<string, string | number | boolean>>;
type Paths = string | readonly string[];

/** Names files on the server's machine, or on S3. Each method makes a new reader. */
export class DataFrameReader {
  /** @internal */
  constructor(
    private readonly session: Session,
    private readonly formatName = 'parquet',
    private readonly given: Options = {},
  ) {}

  format(name: string): DataFrameReader {
    return new DataFrameReader(this.session, bareWord(name, 'a format'), this.given);
  }

  option(name: string, value: Options[string]): DataFrameReader {
    return this.options({ [name]: value });
  }

  options(options: Options): DataFrameReader {
    return new DataFrameReader(this.session, this.formatName, { ...this.given, ...options });
  }

  /** As in `id bigint, name text`. */
  schema(columns: string): DataFrameReader {
    return this.option('schema', columns);
  }

  load(paths: Paths = []): DataFrame {
    const list = [paths].flat().map(quoteString);
    const options = Object.entries(this.given).map(
      ([name, value]) => `${quoteName(name)} => ${quoteString(String(value))}`,
    );
    const args = [...(list.length > 1 ? [`ARRAY[${list.join(', ')}]`] : list), ...options];
    return new DataFrame(this.session, () => selectFrom(`read_${this.formatName}(${args.join(', ')})`));
  }

  parquet(paths: Paths, options: Options = {}): DataFrame {
    return this.format('parquet').options(options).load(paths);
  }

  csv(paths: Paths, options: Options = {}): DataFrame {
    return this.format('csv').options(options).load(paths);
  }

  json(paths: Paths, options: Options = {}): DataFrame {
    return this.format('json').options(options).load(paths);
  }

  text(paths: Paths, options: Options = {}): DataFrame {
    return this.format('text').options(options).load(paths);
  }

  table(name: string): DataFrame {
    return this.session.table(name);
  }
}
