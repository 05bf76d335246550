// Every command by which psql describes things, run by the real psql as an ordinary role.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { startServer } from '../support/server.js';
import { ANALYST, freshObjects, ROLES } from './setting.js';

const COMMANDS = `d da dA dAc dAf dAo dAp db dc dconfig dC dd ddp dD dE des det deu dew df dF dFd dFp dFt dg di dl dL dm
  dn do dO dp dP drds dRp dRs ds dt dT du dv dx dX dy l z`.split(/\s+/);

const hasPsql = spawnSync('psql', ['--version']).status === 0;

(hasPsql ? describe : describe.skip)('psql', () => {
  let server;
  before(async () => {
    server = await startServer({ executors: 1, password: 'owner-secret' });
    const owner = await server.connect();
    await owner.rows(`${ROLES}; ${freshObjects('bulti')}`);
    await owner.end();
  });
  after(() => server?.stop());

  function psql(commands) {
    const url = `postgres://${ANALYST.user}:${ANALYST.password}@127.0.0.1:${server.port}/bulti`;
    const { stdout, stderr } = spawnSync('psql', ['-XAtw', url], { input: commands.join('\n'), encoding: 'utf8' });
    assert.doesNotMatch(stderr, /ERROR|FATAL|error:/);
    return stdout.trimEnd().split('\n');
  }

  it('meets no error in any command', () => {
    const forms = COMMANDS.flatMap((name) => [`\\${name}`, ...(name === 'z' ? [] : [`\\${name}+`])]);
    const lines = psql(['SET search_path = shop;', ...forms, '\\d+ pg_au*', '\\d+ shop.*']);
    assert.ok(lines.includes('shop|totals|view|shop_analyst|permanent|0 bytes|'));
  });

  it('describes a table, a view, a function and grants', () => {
    assert.deepEqual(psql(['\\d demo.t', '\\sv demo.v', '\\df lower', '\\dp vault.shown']), [
      'id|integer||not null|',
      'amount|numeric(12,2)|||',
      'tags|integer[]|||',
      'CREATE OR REPLACE VIEW demo.v AS',
      'SELECT id FROM demo.t',
      'pg_catalog|lower|text|text|func',
      'vault|shown|view|bulti=arwdDxt/bulti',
      'shop_readers=r/bulti||',
    ]);
  });
});
