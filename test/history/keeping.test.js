// Retention and the file's faults, on the history alone.
import assert from 'node:assert/strict';
import { closeSync, existsSync, mkdirSync, openSync, rmSync, statSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { mock } from 'node:test';
import Sqlite from 'better-sqlite3';
import { configuredValues } from '../../dist/catalog/settings/values.js';
import { log as serverLog } from '../../dist/exec/log.js';
import { History } from '../../dist/server/session/history/history.js';
import { temporaryDirectory } from '../support/server.js';
import { EVERYONE } from './support.js';

const SENDER = { user: 'bulti', role: 10, sessionId: 1, protocol: 'embedded' };
const settings = configuredValues({});

describe('keeping the history', () => {
  let [directory, path, history, log] = [];
  const open = (conf = {}) => {
    history?.close();
    history = new History(directory, configuredValues(conf));
  };
  const listed = () => history.list({ limit: Infinity }, EVERYONE);

  /** With `tasks`, it has a stage of so many. */
  function record(sql, tasks = 0) {
    const query = history.begin(SENDER, { sql, settings });
    query.hold();
    const stage = tasks > 0 && query.recorder.newStage('Result', [], () => assert.fail('no task has a result'));
    if (stage) stage.laidOut(tasks);
    for (let index = 0; index < tasks; index++) {
      const attempt = { task: { live: new Set() }, slot: { executorId: '1', id: '1.0' }, milliseconds: index };
      stage.started(attempt, index);
      stage.ended(attempt, { kind: 'finished' });
    }
    if (stage) stage.end();
    query.release();
    history.catchUp();
    return { id: query.id, stage: stage.id };
  }

  beforeEach(() => {
    [directory, history, log] = [temporaryDirectory(), undefined, mock.method(serverLog, 'write', () => {})];
    path = join(directory, 'history.db');
  });
  afterEach(() => {
    history.close();
    log.mock.restore();
    rmSync(directory, { recursive: true });
  });

  it('holds to the count, and a flood of trivial statements spares the rest', () => {
    open({ 'spark.sql.ui.retainedExecutions': '20' });
    for (let i = 0; i < 30; i++) record(`real ${i}`, 1);
    for (let i = 0; i < 500; i++) record(`trivial ${i}`);
    const kept = listed();
    const newest = (name, last) => Array.from({ length: 10 }, (_, i) => `${name} ${last - i}`);
    assert.deepEqual(
      kept.map(({ sql }) => sql),
      [...newest('trivial', 499), ...newest('real', 29)],
    );
    open();
    assert.equal(JSON.stringify(listed()), JSON.stringify(kept));
    assert.equal(record('next').id, 531);
    open({ 'spark.sql.ui.retainedExecutions': '4' });
    assert.equal(listed().length, 4);
  });

  it('holds to the bytes', () => {
    open({ 'spark.history.store.maxDiskUsage': '200KB' });
    for (let i = 0; i < 300; i++) record('x'.repeat(9000), 1);
    assert.ok(listed().length > 10 && listed().length < 23);
    open();
    assert.ok(statSync(path).size < 400_000);
  });

  it('summarizes 100,000 tasks from a sample, and keeps attempts of the newest stages only', () => {
    open({ 'spark.ui.retainedTasks': '2000' });
    const ids = [100_000, 2000, 2000, 2000, 2000, 2000].map((tasks) => record('stage', tasks).stage);
    open({ 'spark.ui.retainedTasks': '2000' });
    const stages = ids.map((id) => history.stage(id, EVERYONE));
    assert.deepEqual(
      stages.map(({ attempts }) => attempts.length),
      [0, 2000, 2000, 2000, 2000, 2000],
    );
    assert.deepEqual(stages[1].distributions.durationMs, { min: 0, p25: 499, median: 999, p75: 1499, max: 1999 });
    const { min, median, max } = stages[0].distributions.durationMs;
    assert.deepEqual([min, max, stages[0].tasks.succeeded], [0, 99_999, 100_000]);
    // Nine standard deviations.
    assert.ok(Math.abs(median - 50_000) < 10_000);
  });

  const DAMAGES = {
    'is no database': () => writeFileSync(path, 'x'.repeat(9000)),
    'has a page overwritten': () => {
      const file = openSync(path, 'r+');
      writeSync(file, Buffer.alloc(8192, 0xff), 0, 8192, 4096);
      closeSync(file);
    },
    'holds what is not JSON': () => new Sqlite(path).exec("UPDATE queries SET summary = '{'").close(),
    'is from a newer version': () => new Sqlite(path).exec('PRAGMA user_version = 99').close(),
  };
  for (const [what, damage] of Object.entries(DAMAGES)) {
    it(`sets aside a file that ${what}`, () => {
      open();
      const old = record('old', 1);
      history.close();
      damage();
      open();
      assert.ok(existsSync(`${path}.damaged`));
      assert.match(log.mock.calls[0].arguments[1], /cannot be read, and is now/);
      assert.ok(record('new').id > old.id);
      open();
      assert.deepEqual(
        listed().map(({ sql }) => sql),
        ['new'],
      );
    });
  }

  it('works from memory where its file cannot be opened', () => {
    mkdirSync(path);
    open();
    assert.equal(history.query(record('kept', 1).id, EVERYONE).stages.length, 1);
    assert.match(log.mock.calls[0].arguments[1], /cannot be opened/);
  });

  it('lists what it cannot write, and writes again when it can', () => {
    open();
    const rival = new Sqlite(path).exec('BEGIN IMMEDIATE');
    const unwritten = record('unwritten', 1);
    assert.equal(history.query(unwritten.id, EVERYONE).sql, 'unwritten');
    rival.close();
    record('written');
    open();
    assert.deepEqual(
      listed().map(({ sql }) => sql),
      ['written'],
    );
    assert.equal(log.mock.callCount(), 1);
  });

  it('keeps nothing when it is off, and still tells its listeners', () => {
    open({ 'spark.eventLog.enabled': 'false' });
    const heard = [];
    history.onFinished(({ sql }) => heard.push(sql));
    const { id, stage } = record('unkept', 1);
    assert.deepEqual(
      [listed(), history.query(id, EVERYONE), history.stage(stage, EVERYONE)],
      [[], undefined, undefined],
    );
    assert.deepEqual([heard, existsSync(path)], [['unkept'], false]);
  });
});
