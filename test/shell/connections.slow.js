import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { startServer, temporaryDirectory } from '../support/server.js';
import { ENDLESS_QUERY } from '../support/waiting.js';
import { hasTerminal, KEYS, openShell } from './terminal.js';

(hasTerminal ? describe : describe.skip)('the shell, however it connects', () => {
  const shells = [];
  let server, folder;
  before(async () => {
    folder = temporaryDirectory();
    server = await startServer({ executors: 1 });
  });
  after(async () => {
    await Promise.all(shells.map((shell) => shell.kill()));
    await server?.stop();
    rmSync(folder, { recursive: true });
  });

  const WAYS = {
    embedded: () => ['--data-dir', join(folder, 'data'), '--executors', 1, '--executor-cores', 1],
    postgres: () => ['--url', `postgres://127.0.0.1:${server.port}`],
    http: () => ['--url', `http://127.0.0.1:${server.httpPort}`],
  };
  async function open(way) {
    shells.push(await openShell(WAYS[way](), { BULTI_HISTORY: '' }));
    return shells.at(-1);
  }

  for (const way of Object.keys(WAYS)) {
    it(`completes, shows progress and cancels: ${way}`, async () => {
      const shell = await open(way);
      await shell.enter('CREATE TEMPORARY VIEW "Big Cities" AS SELECT 7 AS inhabitants;');
      await shell.type('select * from bi\t', /"Big Cities"$/);
      await shell.type(' where inhab\t', /inhabitants$/);
      await shell.type(' = char_len\t', /char_length$/);
      assert.match(await shell.enter("('abcdefg');"), / 7\n\(1 row\)\nTime: [\d.]+ m?s\n/);
      assert.match(await shell.enter('\\d'), /Big Cities +\| view/);
      assert.match(await shell.enter('\\d "Big Cities"'), /inhabitants +\| int/);

      await shell.type(`${ENDLESS_QUERY};\rSELECT 'pasted' || 'behind';\r`, /\[Stage 1:=*> +\(\d+ \+ [01]\) \/ \d+\]$/);
      assert.match(await shell.type(KEYS.ctrlC), /^ERROR 57014: .*\nbulti> $/);
      assert.ok(shell.raw.startsWith('\r\x1b[K'), 'the bar is erased');
      await shell.type('SELECT id FROM range(10000000000);\r', /\d{4}\n/);
      assert.match(await shell.type(KEYS.ctrlC), /ERROR 57014: .*\nbulti> $/);
      assert.match(await shell.enter('SELECT * FROM "Big Cities";'), /\(1 row\)/);
      await shell.type(KEYS.ctrlD, /\n/);
      assert.equal(await shell.exited, 0);
    });
  }

  it('ends when its connection is lost', async () => {
    const [postgres, http] = [await open('postgres'), await open('http')];
    await http.enter('SELECT 1;');
    const other = await server.connect();
    await other.rows('SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid <> pg_backend_pid()');
    for (const shell of [postgres, http]) {
      await shell.type('SELECT 2;\r', /\nbulti: .*(connection|session)/);
      assert.equal(await shell.exited, 1);
    }
  });
});
