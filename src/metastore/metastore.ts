import Sqlite from 'better-sqlite3';
import { migrate, readFormat } from './migrations.js';
import type { ColumnRecord, RelationRecord, SchemaRecord, StatisticsRecord } from './records.js';
import { Statements } from './statements.js';
import { Versions } from './versions.js';

/** The catalog's durable form. But for past versions, it is read once, at start-up. It is written at each commit. */
export class Metastore {
  readonly versions: Versions;
  private readonly sql: Statements;

  private constructor(private readonly db: Sqlite.Database) {
    this.sql = new Statements(db);
    this.versions = new Versions(this.sql);
  }

  /** Creates the file, unless there are tables' files that it should know of, or brings its format up to date. */
  static open(path: string, { mustExist = false } = {}): Metastore {
    const db = new Sqlite(path);
    try {
      const format = readFormat(db);
      if (format === 0 && mustExist) throw new Error("it is missing or empty, but there are tables' files beside it");
      db.pragma('journal_mode = WAL');
      db.pragma('synchronous = FULL');
      db.pragma('foreign_keys = ON');
      migrate(db, format);
      return new Metastore(db);
    } catch (error) {
      db.close();
      throw error;
    }
  }

  close(): void {
    this.db.close();
  }

  /** Copies it, as it is at one moment, while commits go on. Gives the paths of the files that the copy knows. */
  async backUp(path: string): Promise<string[]> {
    await this.db.backup(path);
    const copy = Metastore.open(path);
    try {
      return copy.versions.allPaths();
    } finally {
      copy.close();
    }
  }

  nextOid(): number {
    return this.sql.column<number>(`SELECT value FROM counters WHERE name = 'next_oid'`)[0];
  }

  /** JSON: as a schema's properties, and `defaultGrants`. */
  database(): string {
    return this.sql.column<string>('SELECT properties FROM database')[0];
  }

  /** JSON for each role; catalog/access/roles.ts says what is in it. */
  roles(): string[] {
    return this.sql.column('SELECT definition FROM roles ORDER BY oid');
  }

  schemas(): SchemaRecord[] {
    return this.sql.all('SELECT oid, name, properties FROM schemas ORDER BY oid');
  }

  relations(): RelationRecord[] {
    return this.sql.all(`
      SELECT r.oid, s.name AS schema, r.name, kind, created_at AS createdAt,
             format, location, options, layout, query, bindings, r.properties
      FROM relations r JOIN schemas s ON s.oid = r.schema_oid ORDER BY r.oid`);
  }

  columns(oid: number): ColumnRecord[] {
    return this.sql.all(
      'SELECT id, name, type, not_null AS "notNull", properties FROM columns WHERE relation_oid = ? ORDER BY id',
      oid,
    );
  }

  dependencies(oid: number): number[] {
    return this.sql.column('SELECT depends_on FROM dependencies WHERE relation_oid = ?', oid);
  }

  statistics(oid: number): StatisticsRecord[] {
    return this.sql.all(
      `SELECT column_id AS columnId, row_count AS rows, distinct_count AS "distinct", null_count AS nulls
       FROM column_statistics WHERE relation_oid = ?`,
      oid,
    );
  }

  /** All the writes that `work` makes are on disk when this returns, or none if it throws. */
  commit(nextOid: number, work: () => void): void {
    this.db.transaction(() => {
      work();
      this.sql.run(`UPDATE counters SET value = @nextOid WHERE name = 'next_oid' AND value < @nextOid`, { nextOid });
    })();
  }

  setDatabase(properties: string): void {
    this.sql.run('UPDATE database SET properties = ?', properties);
  }

  putRole(oid: number, definition: string): void {
    this.sql.run('INSERT OR REPLACE INTO roles (oid, definition) VALUES (?, ?)', oid, definition);
  }

  removeRole(oid: number): void {
    this.sql.run('DELETE FROM roles WHERE oid = ?', oid);
  }

  putSchema(schema: SchemaRecord): void {
    this.sql.run(
      `INSERT INTO schemas (oid, name, properties) VALUES (@oid, @name, @properties)
       ON CONFLICT (oid) DO UPDATE SET name = @name, properties = @properties`,
      schema,
    );
  }

  removeSchema(oid: number): void {
    this.sql.run('DELETE FROM schemas WHERE oid = ?', oid);
  }

  /** Adds it, or writes its definition again. Its snapshots stay, and so do the statistics of the columns that do. */
  putRelation(relation: RelationRecord, columns: readonly ColumnRecord[], dependsOn: readonly number[]): void {
    const { oid } = relation;
    this.sql.run(
      `INSERT INTO relations (oid, schema_oid, name, kind, created_at, format, location, options, layout, query,
                              bindings, properties)
       VALUES (@oid, (SELECT oid FROM schemas WHERE name = @schema), @name, @kind, @createdAt,
               @format, @location, @options, @layout, @query, @bindings, @properties)
       ON CONFLICT (oid) DO UPDATE SET schema_oid = excluded.schema_oid, name = @name, location = @location,
         options = @options, layout = @layout, query = @query, bindings = @bindings, properties = @properties`,
      relation,
    );
    const ids = JSON.stringify(columns.map(({ id }) => id));
    this.sql.run('DELETE FROM columns WHERE relation_oid = ? AND id NOT IN (SELECT value FROM json_each(?))', oid, ids);
    for (const column of columns) {
      this.sql.run(
        `INSERT INTO columns (relation_oid, id, name, type, not_null, properties)
         VALUES (@oid, @id, @name, @type, @notNull, @properties)
         ON CONFLICT DO UPDATE SET name = @name, type = @type, not_null = @notNull, properties = @properties`,
        { ...column, oid },
      );
    }
    this.sql.run('DELETE FROM dependencies WHERE relation_oid = ?', oid);
    for (const other of dependsOn) {
      this.sql.run('INSERT INTO dependencies (relation_oid, depends_on) VALUES (?, ?)', oid, other);
    }
  }

  removeRelation(oid: number): void {
    this.sql.run('DELETE FROM relations WHERE oid = ?', oid);
  }

  setStatistics(oid: number, statistics: StatisticsRecord): void {
    this.sql.run(
      `INSERT OR REPLACE INTO column_statistics (relation_oid, column_id, row_count, distinct_count, null_count)
       VALUES (@oid, @columnId, @rows, @distinct, @nulls)`,
      { ...statistics, oid },
    );
  }
}
