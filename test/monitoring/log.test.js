import assert from 'node:assert/strict';
import { SqlError } from '../../dist/catalog/errors.js';
import { configuredValues } from '../../dist/catalog/settings/values.js';
import { ExecutorOutput } from '../../dist/exec/cluster/executor-output.js';
import { log } from '../../dist/exec/log.js';
import { logIfInternal } from '../../dist/server/faults.js';
import { LiveQuery } from '../../dist/server/session/history/live-query.js';

function logOf(work) {
  const { write } = process.stderr;
  const { level } = log;
  const entries = [];
  log.level = 'warn';
  process.stderr.write = (line) => entries.push(JSON.parse(line));
  try {
    work();
  } finally {
    process.stderr.write = write;
    log.level = level;
  }
  return entries;
}

describe('the log', () => {
  it("has an internal error once, with its query's id and without that query's secrets", () => {
    const text = { sql: "ALTER ROLE ana PASSWORD 'sesame'", settings: configuredValues({}) };
    const query = new LiveQuery(7, {}, text, { retainedTasks: 10, ended() {} });
    const error = SqlError.from(new TypeError('sesame is not a function'));
    const entries = logOf(() => {
      query.fail(error);
      logIfInternal(error);
    });
    assert.deepEqual(
      entries.map(({ level, message, queryId }) => [level, message, queryId]),
      [['error', 'internal error', 7]],
    );
    assert.match(entries[0].stack, /log\.test\.js/);
    assert.doesNotMatch(JSON.stringify(entries), /sesame/);
  });

  it("joins the pieces of an executor's line before it hides secrets, and bounds a line", () => {
    const output = new ExecutorOutput('3');
    const entries = logOf(() => {
      for (const piece of ['s3://key:ses', 'ame@bucket\n', 'x'.repeat(100_000)]) output.printed('stderr', piece);
      output.flush();
    });
    const lines = ['s3://key:*********(redacted)@bucket', 'x'.repeat(1000)];
    assert.deepEqual(
      entries.map(({ line }) => line),
      lines,
    );
    assert.deepEqual(
      output.lines.map((line) => line.split(' ')[2]),
      lines,
    );
  });
});
