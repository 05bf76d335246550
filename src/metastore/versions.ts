import type { FileRecord, HeldRecord, VersionRecord } from './records.js';
import type { Statements } from './statements.js';

const IN_VERSION = 'relation_oid = @oid AND added_in <= @version AND (removed_in IS NULL OR removed_in > @version)';

/** The versions of managed tables, and the files and held rows that make up each. */
export class Versions {
  constructor(private readonly sql: Statements) {}

  /** Undefined for a table that has not been committed. */
  latest(oid: number): number | undefined {
    return (
      this.sql.column<number | null>('SELECT max(version) FROM snapshots WHERE relation_oid = ?', oid)[0] ?? undefined
    );
  }

  /** Newest first. */
  history(oid: number): VersionRecord[] {
    return this.sql.all(
      `SELECT version, committed_at AS committedAt, operation, user_name AS user, row_count AS rows,
              files_added AS filesAdded, files_removed AS filesRemoved
       FROM snapshots WHERE relation_oid = ? ORDER BY version DESC`,
      oid,
    );
  }

  /** JSON for the columns and layout that the table had, unless it has them still. */
  shapeAt(oid: number, version: number): string | undefined {
    const sql = `SELECT former_shape FROM snapshots
                 WHERE relation_oid = ? AND version > ? AND former_shape IS NOT NULL ORDER BY version LIMIT 1`;
    return this.sql.column<string>(sql, oid, version)[0];
  }

  files(oid: number, version: number): FileRecord[] {
    return this.sql.all(
      `SELECT path, position, bytes, row_count AS rows, bucket, partition_values AS partitionValues,
              row_groups AS rowGroups
       FROM files WHERE ${IN_VERSION} ORDER BY position, path`,
      { oid, version },
    );
  }

  held(oid: number, version: number): HeldRecord[] {
    return this.sql.all(
      `SELECT id, position, bucket, partition_values AS partitionValues, column_ids AS columnIds, rows
       FROM held_rows WHERE ${IN_VERSION} ORDER BY id`,
      { oid, version },
    );
  }

  /** Those of every version of every table. */
  allPaths(): string[] {
    return this.sql.column('SELECT path FROM files');
  }

  /** The files that no version from `oldest` on has. */
  pathsBefore(oid: number, oldest: number): string[] {
    return this.sql.column('SELECT path FROM files WHERE relation_oid = ? AND removed_in <= ?', oid, oldest);
  }

  lastPosition(): number {
    const sql = `SELECT max(coalesce((SELECT max(position) FROM files), 0),
                            coalesce((SELECT max(id) FROM held_rows), 0))`;
    return this.sql.column<number>(sql)[0];
  }

  /** Its time is never before that of the version before it, whatever the clock does. */
  add(oid: number, record: VersionRecord, formerShape: string | null): void {
    this.sql.run(
      `INSERT INTO snapshots (relation_oid, version, operation, committed_at, user_name, row_count, files_added,
                              files_removed, former_shape)
       VALUES (@oid, @version, @operation, max(@committedAt, coalesce(
                 (SELECT committed_at + 1 FROM snapshots WHERE relation_oid = @oid AND version = @version - 1), 0)),
               @user, @rows, @filesAdded, @filesRemoved, @formerShape)`,
      { ...record, oid, formerShape },
    );
  }

  addFile(oid: number, version: number, file: FileRecord): void {
    this.sql.run(
      `INSERT INTO files (relation_oid, added_in, position, path, bytes, row_count, bucket, partition_values, row_groups)
       VALUES (@oid, @version, @position, @path, @bytes, @rows, @bucket, @partitionValues, @rowGroups)`,
      { ...file, oid, version },
    );
  }

  addHeld(oid: number, version: number, held: HeldRecord): void {
    this.sql.run(
      `INSERT INTO held_rows (id, position, relation_oid, added_in, bucket, partition_values, column_ids, rows)
       VALUES (@id, @position, @oid, @version, @bucket, @partitionValues, @columnIds, @rows)`,
      { ...held, oid, version },
    );
  }

  /** Takes these out of the table from `version` on. Gives the paths of the files that then belong to no version. */
  remove(oid: number, version: number, paths: readonly string[], heldIds: readonly number[]): string[] {
    this.sql.run(
      `UPDATE files SET removed_in = ?
       WHERE relation_oid = ? AND removed_in IS NULL AND path IN (SELECT value FROM json_each(?))`,
      version,
      oid,
      JSON.stringify(paths),
    );
    const sql = 'UPDATE held_rows SET removed_in = ? WHERE id IN (SELECT value FROM json_each(?))';
    this.sql.run(sql, version, JSON.stringify(heldIds));
    const unseen = 'relation_oid = @oid AND removed_in = @version AND added_in = @version';
    this.sql.run(`DELETE FROM held_rows WHERE ${unseen}`, { oid, version });
    return this.sql.column(`DELETE FROM files WHERE ${unseen} RETURNING path`, { oid, version });
  }

  /** Forgets the versions before `oldest`, and gives the paths of the files that only they had. */
  expire(oid: number, oldest: number): string[] {
    this.sql.run('DELETE FROM snapshots WHERE relation_oid = ? AND version < ?', oid, oldest);
    this.sql.run('DELETE FROM held_rows WHERE relation_oid = ? AND removed_in <= ?', oid, oldest);
    return this.sql.column('DELETE FROM files WHERE relation_oid = ? AND removed_in <= ? RETURNING path', oid, oldest);
  }
}
