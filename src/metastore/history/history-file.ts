import Sqlite from 'better-sqlite3';
import { Statements } from '../statements.js';
import { migrate } from './migrations.js';

interface QueryRow {
  readonly id: number;
  /** Of all its records, with its stages and their attempts. */
  readonly bytes: number;
  readonly summary: string;
}

/** The SQLite file of the query history. Records are JSON, which it does not look into. */
export class HistoryFile {
  private readonly sql: Statements;
  readonly transaction: (work: () => void) => void;

  private constructor(private readonly db: Sqlite.Database) {
    this.sql = new Statements(db);
    this.transaction = db.transaction((work: () => void) => work());
  }

  static open(path: string): HistoryFile {
    const db = new Sqlite(path, { timeout: 0 });
    try {
      db.pragma('auto_vacuum = INCREMENTAL');
      db.pragma('journal_mode = WAL');
      // The driver's thread writes, and must never wait for the disk. Only a power cut can then damage the file.
      db.pragma('synchronous = OFF');
      db.pragma(`journal_size_limit = ${4 * 2 ** 20}`);
      migrate(db);
      return new HistoryFile(db);
    } catch (error) {
      db.close();
      throw error;
    }
  }

  close(): void {
    this.db.close();
  }

  counter(name: string): number | undefined {
    return this.sql.column<number>('SELECT value FROM counters WHERE name = ?', name).at(0);
  }

  setCounter(name: string, value: number): void {
    this.sql.run('INSERT OR REPLACE INTO counters VALUES (?, ?)', name, value);
  }

  queries(): QueryRow[] {
    return this.sql.all('SELECT id, bytes, summary FROM queries ORDER BY id');
  }

  detail(queryId: number): string | undefined {
    return this.sql.column<string>('SELECT detail FROM queries WHERE id = ?', queryId).at(0);
  }

  stagesOf(queryId: number): string[] {
    return this.sql.column('SELECT summary FROM stages WHERE query_id = ? ORDER BY id', queryId);
  }

  stage(id: number): string | undefined {
    return this.sql.column<string>('SELECT summary FROM stages WHERE id = ?', id).at(0);
  }

  attemptsOf(stageId: number): string | undefined {
    return this.sql.column<string>('SELECT packed FROM attempts WHERE stage_id = ?', stageId).at(0);
  }

  putQuery({ id, bytes, summary }: QueryRow, detail: string): void {
    this.sql.run('INSERT OR REPLACE INTO queries VALUES (?, ?, ?, ?)', id, bytes, summary, detail);
  }

  putStage(id: number, queryId: number, summary: string): void {
    this.sql.run('INSERT OR REPLACE INTO stages VALUES (?, ?, ?)', id, queryId, summary);
  }

  putAttempts(stageId: number, queryId: number, count: number, packed: string): void {
    this.sql.run('INSERT OR REPLACE INTO attempts VALUES (?, ?, ?, ?)', stageId, queryId, count, packed);
  }

  removeQuery(id: number, hasStages: boolean): void {
    this.sql.run('DELETE FROM queries WHERE id = ?', id);
    if (!hasStages) return;
    this.sql.run('DELETE FROM stages WHERE query_id = ?', id);
    this.sql.run('DELETE FROM attempts WHERE query_id = ?', id);
  }

  /** Removes the attempts of the oldest stages until at most `most` are left. */
  trimAttempts(most: number): void {
    let [excess] = this.sql.column<number>('SELECT total(count) - ? FROM attempts', most);
    while (excess > 0) {
      const oldest = 'DELETE FROM attempts WHERE stage_id = (SELECT min(stage_id) FROM attempts) RETURNING count';
      excess -= this.sql.column<number>(oldest)[0];
    }
  }

  /** Removes what a crash left of queries that were half written, and gives free pages back to the system. */
  tidy(): void {
    for (const table of ['stages', 'attempts'])
      this.sql.run(`DELETE FROM ${table} WHERE query_id NOT IN (SELECT id FROM queries)`);
    this.db.pragma('incremental_vacuum');
  }
}
