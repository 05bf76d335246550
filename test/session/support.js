import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startServer } from '../support/server.js';

/** Gives a function that makes a new folder, which lasts as long as the suite. */
export function temporaryFolders() {
  let root;
  before(() => (root = mkdtempSync(join(tmpdir(), 'bulti-session-'))));
  after(() => rmSync(root, { recursive: true, force: true }));
  return () => mkdtempSync(join(root, 'folder-'));
}

export const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();

export const warehouseFiles = ({ dataDirectory }) => filesUnder(join(dataDirectory, 'warehouse'));

/** Starts a server for the suite. Connections that a test opens end with it. */
export function sharedServer(options) {
  let connections = [];
  const shared = {
    async connect() {
      const connection = await shared.server.connect();
      connections.push(connection);
      return { ...connection, value: async (sql, values) => (await connection.rows(sql, values))[0][0] };
    },
  };
  before(async () => (shared.server = await startServer(options)));
  afterEach(async () => {
    await Promise.all(connections.map(({ end }) => end()));
    connections = [];
  });
  after(() => shared.server?.stop());
  return shared;
}

export async function eventually(condition) {
  for (let tries = 0; !(await condition()); tries++) {
    assert.ok(tries < 1000, `never came true: ${condition}`);
    await sleep(10);
  }
}
