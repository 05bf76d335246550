// Kills the driver and its executors at seeded moments during writes. BULTI_KILLS=100 makes the full run.
import Sqlite from 'better-sqlite3';
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { temporaryFolders, warehouseFiles } from '../session/support.js';
import { startServer } from '../support/server.js';
import { seededRandom, sortedLines } from '../support/session.js';

const KILLS = Number(process.env.BULTI_KILLS ?? 4);
const SEED = Number(process.env.BULTI_KILL_SEED ?? 1);

const span = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

/** The only writer of one table of (id, n, k), which knows what the table must hold. */
class TableWriter {
  /** Each id's n, as acknowledged; and as it would be after the write that is under way. */
  known = new Map();
  pending = this.known;
  nextId = 0;
  acknowledged = 0;

  constructor(table, layout, random) {
    Object.assign(this, { table, layout, random });
  }

  newIds(count) {
    return span(this.nextId, (this.nextId += count));
  }

  /** Gives the SQL of a write, and makes its effect on `rows`. */
  nextWrite(rows) {
    const { table, random } = this;
    const remainder = Math.floor(random() * 5);
    const chosen = [...rows.keys()].filter((id) => id % 5 === remainder);
    const add = (ids) => ids.forEach((id) => rows.set(id, 0));
    const fromRange = (ids) => `SELECT id, 0 AS n, id % 3 AS k FROM range(${ids[0]}, ${ids.at(-1) + 1})`;
    const insertOne = () => {
      const [id] = this.newIds(1);
      add([id]);
      return `INSERT INTO ${table} VALUES (${id}, 0, ${id % 3})`;
    };
    const insertMany = () => {
      const ids = this.newIds(300);
      add(ids);
      return `INSERT INTO ${table} ${fromRange(ids)}`;
    };
    const update = () => {
      for (const id of chosen) rows.set(id, rows.get(id) + 1);
      return `UPDATE ${table} SET n = n + 1, k = (k + 1) % 3 WHERE id % 5 = ${remainder}`;
    };
    const remove = () => {
      for (const id of [...rows.keys()]) if (id % 5 === remainder) rows.delete(id);
      return `DELETE FROM ${table} WHERE id % 5 = ${remainder}`;
    };
    const merge = () => {
      const ids = span(Math.max(0, this.nextId - 20), this.newIds(20).at(-1) + 1);
      for (const id of ids) rows.set(id, rows.has(id) ? rows.get(id) + 10 : 0);
      return `MERGE INTO ${table} t USING (${fromRange(ids)}) s ON t.id = s.id
              WHEN MATCHED THEN UPDATE SET n = t.n + 10 WHEN NOT MATCHED THEN INSERT *`;
    };
    const overwrite = () => {
      rows.clear();
      return insertMany().replace('INTO', 'OVERWRITE');
    };
    const several = () => `BEGIN; ${update()}; ${insertOne()}; ${remove()}; ${insertMany()}; COMMIT`;
    const upkeep = [() => `OPTIMIZE ${table}`, () => `VACUUM ${table} RETAIN 0 HOURS`];
    const writes = [insertMany, update, remove, merge, overwrite, several, ...upkeep];
    return random() < 0.8 ? insertOne() : writes[Math.floor(random() * writes.length)]();
  }

  async writeUntilCut({ rows }) {
    for (; ; this.acknowledged++) {
      this.pending = new Map(this.known);
      await rows(this.nextWrite(this.pending));
      this.known = this.pending;
    }
  }

  async check({ rows }) {
    const found = sortedLines((await rows(`SELECT id, n FROM ${this.table}`)).map((row) => row.map(Number)));
    const isAsPending = found.join() === sortedLines([...this.pending]).join();
    this.pending = this.known = isAsPending ? this.pending : this.known;
    assert.deepEqual(found, sortedLines([...this.known]));
  }
}

/** Read while nothing writes. */
function filesOfAllVersions(dataDirectory) {
  const db = new Sqlite(join(dataDirectory, 'metastore.db'), { readonly: true });
  const paths = db.prepare('SELECT path FROM files').pluck().all();
  db.close();
  return paths.map((path) => join(dataDirectory, path)).sort();
}

describe('a server that is killed while it writes', function () {
  this.timeout(0);
  const newFolder = temporaryFolders();

  it(`keeps what it acknowledged, whole, and nothing else, over ${KILLS} kills`, async () => {
    const dataDirectory = newFolder();
    const random = seededRandom(SEED);
    const layouts = ['', 'PARTITIONED BY (k)', 'CLUSTERED BY (id) INTO 2 BUCKETS'];
    const writers = layouts.map(
      (layout, i) => new TableWriter(`t${i}`, layout, seededRandom(SEED * 7919 + i * 104729)),
    );
    for (let round = 0; round <= KILLS; round++) {
      const server = await startServer({ dataDirectory, executors: 1, conf: { 'spark.sql.insert.maxHeldRows': 8 } });
      try {
        assert.deepEqual(warehouseFiles(server), filesOfAllVersions(dataDirectory));
        const admin = await server.connect();
        for (const writer of writers) {
          if (round > 0) await writer.check(admin);
          else await admin.rows(`CREATE TABLE ${writer.table} (id bigint, n int, k int) ${writer.layout}`);
        }
        if (round === KILLS) break;
        const executors = (await admin.rows('SELECT pid FROM system.executors')).flat().map(Number);
        const connections = await Promise.all(writers.map(() => server.connect()));
        const cuts = writers.map((writer, i) => writer.writeUntilCut(connections[i]).catch((error) => error));
        await sleep(50 + random() * 1500);
        for (const pid of [server.pid, ...executors]) process.kill(pid, 'SIGKILL');
        for (const error of await Promise.all(cuts))
          assert.match(error.message, /terminated|ECONNRESET|EPIPE|not queryable/);
      } finally {
        await server.stop('SIGKILL');
      }
    }
    for (const { acknowledged } of writers) assert.ok(acknowledged > 0);
  });
});
