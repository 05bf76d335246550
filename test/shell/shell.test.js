import assert from 'node:assert/strict';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryDirectory } from '../support/server.js';
import { ENDLESS_QUERY } from '../support/waiting.js';
import { hasTerminal, KEYS, openShell } from './terminal.js';

(hasTerminal ? describe : describe.skip)('the shell', () => {
  let shell, folder, history;
  before(async () => {
    folder = temporaryDirectory();
    history = join(folder, 'history');
    writeFileSync(history, '"SELECT 6 * 7;"\n{damaged\n', { mode: 0o644 });
    shell = await openShell(['--data-dir', join(folder, 'data'), '--executors', 1, '--executor-cores', 1], {
      BULTI_HISTORY: history,
    });
  });
  after(async () => {
    await shell?.kill();
    rmSync(folder, { recursive: true, maxRetries: 5 });
  });

  it('recalls what an earlier shell ran', async () => {
    await shell.type(KEYS.up, /SELECT 6 \* 7;$/);
    assert.match(await shell.enter(''), / 42\n/);
  });

  it('takes a statement of several lines, and recalls it whole', async () => {
    await shell.type("SELECT 'a;\r", /\.\.\. $/);
    await shell.type("\\q' AS t -- why\r", /\.\.\. $/);
    assert.match(await shell.enter(';'), / a;\\n\\q\n/);
    await shell.type(KEYS.up, /;$/);
    assert.match(await shell.enter(''), / a;\\n\\q\n/);
  });

  it('drops what is typed on Ctrl-C, however often', async () => {
    await shell.type('SELECT nonsense\rmore', /\.\.\. more$/);
    await shell.type(KEYS.ctrlC.repeat(3), /(\^C\nbulti> ){3}$/);
    assert.match(await shell.enter('SELECT 5;'), / 5\n\(1 row\)/);
  });

  it('aligns wide characters and numbers, and escapes control characters', async () => {
    const text = await shell.enter(
      "SELECT * FROM (VALUES ('불티', 5), ('👩‍🚀', 100), (chr(27) || 'c', 20)) t (word, n);",
    );
    assert.ok(text.includes(' word  |   n\n-------+-----\n 불티  |   5\n 👩‍🚀    | 100\n \\x1bc |  20\n'), text);
    assert.match(await shell.enter("SELECT (chr(27) || 'c')::int;"), /ERROR 22P02: .*\\x1bc/);
    assert.ok(!shell.raw.includes('\x1bc'));
  });

  it('points at an error, and drops the rest of the line', async () => {
    const text = await shell.enter("SELECT '불티', nope; SELECT 1;");
    assert.match(text, /\nLINE 1: SELECT '불티', nope\n {23}\^\n/);
    assert.doesNotMatch(text, /row/);
  });

  it('takes pasted tabs as text, and keeps a pasted statement whole after an error', async () => {
    const text = await shell.type('nope; EXPLAIN\r\n\tSELECT\t1;\r\n', /Time: .*\nbulti> $/);
    assert.match(text, /ERROR 42601[^]*QUERY PLAN/);
  });

  it('cancels a statement on Ctrl-C', async () => {
    await shell.type(`${ENDLESS_QUERY};\r`, /\[Stage 1:/);
    assert.match(await shell.type(KEYS.ctrlC), /^ERROR 57014/);
  });

  it('obeys its commands', async () => {
    assert.match(await shell.enter('\\timing'), /Timing is off/);
    assert.match(await shell.enter('\\x on'), /is on/);
    assert.match(
      await shell.enter('SELECT 1 AS a, NULL AS bcd;'),
      /\n-\[ RECORD 1 \]-\na {3}\| 1\nbcd \| NULL\n\(1 row\)\nbulti> $/,
    );
    assert.match(await shell.enter('\\?'), /\\timing/);
    assert.match(await shell.enter('\\dx'), /not a command/);
    assert.match(await shell.enter('\\d t; DROP TABLE t'), /takes the name of one/);
  });

  it('keeps its history private, and secrets out of it', async () => {
    await shell.type('CREATE ROLE ana PASSWORD\r', /\.\.\. $/);
    assert.match(await shell.enter("'sesame';"), /CREATE ROLE/);
    await shell.type('\\q\r', /\n/);
    assert.equal(await shell.exited, 0);
    const kept = readFileSync(history, 'utf8');
    assert.match(kept, /^"SELECT 5;"$/m);
    assert.doesNotMatch(kept, /sesame|nonsense/);
    assert.equal(statSync(history).mode & 0o777, 0o600);
  });
});
