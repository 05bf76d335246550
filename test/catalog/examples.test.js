import assert from 'node:assert/strict';
import {
  AGGREGATE_FUNCTIONS,
  SCALAR_FUNCTIONS,
  TABLE_FUNCTIONS,
  WINDOW_FUNCTIONS,
} from '../../dist/catalog/functions/registry.js';
import { startServer } from '../support/server.js';

const EXAMPLES = new Map(
  [...SCALAR_FUNCTIONS, ...AGGREGATE_FUNCTIONS, ...WINDOW_FUNCTIONS, ...TABLE_FUNCTIONS].flatMap(
    ({ examples }) => examples,
  ),
);

describe('the examples of the function reference', () => {
  let server;
  let connection;

  before(async () => {
    server = await startServer({ executors: 1 });
    connection = await server.connect();
    await connection.rows("SET TIME ZONE 'UTC'");
  });

  after(async () => {
    await connection?.end();
    await server?.stop();
  });

  for (const [sql, result] of EXAMPLES) {
    it(sql, async () => assert.deepEqual(await connection.rows(`SELECT ${sql}`), [[result]]));
  }
});
