import { BultiError, Connection, type ConnectOptions, type Result, type RunOptions } from './connection.js';
import { DataFrame } from './data-frame.js';
import { localRows, type LocalSchema, selectOfRows } from './local-rows.js';
import { DataFrameReader } from './reader.js';
import { nested, render, type Select, selectFrom } from './select.js';
import { filledIn, nameParts, quotePath, wholeNumber } from './sql-text.js';
import { UdfRegistry } from './udf.js';
import type { Field, Row, Value } from './values.js';

const QUERY_START = /^(?:\s|--.*|\/\*[^]*?\*\/)*(?:\(|(?:select|with|values|table)\b)/i;
const MISSING_RELATION = '42P01';

/** Runs `work` when it is first asked for, and again only if it failed. */
function onDemand<Outcome>(work: () => Promise<Outcome>): () => Promise<Outcome> {
  let outcome: Promise<Outcome> | undefined;
  return () =>
    (outcome ??= work().catch((error) => {
      outcome = undefined;
      throw error;
    }));
}

/** What Spark calls a SparkSession: settings, temporary views and functions of its own, until it is closed. */
export class Session {
  readonly read: DataFrameReader = new DataFrameReader(this);
  readonly udf: UdfRegistry = new UdfRegistry(this);

  private lastName = 0;
  /** Statements that `sql` started and nobody has waited for. */
  private readonly unheard = new Set<Promise<Result>>();

  /** @internal */
  constructor(private readonly connection: Connection) {}

  /** Runs any statement now. `$1`, `$2`, ... stand for `params`. */
  async execute(sql: string, params: readonly Value[] = [], options?: RunOptions): Promise<Result> {
    await this.hearOut();
    return this.connection.run(sql, params, options);
  }

  /**
   * A query becomes a DataFrame. As in Spark, any other statement starts at once; its failure is thrown by the next
   * action. Used as a template's tag, it writes the values as literals.
   */
  sql<Shape = Row>(text: string): DataFrame<Shape>;
  sql<Shape = Row>(pieces: TemplateStringsArray, ...values: Value[]): DataFrame<Shape>;
  sql<Shape>(written: string | TemplateStringsArray, ...values: Value[]): DataFrame<Shape> {
    if (typeof written === 'string' && values.length > 0)
      throw new TypeError('for values, use sql as a tag: sql`... ${value}`');
    const text = typeof written === 'string' ? written : filledIn(written, values);
    if (QUERY_START.test(text)) return new DataFrame(this, () => selectFrom(`(${text.trimEnd().replace(/;$/, '')}\n)`));
    const started = this.execute(text);
    this.unheard.add(started);
    started.then(
      () => this.unheard.delete(started),
      () => undefined,
    );
    return this.frameOf(async () => {
      this.unheard.delete(started);
      const { columns, rows, command } = await started;
      return selectOfRows(columns.length > 0 ? { columns, rows } : localRows([{ command }]), this);
    });
  }

  table<Shape = Row>(name: string): DataFrame<Shape> {
    const [path, alias] = [quotePath(name), nameParts(name).at(-1)];
    return new DataFrame(this, () => selectFrom(path, alias));
  }

  /** A column `id`, from `start` up to but without `end`. With one argument, from 0. */
  range(
    ...bounds:
      [end: number | bigint] | [start: number | bigint, end: number | bigint, step?: number, partitions?: number]
  ): DataFrame<{ id: number }> {
    const args = bounds.flatMap((bound) => (bound === undefined ? [] : wholeNumber(bound, 'each argument of range')));
    return new DataFrame(this, () => selectFrom(`range(${args.join(', ')})`));
  }

  /** From objects, or from arrays and their columns' names. */
  createDataFrame(rows: readonly (readonly unknown[])[], schema?: LocalSchema): DataFrame;
  createDataFrame<Shape extends object>(rows: readonly Shape[], schema?: LocalSchema): DataFrame<Shape>;
  createDataFrame(rows: readonly object[], schema?: LocalSchema): DataFrame<object> {
    const local = localRows(rows, schema);
    return this.frameOf(() => selectOfRows(local, this));
  }

  async tableExists(name: string): Promise<boolean> {
    await this.hearOut();
    try {
      await this.execute(`DESCRIBE TABLE ${quotePath(name)}`);
      return true;
    } catch (error) {
      if (error instanceof BultiError && error.code === MISSING_RELATION) return false;
      throw error;
    }
  }

  async close(): Promise<void> {
    try {
      await this.hearOut();
    } finally {
      await this.connection.close();
    }
  }

  /** @internal For a temporary table, view or cursor. */
  newName(): string {
    return `_dataframe_${++this.lastName}`;
  }

  /** @internal */
  async fetch(sql: string, accept: string, options?: RunOptions): Promise<Uint8Array> {
    await this.hearOut();
    return this.connection.fetch(sql, undefined, accept, options);
  }

  /** @internal */
  async columnsOf(select: Select): Promise<readonly Field[]> {
    return (await this.execute(render({ ...nested(select), limit: '0' }))).columns;
  }

  private frameOf<Shape>(build: () => Promise<Select>): DataFrame<Shape> {
    return new DataFrame(this, onDemand(build));
  }

  private async hearOut(): Promise<void> {
    const started = [...this.unheard];
    this.unheard.clear();
    await Promise.all(started);
  }
}

/** Opens a session on a server's HTTP port. */
export async function connect(options: string | ConnectOptions = {}): Promise<Session> {
  return new Session(await Connection.open(typeof options === 'string' ? { url: options } : options));
}
