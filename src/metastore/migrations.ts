import type { Database } from 'better-sqlite3';

/** "Bult", in the file's header, so that another program's database is never taken for ours. */
const APPLICATION_ID = 0x42756c74;

/**
 * Step n makes format n from format n - 1. A released step is never edited: a change of tables, or of the JSON in
 * them (see records.ts), is a new step. Kinds and formats have no CHECK, which SQLite could not widen in place.
 */
const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE counters (name TEXT PRIMARY KEY, value INTEGER NOT NULL) STRICT;
  CREATE TABLE schemas (oid INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE) STRICT;
  CREATE TABLE relations (
    oid INTEGER PRIMARY KEY,
    schema_oid INTEGER NOT NULL REFERENCES schemas,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    format TEXT,
    location TEXT,
    options TEXT,
    layout TEXT,
    query TEXT,
    bindings TEXT,
    UNIQUE (schema_oid, name)
  ) STRICT;
  CREATE TABLE columns (
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    id INTEGER NOT NULL,
    name TEXT NOT NULL,
    type TEXT NOT NULL,
    not_null INTEGER NOT NULL,
    PRIMARY KEY (relation_oid, id)
  ) STRICT;
  CREATE TABLE dependencies (
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    depends_on INTEGER NOT NULL REFERENCES relations,
    PRIMARY KEY (relation_oid, depends_on)
  ) STRICT;
  CREATE INDEX dependents ON dependencies (depends_on);
  CREATE TABLE snapshots (
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    version INTEGER NOT NULL,
    operation TEXT NOT NULL,
    committed_at INTEGER NOT NULL,
    PRIMARY KEY (relation_oid, version)
  ) STRICT;
  CREATE TABLE files (
    id INTEGER PRIMARY KEY,
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    path TEXT NOT NULL,
    bytes INTEGER NOT NULL,
    row_count INTEGER NOT NULL,
    bucket INTEGER,
    partition_values TEXT NOT NULL,
    row_groups TEXT NOT NULL
  ) STRICT;
  CREATE INDEX files_of_relation ON files (relation_oid);
  CREATE TABLE column_statistics (
    relation_oid INTEGER NOT NULL,
    column_id INTEGER NOT NULL,
    row_count INTEGER NOT NULL,
    distinct_count INTEGER NOT NULL,
    null_count INTEGER NOT NULL,
    PRIMARY KEY (relation_oid, column_id),
    FOREIGN KEY (relation_oid, column_id) REFERENCES columns ON DELETE CASCADE
  ) STRICT;
  -- PostgreSQL's numbers for the first user object and for this schema.
  INSERT INTO counters VALUES ('next_oid', 16384);
  INSERT INTO schemas VALUES (2200, 'public');
  `,
  `
  CREATE TABLE roles (oid INTEGER PRIMARY KEY, definition TEXT NOT NULL) STRICT;
  CREATE TABLE database (properties TEXT NOT NULL) STRICT;
  INSERT INTO database VALUES ('{"owner":10,"defaultGrants":[]}');
  ALTER TABLE schemas ADD COLUMN properties TEXT NOT NULL DEFAULT '{"owner":10}';
  ALTER TABLE relations ADD COLUMN properties TEXT NOT NULL DEFAULT '{"owner":10}';
  ALTER TABLE columns ADD COLUMN properties TEXT NOT NULL DEFAULT '{}';
  -- As in PostgreSQL 15, every role may look into the schema public, but not create in it.
  UPDATE schemas SET properties = json_object('owner', 10, 'grants', json_array(
    json_object('grantee', 10, 'grantor', 10, 'privilege', 'USAGE', 'isGrantable', json('false')),
    json_object('grantee', 10, 'grantor', 10, 'privilege', 'CREATE', 'isGrantable', json('false')),
    json_object('grantee', 0, 'grantor', 10, 'privilege', 'USAGE', 'isGrantable', json('false'))
  )) WHERE oid = 2200;
  ALTER TABLE snapshots ADD COLUMN user_name TEXT;
  ALTER TABLE snapshots ADD COLUMN row_count INTEGER;
  ALTER TABLE snapshots ADD COLUMN files_added INTEGER;
  ALTER TABLE snapshots ADD COLUMN files_removed INTEGER;
  -- JSON: the table's { columns, layout } before a version that changed them.
  ALTER TABLE snapshots ADD COLUMN former_shape TEXT;
  UPDATE snapshots SET operation = iif(operation = 'create', 'CREATE TABLE', 'INSERT');
  ALTER TABLE files ADD COLUMN position INTEGER NOT NULL DEFAULT 0;
  UPDATE files SET position = id;
  DROP INDEX files_of_relation;
  CREATE INDEX files_of_relation ON files (relation_oid, removed_in);
  CREATE TABLE held_rows (
    id INTEGER PRIMARY KEY,
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    position INTEGER NOT NULL,
    bucket INTEGER,
    partition_values TEXT NOT NULL,
    column_ids TEXT NOT NULL,
    rows TEXT NOT NULL
  ) STRICT;
  CREATE INDEX held_rows_of_relation ON held_rows (relation_oid, removed_in);
  `,
];

export const CURRENT_FORMAT = MIGRATIONS.length;

/** The format of a metastore that this release can open; 0 for an empty file. It writes nothing. */
export function readFormat(db: Database): number {
  const format = db.pragma('user_version', { simple: true }) as number;
  const isEmpty = format === 0 && db.pragma('schema_version', { simple: true }) === 0;
  if (!isEmpty && db.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new Error('it is not a Bulti metastore');
  }
  if (format > CURRENT_FORMAT) {
    throw new Error(`it has format ${format}, from a newer Bulti; this release reads up to format ${CURRENT_FORMAT}`);
  }
  return format;
}

export function migrate(db: Database, from: number): void {
  if (from === CURRENT_FORMAT) return;
  db.transaction(() => {
    for (const step of MIGRATIONS.slice(from)) db.exec(step);
    db.pragma(`application_id = ${APPLICATION_ID}`);
    db.pragma(`user_version = ${CURRENT_FORMAT}`);
  })();
}
