import assert from 'node:assert/strict';
import { isWellFormed } from '../../dist/catalog/types/json/scanner.js';
import { startServer } from '../support/server.js';
import { aggregateSamples } from './aggregate-samples.js';
import { jsonSamples } from './json-samples.js';
import { assertAgreement, environment, ROUNDS } from './oracle.js';
import { seeded } from './samples.js';

describe('JSON functions and aggregates', () => {
  let server;
  let connection;

  before(async () => {
    server = await startServer({ executors: 1, executorMemory: '128m' });
    connection = await server.connect();
    await connection.rows(`SET TIME ZONE '${environment.timeZone}'`);
  });

  after(async () => {
    await connection?.end();
    await server?.stop();
  });

  async function compare(generators, count) {
    const cases = [];
    for (const generate of generators) {
      for (let i = 0; i < count * ROUNDS; i++) {
        const sql = generate();
        const ours = await connection.rows(`SELECT ${sql}`).then(
          ([[value]]) => value,
          ({ code }) => `ERROR ${code}`,
        );
        // Where PostgreSQL keeps no decimals, it has rounded a half on the way.
        const accepts = (theirs) => sql.startsWith('(SELECT round(') && ours !== null && Math.abs(ours - theirs) === 1;
        cases.push({ sql, ours, accepts });
      }
    }
    await assertAgreement(cases);
  }

  it('JSON functions agree with PostgreSQL', () => compare(jsonSamples(seeded(3)), 5));

  it('aggregates agree with PostgreSQL', () => compare(aggregateSamples(seeded(4)), 6));

  it('a group that outgrows memory is an error, unless its aggregate need not hold it', async () => {
    const rows = "(SELECT id, repeat('x', 1000) AS wide FROM range(70000)) t";
    await assert.rejects(connection.rows(`SELECT cardinality(array_agg(wide)) FROM ${rows}`), {
      code: '53200',
      message: /too many values for array_agg/,
    });
    const bounded = `SELECT length(max_by(wide, id)), cardinality(collect_set(wide)) FROM ${rows}`;
    assert.deepEqual(await connection.rows(bounded), [['1000', '1']]);
  });
});

describe('the JSON scanner', () => {
  it('accepts the texts that JSON.parse accepts', () => {
    const random = seeded(5);
    const valid = '{"a": [1, -0.5e+3, true, null, {}], "b\\u00e9\\n": [[], "x"]}';
    const noise = '{}[]",:\\u01e. \n';
    for (let i = 0; i < 2000 * ROUNDS; i++) {
      const at = random(valid.length);
      const text = valid.slice(0, at) + noise.charAt(random(noise.length + 1)) + valid.slice(at + random(3));
      let parses = true;
      try {
        JSON.parse(text);
      } catch {
        parses = false;
      }
      assert.equal(isWellFormed(text), parses, text);
    }
  });
});
