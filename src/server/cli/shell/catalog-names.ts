import { quoteLiteral } from '../../../catalog/functions/text/quoting.js';
import type { SqlClient } from '../clients/client.js';

export interface TableName {
  readonly schema: string;
  readonly name: string;
  /** It can be named without its schema. */
  readonly isOnPath: boolean;
}

const TABLES = `SELECT n.nspname, c.relname, pg_catalog.pg_table_is_visible(c.oid)
FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace`;

/** The names that Tab offers. They are asked for in the shell's own session, which knows its temporary objects. */
export class CatalogNames {
  private readonly answers = new Map<string, Promise<string[][]>>();
  private lastAsked: Promise<unknown> = Promise.resolve();

  constructor(private readonly client: SqlClient) {}

  async tables(): Promise<TableName[]> {
    return (await this.ask(TABLES)).map(([schema, name, isOnPath]) => ({ schema, name, isOnPath: isOnPath === 't' }));
  }

  async columns({ schema, name }: TableName): Promise<string[]> {
    const where = `table_schema = ${quoteLiteral(schema)} AND table_name = ${quoteLiteral(name)}`;
    return (await this.ask(`SELECT column_name FROM information_schema.columns WHERE ${where}`)).flat();
  }

  async functions(): Promise<string[]> {
    return (await this.ask('SELECT DISTINCT proname FROM pg_catalog.pg_proc')).flat();
  }

  /** For a statement that is about to run, and may change them. Resolves once the client is free for it. */
  async forget(): Promise<void> {
    for (let awaited; awaited !== this.lastAsked; await awaited) awaited = this.lastAsked;
    this.answers.clear();
  }

  /** A failure, as in an aborted transaction, only leaves less to offer. */
  private ask(sql: string): Promise<string[][]> {
    const known = this.answers.get(sql);
    if (known) return known;
    const rows: string[][] = [];
    const keep = async (batch: readonly (readonly (string | null)[])[]) =>
      batch.forEach((row) => rows.push(row.map(String)));
    const sink = { columns: () => undefined, notice: () => undefined, rows: keep };
    // It is never cancelled, since that would abort the user's transaction.
    const answer = this.lastAsked
      .then(() => this.client.run(sql, sink, new AbortController().signal))
      .then(
        () => rows,
        () => [],
      );
    this.answers.set(sql, answer);
    return (this.lastAsked = answer);
  }
}
