import Sqlite from 'better-sqlite3';
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CURRENT_FORMAT } from '../../dist/metastore/migrations.js';
import { DataDirectory } from '../../dist/server/session/storage/managed/data-directory.js';
import { temporaryFolders } from './support.js';

const MODULE = new URL('../../dist/server/session/storage/managed/data-directory.js', import.meta.url);

describe('a data directory', () => {
  const newFolder = temporaryFolders();

  it('is created with the schema public, in WAL mode', () => {
    const path = join(newFolder(), 'a', 'b');
    const directory = DataDirectory.open(path);
    assert.deepEqual(
      directory.metastore.schemas().map(({ oid, name }) => [oid, name]),
      [[2200, 'public']],
    );
    directory.close();
    const db = new Sqlite(join(path, 'metastore.db'));
    assert.equal(db.pragma('journal_mode', { simple: true }), 'wal');
    assert.equal(db.pragma('user_version', { simple: true }), CURRENT_FORMAT);
    db.close();
  });

  it('is refused where no folder can be made', () => {
    assert.throws(() => DataDirectory.open('/proc/bulti/data'), { code: '58030', message: /\/proc\/bulti/ });
  });

  it('is locked by another process until that process is killed', async () => {
    const path = newFolder();
    const script = `
      const { DataDirectory } = await import(process.argv[1]);
      globalThis.held = DataDirectory.open(process.argv[2]);
      console.log('open');
      process.stdin.resume();`;
    const holder = spawn(process.execPath, ['--input-type=module', '-e', script, MODULE.href, path]);
    try {
      await once(holder.stdout, 'data');
      assert.throws(() => DataDirectory.open(path), {
        code: '55006',
        message: `the data directory ${path} is locked by another Bulti process`,
      });
    } finally {
      holder.kill('SIGKILL');
    }
    await once(holder, 'exit');
    DataDirectory.open(path).close();
  });

  it('is refused, and left as it is, when its format is newer', () => {
    const path = newFolder();
    DataDirectory.open(path).close();
    const file = join(path, 'metastore.db');
    const db = new Sqlite(file);
    db.pragma('user_version = 99');
    db.close();
    const before = readFileSync(file);
    // The second try would meet the lock, had the first kept it.
    for (let i = 0; i < 2; i++) assert.throws(() => DataDirectory.open(path), /has format 99, from a newer Bulti/);
    assert.deepEqual(readFileSync(file), before);
  });

  it('is refused when the metastore is not one of ours', () => {
    const [foreign, damaged] = [newFolder(), newFolder()];
    new Sqlite(join(foreign, 'metastore.db')).exec('CREATE TABLE notes (text)').close();
    assert.throws(() => DataDirectory.open(foreign), /metastore\.db: it is not a Bulti metastore/);
    writeFileSync(join(damaged, 'metastore.db'), 'plain text, where a header of a hundred bytes should be');
    assert.throws(() => DataDirectory.open(damaged), /metastore\.db: file is not a database/);
  });

  it("keeps tables' files when the metastore is lost", () => {
    const path = newFolder();
    DataDirectory.open(path).close();
    const file = join(path, 'warehouse', '16384', 'part.parquet');
    mkdirSync(join(file, '..'));
    writeFileSync(file, 'rows');
    rmSync(join(path, 'metastore.db'));
    for (let i = 0; i < 2; i++) assert.throws(() => DataDirectory.open(path), /missing or empty, but there are tables/);
    assert.ok(existsSync(file));
  });
});
