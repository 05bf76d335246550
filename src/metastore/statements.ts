import type Sqlite from 'better-sqlite3';

/** Runs SQL, preparing each text once. */
export class Statements {
  private readonly byText = new Map<string, Sqlite.Statement>();

  constructor(private readonly db: Sqlite.Database) {}

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.prepared(sql).all(...parameters) as Row[];
  }

  /** The first column of each row. */
  column<Item>(sql: string, ...parameters: unknown[]): Item[] {
    return this.prepared(sql)
      .pluck()
      .all(...parameters) as Item[];
  }

  run(sql: string, ...parameters: unknown[]): void {
    this.prepared(sql).run(...parameters);
  }

  private prepared(sql: string): Sqlite.Statement {
    const statement = this.byText.get(sql) ?? this.db.prepare(sql);
    this.byText.set(sql, statement);
    return statement;
  }
}
