import { BultiError } from './connection.js';
import type { Dataset } from './dataset.js';
import type { Options } from './reader.js';
import { bareWord, quoteName, quotePath, quoteString, wholeNumber } from './sql-text.js';

const MODES = ['error', 'errorifexists', 'append', 'overwrite', 'ignore'] as const;
const FILE_EXISTS = '58P02';

/** What to do when the table or the path exists. */
export type SaveMode = (typeof MODES)[number];

interface Choices {
  readonly mode: SaveMode;
  readonly format: string;
  readonly options: Options;
  readonly partitionBy?: string;
  readonly buckets?: { readonly count: string; readonly keys: string };
  readonly sortBy?: string;
}

const nameList = (names: readonly string[]): string => `(${names.map(quoteName).join(', ')})`;

/** Each method but the last makes a new writer. */
export class DataFrameWriter {
  /** @internal */
  constructor(
    private readonly frame: Dataset<unknown>,
    private readonly choices: Choices = { mode: 'error', format: 'parquet', options: {} },
  ) {}

  mode(mode: SaveMode): DataFrameWriter {
    if (!MODES.includes(mode)) throw new TypeError(`"${mode}" is not a mode; they are ${MODES.join(', ')}`);
    return this.choosing({ mode });
  }

  format(name: string): DataFrameWriter {
    return this.choosing({ format: bareWord(name, 'a format') });
  }

  option(name: string, value: Options[string]): DataFrameWriter {
    return this.options({ [name]: value });
  }

  options(options: Options): DataFrameWriter {
    return this.choosing({ options: { ...this.choices.options, ...options } });
  }

  partitionBy(...names: string[]): DataFrameWriter {
    return this.choosing({ partitionBy: nameList(names) });
  }

  bucketBy(count: number, ...names: string[]): DataFrameWriter {
    return this.choosing({ buckets: { count: wholeNumber(count, 'the number of buckets'), keys: nameList(names) } });
  }

  /** Within each bucket. */
  sortBy(...names: string[]): DataFrameWriter {
    return this.choosing({ sortBy: nameList(names) });
  }

  /** Appending goes by the columns' names, and keeps the layout that the table has. */
  async saveAsTable(name: string): Promise<void> {
    const { mode } = this.choices;
    const [table, query] = [quotePath(name), await this.frame.toSQL()];
    const definition = `${table} ${this.layout()} AS ${query}`;
    if (mode !== 'append') {
      const verb = mode === 'overwrite' ? 'OR REPLACE TABLE' : mode === 'ignore' ? 'TABLE IF NOT EXISTS' : 'TABLE';
      return this.run(`CREATE ${verb} ${definition}`);
    }
    if (!(await this.frame.session.tableExists(name))) return this.run(`CREATE TABLE ${definition}`);
    return this.run(`INSERT INTO ${table} ${nameList(await this.frame.columns())} ${query}`);
  }

  /** By the columns' positions. */
  async insertInto(name: string): Promise<void> {
    const { mode, partitionBy, buckets } = this.choices;
    if (partitionBy || buckets)
      throw new Error('insertInto keeps the layout of the table, so it takes no partitionBy or bucketBy');
    return this.run(
      `INSERT ${mode === 'overwrite' ? 'OVERWRITE' : 'INTO'} ${quotePath(name)} ${await this.frame.toSQL()}`,
    );
  }

  /** Writes a folder of files, on the server's machine or on S3. */
  async save(path: string): Promise<void> {
    const { mode, format, partitionBy, buckets, sortBy } = this.choices;
    if (buckets || sortBy) throw new Error('only a table has buckets: use saveAsTable');
    const options = [`FORMAT ${format}`, partitionBy && `PARTITION_BY ${partitionBy}`, ...this.optionList()];
    if (mode === 'append' || mode === 'overwrite') options.push(mode);
    const folder = quoteString(path.endsWith('/') || path === '' ? path : `${path}/`);
    try {
      await this.run(`COPY (${await this.frame.toSQL()}) TO ${folder} (${options.filter(Boolean).join(', ')})`);
    } catch (error) {
      if (!(mode === 'ignore' && error instanceof BultiError && error.code === FILE_EXISTS)) throw error;
    }
  }

  parquet(path: string): Promise<void> {
    return this.format('parquet').save(path);
  }

  csv(path: string): Promise<void> {
    return this.format('csv').save(path);
  }

  json(path: string): Promise<void> {
    return this.format('json').save(path);
  }

  private choosing(changes: Partial<Choices>): DataFrameWriter {
    return new DataFrameWriter(this.frame, { ...this.choices, ...changes });
  }

  private optionList(): string[] {
    return Object.entries(this.choices.options).map(
      ([name, value]) => `${bareWord(name, 'an option')} ${quoteString(String(value))}`,
    );
  }

  private layout(): string {
    const { format, partitionBy, buckets, sortBy } = this.choices;
    if (sortBy && !buckets) throw new Error('sortBy needs bucketBy');
    const options = this.optionList().join(', ');
    const clustering =
      buckets && `CLUSTERED BY ${buckets.keys}${sortBy ? ` SORTED BY ${sortBy}` : ''} INTO ${buckets.count} BUCKETS`;
    return [
      `USING ${format}`,
      options && `OPTIONS (${options})`,
      partitionBy && `PARTITIONED BY ${partitionBy}`,
      clustering,
    ]
      .filter(Boolean)
      .join(' ');
  }

  private async run(sql: string): Promise<void> {
    await this.frame.session.execute(sql);
  }
}
