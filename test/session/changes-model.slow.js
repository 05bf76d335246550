// Seeded statements on tables of every layout, each compared with PostgreSQL's answer and then its whole table.
// BULTI_MODEL_STEPS and BULTI_MODEL_SEED make a longer or another run.
import { PGlite } from '@electric-sql/pglite';
import assert from 'node:assert/strict';
import { seededRandom, sortedLines } from '../support/session.js';
import { sharedServer } from './support.js';

const STEPS = Number(process.env.BULTI_MODEL_STEPS ?? 40);
const SEED = Number(process.env.BULTI_MODEL_SEED ?? 1);

const LAYOUTS = {
  plain: '',
  partitioned: 'PARTITIONED BY (k)',
  bucketed: 'CLUSTERED BY (id) INTO 3 BUCKETS',
};

function statements(random) {
  const below = (limit) => Math.floor(random() * limit);
  const pick = (...choices) => choices[below(choices.length)];
  const key = () => pick(0, 1, 2, 'NULL');
  const row = () => `(${below(60)}, ${key()}, ${pick(`'${below(9)}'`, 'NULL', 'DEFAULT')})`;
  const test = () =>
    pick(
      `t.id % ${2 + below(5)} = 0`,
      `t.id = ${below(60)}`,
      `t.id BETWEEN ${below(30)} AND ${below(60)}`,
      `t.k IS NOT DISTINCT FROM ${key()}`,
      `t.v > '${below(9)}'`,
      `t.id IN (SELECT id + 1 FROM t WHERE k = ${key()})`,
      `NOT EXISTS (SELECT FROM t u WHERE u.id = t.id + ${below(4)} AND u.k = t.k)`,
    );
  const set = () =>
    pick(
      `k = ${key()}`,
      `id = (t.id + ${below(9)}) % 60`,
      `(v, k) = (left(t.id || t.v, 5), (t.k + 1) % 3)`,
      'v = DEFAULT',
      'v = (SELECT max(u.v) FROM t u WHERE u.k = t.k)',
      `id = nullif(t.id, ${below(60)})`,
    );
  const source = () =>
    `(SELECT n % ${pick(60, 60, 60, 5)} AS n FROM generate_series(${below(30)}, ${below(60)}) g (n)) s`;
  const maybe = (text) => pick('', text);
  const makers = [
    () => `INSERT INTO t VALUES ${row()}`,
    () => `INSERT INTO t VALUES ${row()}, ${row()}, ${row()} ${maybe('RETURNING *')}`,
    () => `INSERT INTO t SELECT n, n % 3, n::text FROM ${source()} ${maybe('RETURNING v, id')}`,
    () => `UPDATE t SET ${set()} WHERE ${test()} ${maybe('RETURNING *')}`,
    () => `UPDATE t SET ${set()} FROM ${source()} WHERE t.id = n AND ${test()} ${maybe('RETURNING t.*')}`,
    () => `DELETE FROM t WHERE ${test()} AND ${test()} ${maybe('RETURNING *')}`,
    () => `DELETE FROM t USING ${source()} WHERE t.id = n AND ${test()}`,
    () => `MERGE INTO t USING ${source()} ON t.id = n
           ${maybe(`WHEN MATCHED AND ${test()} THEN ${pick('DELETE', 'DO NOTHING')}`)}
           WHEN MATCHED THEN UPDATE SET ${set()}
           ${maybe(`WHEN NOT MATCHED AND n % 3 <> ${below(3)} THEN INSERT (id, k) VALUES (n, ${key()})`)}`,
  ];
  const one = () => pick(...makers)();
  return () => {
    const kind = below(20);
    if (kind === 0) return ['VACUUM FULL t'];
    if (kind === 1) return ['BEGIN', one(), 'SAVEPOINT s', pick(one(), 'TRUNCATE t'), 'ROLLBACK TO s', one(), 'COMMIT'];
    return kind === 2 ? ['BEGIN', one(), one(), pick('COMMIT', 'ROLLBACK')] : [one()];
  };
}

const asText = (rows) => sortedLines(rows.map((row) => row.map((value) => (value === null ? null : String(value)))));

const outcomeOf = (result, count) =>
  result.then(
    (answer) => ({ rows: asText(answer.rows), count: count(answer) }),
    ({ code, message }) => ({ code: code ?? message }),
  );

describe('random changes to a table', function () {
  this.timeout(0);
  const shared = sharedServer({ executors: 1, conf: { 'spark.sql.insert.maxHeldRows': 24 } });
  let model;
  before(async () => (model = await PGlite.create()));
  after(() => model?.close());

  for (const [place, [name, layout]] of Object.entries(LAYOUTS).entries()) {
    it(`leave a ${name} one as they leave PostgreSQL's`, async () => {
      const { client } = await shared.connect();
      const create = "DROP TABLE IF EXISTS t; CREATE TABLE t (id int NOT NULL, k int, v text DEFAULT 'd')";
      await Promise.all([client.query(`${create} ${layout}`), model.exec(create)]);
      async function compare(text, context) {
        const counts = /^(INSERT|UPDATE|DELETE|MERGE)/.test(text);
        const [ours, theirs] = await Promise.all([
          outcomeOf(client.query({ text, rowMode: 'array' }), ({ rowCount }) => counts && rowCount),
          outcomeOf(model.query(text, [], { rowMode: 'array' }), ({ affectedRows }) => counts && affectedRows),
        ]);
        // Of two faults in a MERGE, either may be met first.
        if (![ours, theirs].every(({ code }) => ['21000', '23502'].includes(code)))
          assert.deepEqual(ours, theirs, context);
      }
      const next = statements(seededRandom(SEED * 7919 + place));
      for (let step = 0; step < STEPS; step++) {
        const script = next();
        for (const text of [...script, 'SELECT * FROM t'])
          await compare(text, `step ${step}, at ${text}, in:\n${script.join(';\n')}`);
      }
    });
  }
});
