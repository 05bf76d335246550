import Sqlite from 'better-sqlite3';

export interface Lock {
  release(): void;
}

/**
 * Locks a file against every other holder, or gives undefined if it is held. Node has no call for this, so SQLite
 * takes the lock. It is the system's own: it ends with the process, however that ends, and children do not inherit it.
 */
export function tryLock(path: string): Lock | undefined {
  const db = new Sqlite(path, { timeout: 0 });
  try {
    db.pragma('journal_mode = MEMORY');
    db.exec('BEGIN EXCLUSIVE');
    return { release: () => void db.close() };
  } catch (error) {
    db.close();
    if (error instanceof Sqlite.SqliteError && error.code === 'SQLITE_BUSY') return undefined;
    throw error;
  }
}
