// Every statement in statements.sql gives PostgreSQL's names, types and rows, or its error at its position.
import assert from 'node:assert/strict';
import { PGlite } from '@electric-sql/pglite';
import { failureOf, ourAnswer, resultOf, SCHEMA, SECTIONS } from './answers.js';
import { Workspace } from './workspace.js';

const TYPE_OIDS = [16, 20, 21, 23, 700, 701, 1082, 1114, 1184, 1186, 1700];
const parsers = Object.fromEntries(TYPE_OIDS.map((oid) => [oid, String]));

describe('the binder, beside PostgreSQL', () => {
  let postgres, workspace;
  before(async () => {
    postgres = new PGlite();
    await postgres.exec(SCHEMA);
    workspace = await new Workspace().run(SCHEMA);
  });
  after(() => postgres.close());

  async function theirAnswer(sql) {
    try {
      const [{ fields, rows }] = await postgres.exec(sql, { rowMode: 'array', parsers });
      const columns = fields.map(({ name, dataTypeID }) => ({ name, oid: dataTypeID }));
      return resultOf(sql, columns, rows);
    } catch (error) {
      return failureOf(error);
    }
  }

  for (const { title, statements } of SECTIONS) {
    it(title, async () => {
      for (const sql of statements) {
        const expected = await theirAnswer(sql);
        assert.equal('code' in expected, title.startsWith('errors'), `${sql}: ${expected.message}`);
        assert.deepEqual({ sql, ...(await ourAnswer(workspace, sql)) }, { sql, ...expected });
      }
    });
  }
});
