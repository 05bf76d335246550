import Sqlite from 'better-sqlite3';
import { migrate, readFormat } from './migrations.js';
import type { ColumnRecord, FileRecord, RelationRecord, SchemaRecord, StatisticsRecord } from './records.js';

/** The catalog's durable form. It is read once, at start-up, and written at each commit. */
export class Metastore {
  private readonly statements = new Map<string, Sqlite.Statement>();

  private constructor(private readonly db: Sqlite.Database) {}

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

  nextOid(): number {
    return this.all<{ value: number }>(`SELECT value FROM counters WHERE name = 'next_oid'`)[0].value;
  }

  /** JSON: as a schema's properties, and `defaultGrants`. */
  database(): string {
    return this.all<{ properties: string }>('SELECT properties FROM database')[0].properties;
  }

  /** JSON for each role; catalog/access/roles.ts says what is in it. */
  roles(): string[] {
    return this.all<{ definition: string }>('SELECT definition FROM roles ORDER BY oid').map((row) => row.definition);
  }

  schemas(): SchemaRecord[] {
    return this.all('SELECT oid, name, properties FROM schemas ORDER BY oid');
  }

  relations(): RelationRecord[] {
    return this.all(`
      SELECT r.oid, s.name AS schema, r.name, kind, created_at AS createdAt,
             format, location, options, layout, query, bindings, r.properties
      FROM relations r JOIN schemas s ON s.oid = r.schema_oid ORDER BY r.oid`);
  }

  columns(oid: number): ColumnRecord[] {
    return this.all(
      'SELECT id, name, type, not_null AS "notNull", properties FROM columns WHERE relation_oid = ? ORDER BY id',
      oid,
    );
  }

  dependencies(oid: number): number[] {
    const sql = 'SELECT depends_on AS oid FROM dependencies WHERE relation_oid = ?';
    return this.all<{ oid: number }>(sql, oid).map((row) => row.oid);
  }

  /** Those of the latest snapshot, oldest first. */
  files(oid: number): FileRecord[] {
    return this.all(
      `SELECT path, bytes, row_count AS rows, bucket, partition_values AS partitionValues, row_groups AS rowGroups
       FROM files WHERE relation_oid = ? AND removed_in IS NULL ORDER BY id`,
      oid,
    );
  }

  statistics(oid: number): StatisticsRecord[] {
    return this.all(
      `SELECT column_id AS columnId, row_count AS rows, distinct_count AS "distinct", null_count AS nulls
       FROM column_statistics WHERE relation_oid = ?`,
      oid,
    );
  }

  /** All the writes that `work` makes are on disk when this returns, or none if it throws. */
  commit(nextOid: number, work: () => void): void {
    this.db.transaction(() => {
      work();
      this.run(`UPDATE counters SET value = @nextOid WHERE name = 'next_oid' AND value < @nextOid`, { nextOid });
    })();
  }

  setDatabase(properties: string): void {
    this.run('UPDATE database SET properties = ?', properties);
  }

  putRole(oid: number, definition: string): void {
    this.run('INSERT OR REPLACE INTO roles (oid, definition) VALUES (?, ?)', oid, definition);
  }

  removeRole(oid: number): void {
    this.run('DELETE FROM roles WHERE oid = ?', oid);
  }

  putSchema(schema: SchemaRecord): void {
    this.run(
      `INSERT INTO schemas (oid, name, properties) VALUES (@oid, @name, @properties)
       ON CONFLICT (oid) DO UPDATE SET name = @name, properties = @properties`,
      schema,
    );
  }

  removeSchema(oid: number): void {
    this.run('DELETE FROM schemas WHERE oid = ?', oid);
  }

  /** Adds it, or writes its definition again. Its snapshots stay, and so do the statistics of the columns that do. */
  putRelation(relation: RelationRecord, columns: readonly ColumnRecord[], dependsOn: readonly number[]): void {
    const { oid } = relation;
    this.run(
      `INSERT INTO relations (oid, schema_oid, name, kind, created_at, format, location, options, layout, query,
                              bindings, properties)
       VALUES (@oid, (SELECT oid FROM schemas WHERE name = @schema), @name, @kind, @createdAt,
               @format, @location, @options, @layout, @query, @bindings, @properties)
       ON CONFLICT (oid) DO UPDATE SET schema_oid = excluded.schema_oid, name = @name, location = @location,
         options = @options, layout = @layout, query = @query, bindings = @bindings, properties = @properties`,
      relation,
    );
    const ids = JSON.stringify(columns.map(({ id }) => id));
    this.run('DELETE FROM columns WHERE relation_oid = ? AND id NOT IN (SELECT value FROM json_each(?))', oid, ids);
    for (const column of columns) {
      this.run(
        `INSERT INTO columns (relation_oid, id, name, type, not_null, properties)
         VALUES (@oid, @id, @name, @type, @notNull, @properties)
         ON CONFLICT DO UPDATE SET name = @name, type = @type, not_null = @notNull, properties = @properties`,
        { ...column, oid },
      );
    }
    this.run('DELETE FROM dependencies WHERE relation_oid = ?', oid);
    for (const other of dependsOn) {
      this.run('INSERT INTO dependencies (relation_oid, depends_on) VALUES (?, ?)', oid, other);
    }
  }

  removeRelation(oid: number): void {
    this.run('DELETE FROM relations WHERE oid = ?', oid);
  }

  /** The table's next version: the files of the one before, and these. The first is version 0. */
  addSnapshot(oid: number, operation: 'create' | 'append', files: readonly FileRecord[]): void {
    const [{ version }] = this.all<{ version: number }>(
      `INSERT INTO snapshots (relation_oid, version, operation, committed_at)
       VALUES (@oid, coalesce((SELECT max(version) FROM snapshots WHERE relation_oid = @oid) + 1, 0), @operation, @now)
       RETURNING version`,
      { oid, operation, now: Date.now() },
    );
    for (const file of files) {
      this.run(
        `INSERT INTO files (relation_oid, added_in, path, bytes, row_count, bucket, partition_values, row_groups)
         VALUES (@oid, @version, @path, @bytes, @rows, @bucket, @partitionValues, @rowGroups)`,
        { ...file, oid, version },
      );
    }
  }

  setStatistics(oid: number, statistics: StatisticsRecord): void {
    this.run(
      `INSERT OR REPLACE INTO column_statistics (relation_oid, column_id, row_count, distinct_count, null_count)
       VALUES (@oid, @columnId, @rows, @distinct, @nulls)`,
      { ...statistics, oid },
    );
  }

  private all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.prepared(sql).all(...parameters) as Row[];
  }

  private run(sql: string, ...parameters: unknown[]): void {
    this.prepared(sql).run(...parameters);
  }

  private prepared(sql: string): Sqlite.Statement {
    const statement = this.statements.get(sql) ?? this.db.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }
}
