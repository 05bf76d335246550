// The suites share one server, and each test has a folder of its own.
import { DuckDBInstance } from '@duckdb/node-api';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { temporaryFolders } from '../session/support.js';
import { startS3Server } from '../support/s3-server.js';
import { useServer } from '../support/session.js';
import deltaCases from './delta.cases.js';
import exportCases from './export.cases.js';
import fileCases from './files.cases.js';

describe('data outside the warehouse', () => {
  const options = { executors: 1, executorCores: 2 };
  let s3;
  before(async () => (options.conf = (s3 = await startS3Server()).conf));
  const db = useServer(options);
  after(() => s3?.stop());
  const newFolder = temporaryFolders();
  before(async () => {
    const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
    db.duck = async (sql) => (await duckdb.runAndReadAll(sql)).getRowsJson();
    db.lake = s3.addBucket('lake');
    db.path = (name) => join(db.folder, name);
    db.write = (name, content) => {
      mkdirSync(dirname(db.path(name)), { recursive: true });
      writeFileSync(db.path(name), content);
    };
    db.put = (name, query, options) => {
      mkdirSync(dirname(db.path(name)), { recursive: true });
      return db.duck(`COPY (${query}) TO '${db.path(name)}' (FORMAT parquet${options ? `, ${options}` : ''})`);
    };
  });
  beforeEach(async () => {
    db.folder = newFolder();
    await db.rows('DROP TABLE IF EXISTS t CASCADE');
  });

  describe('in files', () => fileCases(db));
  describe('in Delta tables', () => deltaCases(db));
  describe('written by COPY TO', () => exportCases(db));
});
