import type Sqlite from 'better-sqlite3';

/** Each takes the file one format further. One that has been released never changes. */
const MIGRATIONS = [
  `
  -- The JSON in these tables is described by catalog/history/records.ts.
  CREATE TABLE queries (id INTEGER PRIMARY KEY, bytes INTEGER NOT NULL, summary TEXT NOT NULL, detail TEXT NOT NULL);
  CREATE TABLE stages (id INTEGER PRIMARY KEY, query_id INTEGER NOT NULL, summary TEXT NOT NULL);
  CREATE INDEX stages_by_query ON stages (query_id);
  CREATE TABLE attempts (
    stage_id INTEGER PRIMARY KEY, query_id INTEGER NOT NULL, count INTEGER NOT NULL, packed TEXT NOT NULL
  );
  CREATE INDEX attempts_by_query ON attempts (query_id, count);
  CREATE TABLE counters (name TEXT PRIMARY KEY, value INTEGER NOT NULL) WITHOUT ROWID;
  `,
];

export class NewerFormat extends Error {}

export function migrate(db: Sqlite.Database): void {
  const format = db.pragma('user_version', { simple: true }) as number;
  if (format > MIGRATIONS.length) throw new NewerFormat(`its format, ${format}, is that of a newer version`);
  if (format === MIGRATIONS.length) return;
  db.transaction(() => {
    for (const migration of MIGRATIONS.slice(format)) db.exec(migration);
    db.pragma(`user_version = ${MIGRATIONS.length}`);
  })();
}
