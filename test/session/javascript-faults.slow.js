import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, startServer } from '../support/server.js';

describe('a JavaScript function that goes wrong', function () {
  this.timeout(120_000);
  let server, culprit, bystander;

  before(async () => {
    server = await startServer({ executors: 1, executorCores: 2, executorMemory: '512m' });
    [culprit, bystander] = await Promise.all([connect(server.port), connect(server.port)]);
    await culprit.rows('CREATE FUNCTION wild(code text) RETURNS int LANGUAGE javascript AS $$ return eval(code) $$');
  });
  after(async () => {
    await Promise.all([culprit.end(), bystander.end()]);
    await server.stop();
  });

  const executors = () => bystander.rows('SELECT pid FROM system.executors');

  /** Runs the code while another session keeps the same executor busy. */
  async function failsAlone(code, expected, meanwhile) {
    const before = await executors();
    let hasEnded = false;
    const failing = assert
      .rejects(culprit.rows('SELECT wild($1)', [code]), { message: /function wild/, ...expected })
      .finally(() => (hasEnded = true));
    const others = async () => {
      await meanwhile?.();
      do {
        assert.deepEqual(await bystander.rows('SELECT count(DISTINCT id % 1000) FROM range(200000)'), [['1000']]);
        await sleep(50);
      } while (!hasEnded);
    };
    await Promise.all([failing, others()]);
    assert.deepEqual(await culprit.rows("SELECT wild('1')"), [['1']]);
    assert.deepEqual(await executors(), before);
  }

  it('fails alone when it throws', () => failsAlone('throw null', { code: '38000' }));
  it('fails alone when it overflows the stack', () => failsAlone('(function f() { f() })()', { code: '38000' }));
  it('fails alone when it calls process.exit', () => failsAlone('process.exit(1)', { code: '38000' }));
  it('fails alone when it fills the heap', () =>
    failsAlone('for (const a = []; ; ) a.push(new Array(1e5).fill(1))', { code: '53200' }));

  it('fails alone when it aborts its process, even beside a function that waits for its reader', async () => {
    await bystander.rows(`CREATE TEMPORARY FUNCTION padded(n bigint) RETURNS text LANGUAGE javascript AS $$ return String(n).padStart(500) $$;
      BEGIN; DECLARE waiting CURSOR FOR SELECT padded(id) FROM range(0, 200000, 1, 2); FETCH 1 waiting`);
    await failsAlone('for (const a = []; ; ) a.push(1)', { code: '53200' });
    assert.equal((await bystander.client.query('MOVE ALL waiting')).rowCount, 199999);
    await bystander.rows('COMMIT');
  });

  it('fails alone when it loops until it is cancelled', async () => {
    const [[pid]] = await culprit.rows('SELECT pg_backend_pid()');
    await failsAlone('for (;;);', { code: '57014' }, () =>
      sleep(1000).then(() => bystander.rows(`SELECT pg_cancel_backend(${pid})`)),
    );
  });

  it('fails alone when it loops past statement_timeout', async () => {
    await culprit.rows("SET statement_timeout = '3s'");
    await failsAlone('for (;;);', { code: '57014' });
  });
});
