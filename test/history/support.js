// A database in this process, whose history can be read as the web UI reads it.
import { rmSync } from 'node:fs';
import { Database } from '../../dist/server/session/database.js';
import { temporaryDirectory } from '../support/server.js';

export const EVERYONE = { seesActivityOf: () => true };

export function sessionOn(database, user = 'bulti') {
  const session = database.connect({ user, database: 'bulti' });
  /** Gives the last statement's rows, and its record. */
  async function run(sql, parameters) {
    let [rows, id] = [[], undefined];
    try {
      for (const statement of await session.parse(sql)) {
        const execution = await session.execute(statement, parameters && { oids: [], values: parameters });
        [rows, id] = [[], execution.queryId];
        for await (const chunk of execution) rows = rows.concat(chunk.toRows());
      }
    } finally {
      await session.sync();
    }
    return { rows, record: database.history.query(id, EVERYONE) };
  }
  return {
    session,
    run,
    rows: async (sql) => (await run(sql)).rows,
    record: async (sql) => (await run(sql)).record,
    /** This session's records, oldest first. */
    listed: () => database.history.list({ sessionId: session.id, limit: Infinity }, EVERYONE).reverse(),
  };
}

/** Gives the enclosing suite a database, and each test a session of its own. */
export function useDatabase(options, setUp) {
  const db = {};
  before(async () => {
    db.dataDirectory = temporaryDirectory();
    const pool = { executors: 1, executorCores: 1, executorMemory: 2 ** 30 };
    db.database = await Database.open({ dataDirectory: db.dataDirectory, ...pool, conf: {}, ...options });
    db.history = db.database.history;
    if (setUp) await sessionOn(db.database).run(setUp);
  });
  beforeEach(() => Object.assign(db, sessionOn(db.database)));
  afterEach(() => db.session.close());
  after(async () => {
    await db.database?.close();
    rmSync(db.dataDirectory, { recursive: true, force: true });
  });
  return db;
}

/** Runs a query that must raise one finding of this kind, mends it, and runs it again. */
export async function beforeAndAfter(db, kind, sql, mend) {
  const { rows, record: before } = await db.run(sql);
  const finding = before.findings.find((each) => each.kind === kind);
  if (!finding) throw new Error(`no ${kind} in ${JSON.stringify(before.findings)}`);
  if (finding.sql) await db.run(finding.sql);
  const { rows: rowsAfter, record: after } = await db.run(mend?.(sql) ?? sql);
  return { finding, before, after, rows, rowsAfter };
}
