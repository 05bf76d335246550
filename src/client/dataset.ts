import type { Table } from 'apache-arrow';
import type { RunOptions } from './connection.js';
import { schemaText, tableText } from './display.js';
import { nested, openFor, render, type Select, selectFrom } from './select.js';
import type { Session } from './session.js';
import { quoteName, quoteString, wholeNumber } from './sql-text.js';
import type { Field, Row, Value } from './values.js';

const ARROW_STREAM = 'application/vnd.apache.arrow.stream';
const PAGE_ROWS = 10_000;

function objectsOf<Shape>(columns: readonly Field[], rows: readonly Value[][]): Shape[] {
  const repeated = columns.find(({ name }, i) => columns.findIndex((other) => other.name === name) < i);
  if (repeated) throw new Error(`two columns are named "${repeated.name}"; select one of them, or give each an alias`);
  return rows.map((row) => Object.fromEntries(columns.map(({ name }, i) => [name, row[i]])) as Shape);
}

/** The half of a DataFrame that asks the server: its actions and its cache. */
export class Dataset<Shape = Row> {
  private cached?: { readonly level: string; view?: Promise<string> };

  /** @internal `build` runs at each action, so that a cache further up is used from then on. */
  constructor(
    readonly session: Session,
    private readonly build: () => Promise<Select> | Select,
  ) {}

  /** @internal */
  async resolve(): Promise<Select> {
    const built = await this.build();
    const select = { ...built, frames: [...built.frames, this] };
    if (!this.cached) return select;
    const view = await (this.cached.view ??= this.createCache(select, this.cached.level));
    return selectFrom(view, select.name, nested(select).sources[0].frames);
  }

  async toSQL(): Promise<string> {
    return render(await this.resolve());
  }

  async collect(options?: RunOptions): Promise<Shape[]> {
    const { columns, rows } = await this.session.execute(await this.toSQL(), [], options);
    return objectsOf(columns, rows);
  }

  async take(count: number, options?: RunOptions): Promise<Shape[]> {
    const { columns, rows } = await this.firstRows(count, options);
    return objectsOf(columns, rows);
  }

  async first(options?: RunOptions): Promise<Shape | undefined> {
    return (await this.take(1, options))[0];
  }

  async count(options?: RunOptions): Promise<number> {
    const sql = render({ ...nested(await this.resolve()), items: 'count(*)' });
    return Number((await this.session.execute(sql, [], options)).rows[0][0]);
  }

  /** Holds a page of rows at a time. */
  async *toLocalIterator(options?: RunOptions): AsyncGenerator<Shape> {
    const { session } = this;
    const cursor = session.newName();
    await session.execute(`DECLARE ${cursor} NO SCROLL CURSOR WITH HOLD FOR ${await this.toSQL()}`, [], options);
    try {
      for (let fetched = PAGE_ROWS; fetched === PAGE_ROWS;) {
        const { columns, rows } = await session.execute(`FETCH ${PAGE_ROWS} FROM ${cursor}`, [], options);
        fetched = rows.length;
        yield* objectsOf<Shape>(columns, rows);
      }
    } finally {
      // An error has closed it already.
      await session.execute(`CLOSE ${cursor}`).catch(() => undefined);
    }
  }

  async toArrow(options?: RunOptions): Promise<Table> {
    const fetching = this.session.fetch(await this.toSQL(), ARROW_STREAM, options);
    const [bytes, { tableFromIPC }] = await Promise.all([fetching, import('apache-arrow')]);
    return tableFromIPC(bytes);
  }

  async schema(): Promise<readonly Field[]> {
    return this.session.columnsOf(await this.resolve());
  }

  async columns(): Promise<string[]> {
    return (await this.schema()).map(({ name }) => name);
  }

  async printSchema(): Promise<void> {
    console.log(schemaText(await this.schema()));
  }

  /** `truncate` is the widest that a cell may be, or false for no limit. */
  async show(count = 20, truncate: number | boolean = true): Promise<void> {
    const { columns, rows } = await this.firstRows(count + 1);
    console.log(tableText(columns, rows.slice(0, count), truncate === true ? 20 : truncate || Infinity));
    if (rows.length > count) console.log(`only showing top ${count} rows`);
  }

  /** Prints the plan. With `analyze`, the query is run, and the plan has its rows and times. */
  async explain({ analyze = false, ...options }: RunOptions & { readonly analyze?: boolean } = {}): Promise<void> {
    const { rows } = await this.session.execute(
      `EXPLAIN ${analyze ? 'ANALYZE ' : ''}${await this.toSQL()}`,
      [],
      options,
    );
    console.log(rows.join('\n'));
  }

  async createOrReplaceTempView(name: string): Promise<void> {
    await this.session.execute(`CREATE OR REPLACE TEMPORARY VIEW ${quoteName(name)} AS ${await this.toSQL()}`);
  }

  /** The next action keeps the rows on the executors, for this DataFrame and all that are made from it. */
  cache(): this {
    return this.persist();
  }

  persist(level: 'MEMORY_AND_DISK' | 'MEMORY_ONLY' | 'DISK_ONLY' = 'MEMORY_AND_DISK'): this {
    this.cached ??= { level };
    return this;
  }

  async unpersist(): Promise<void> {
    const view = this.cached?.view;
    this.cached = undefined;
    if (view) await this.session.execute(`UNCACHE TABLE ${await view}`);
  }

  private async createCache(select: Select, level: string): Promise<string> {
    const view = this.session.newName();
    try {
      await this.session.execute(
        `CACHE LAZY TABLE ${view} OPTIONS ('storageLevel' ${quoteString(level)}) AS ${render(select)}`,
      );
      return view;
    } catch (error) {
      this.cached = { level };
      throw error;
    }
  }

  private async firstRows(count: number, options?: RunOptions) {
    const limit = wholeNumber(count, 'the number of rows');
    return this.session.execute(render({ ...openFor('limit', await this.resolve()), limit }), [], options);
  }
}
