import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { startServer, temporaryDirectory } from '../support/server.js';
import { ENDLESS_QUERY, until, untilBusy } from '../support/waiting.js';

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // In a container, an orphan that has exited may never be reaped.
    return !existsSync('/proc') || !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}

describe("a server's life", () => {
  let dataDirectory, server;
  beforeEach(() => (dataDirectory = temporaryDirectory()));
  afterEach(async () => {
    await server?.stop();
    rmSync(dataDirectory, { recursive: true });
  });

  for (const signal of ['SIGINT', 'SIGKILL']) {
    it(`leaves no executor after ${signal} in mid-query, and starts again with what was committed`, async () => {
      server = await startServer({ dataDirectory });
      const [watcher, worker] = [await server.connect(), await server.connect()];
      await watcher.rows('CREATE TABLE kept AS SELECT id FROM range(100)');
      const pids = (await watcher.rows('SELECT pid FROM system.executors')).map(Number);
      assert.deepEqual(pids.map(isRunning), [true, true]);
      const interrupted = worker.rows(`INSERT INTO kept VALUES (1000); ${ENDLESS_QUERY}`).catch((error) => error);
      await untilBusy(watcher);

      const exitCode = await server.stop(signal);
      if (signal === 'SIGINT') assert.deepEqual([exitCode, (await interrupted).code], [0, '57P01']);
      await until(() => !pids.some(isRunning), 'the executors are gone');

      server = await startServer({ dataDirectory, executors: 1 });
      assert.deepEqual(await (await server.connect()).rows('SELECT count(*), sum(id) FROM kept'), [['100', '4950']]);
    });
  }
});
