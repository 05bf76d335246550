// Message by message. PostgreSQL 15 gives the same replies, apart from GSS and where a comment says so.
import assert from 'node:assert/strict';
import { startServer } from '../support/server.js';
import {
  bind,
  close,
  describeMessage,
  execute,
  flush,
  frame,
  int16,
  int32,
  parse,
  query,
  startup,
  sync,
  Wire,
} from '../support/wire.js';

const THREE_ROWS = 'SELECT n FROM (VALUES (1), (2), (3)) v(n) ORDER BY n';

describe("PostgreSQL's protocol", () => {
  let server, wire;
  before(async () => (server = await startServer({ executors: 1 })));
  after(() => server?.stop());
  beforeEach(async () => (wire = await Wire.login(server.port)));
  afterEach(() => wire.end());

  const expect = async (messages, replies) => assert.deepEqual(await wire.ask(...messages), replies);
  const reopen = () => {
    wire.end();
    return (wire = new Wire(server.port));
  };

  describe('start-up', () => {
    it('reports parameters and a cancel key', () => {
      assert.equal(wire.greeting[0], 'authenticationOk');
      assert.deepEqual(wire.greeting.slice(-2), ['backendKeyData', 'ready I']);
      for (const reported of ['client_encoding=UTF8', 'integer_datetimes=on', 'standard_conforming_strings=on']) {
        assert.ok(wire.greeting.includes(reported), reported);
      }
      assert.ok(wire.greeting.some((line) => line.startsWith('server_version=15')));
    });

    it('declines GSS and SSL, and goes on in the clear', async () => {
      reopen();
      for (const code of [80877104, 80877103])
        assert.equal(String(await wire.send(frame('', int32(code))).read(1)), 'N');
      assert.equal((await wire.ask(startup())).at(-1), 'ready I');
    });

    it('takes settings from options', async () => {
      const replies = await reopen().ask(
        startup({ options: '-c application_name=two\\ words --statement-timeout=9s' }),
      );
      assert.ok(replies.includes('application_name=two words'));
      assert.equal((await wire.ask(query('SHOW statement_timeout')))[1], 'row 9s');
    });

    it('tells a newer client which version and options it gets', async () => {
      reopen().send(startup({ '_pq_.fancy': '1' }, (3 << 16) | 2));
      assert.deepEqual(await wire.nextFrame(), frame('v', int32(3 << 16), int32(1), '_pq_.fancy'));
      assert.equal((await wire.ask()).at(-1), 'ready I');
    });

    it('refuses another major version, a missing user and an unknown setting', async () => {
      assert.deepEqual(await reopen().ask(startup({}, 4 << 16)), ['FATAL 0A000', 'closed']);
      assert.deepEqual(await reopen().ask(startup({ user: '' })), ['FATAL 28000', 'closed']);
      assert.deepEqual(await reopen().ask(startup({ no_such: '1' })), ['authenticationOk', 'FATAL 42704', 'closed']);
    });
  });

  describe('simple queries', () => {
    it('answers each statement, and stops at the first error', async () => {
      await expect(
        [query('SELECT 1 AS a; SELECT nope; SELECT 3')],
        ['columns a:23:text', 'row 1', 'SELECT 1', 'ERROR 42703', 'ready I'],
      );
    });

    it('answers an empty query', () => expect([query(' ; -- nothing')], ['emptyQuery', 'ready I']));

    it('reports the state of the transaction, notices and changed parameters', async () => {
      await expect([query("SET application_name = 'x'")], ['SET', 'application_name=x', 'ready I']);
      await expect([query('BEGIN; DROP TABLE IF EXISTS absent')], ['BEGIN', 'NOTICE 00000', 'DROP TABLE', 'ready T']);
      await expect([query('SELEC')], ['ERROR 42601', 'ready E']);
      await expect([query('COMMIT')], ['ROLLBACK', 'ready I']);
    });

    it('reads a message that comes a byte at a time', async () => {
      for (const byte of query("SELECT '불티' AS a"))
        await new Promise((sent) => wire.socket.write(Buffer.of(byte), () => setImmediate(sent)));
      await expect([], ['columns a:25:text', 'row 불티', 'SELECT 1', 'ready I']);
    });
  });

  describe('extended queries', () => {
    it('describes a named statement, and runs it with text, binary and NULL parameters', async () => {
      await expect(
        [parse('SELECT $1 + 1 AS n, $2::text AS t', { name: 's' }), describeMessage('S', 's'), sync],
        ['parseComplete', 'parameters 23,25', 'columns n:23:text,t:25:text', 'ready I'],
      );
      await expect(
        [
          bind({ statement: 's', formats: [1, 0], values: [int32(41), 'é'] }),
          execute(),
          bind({ statement: 's', values: ['7', null] }),
          execute(),
          sync,
        ],
        ['bindComplete', 'row 42,é', 'SELECT 1', 'bindComplete', 'row 8,null', 'SELECT 1', 'ready I'],
      );
      await expect([parse('SELECT 1', { name: 's' }), sync], ['ERROR 42P05', 'ready I']);
      await expect(
        [close('S', 's'), close('S', 's'), bind({ statement: 's' }), sync],
        ['closeComplete', 'closeComplete', 'ERROR 26000', 'ready I'],
      );
    });

    it('sends each column in the format that was asked for', async () => {
      wire.send(parse('SELECT 258 AS a, 258 AS b'), bind({ results: [1, 0] }), describeMessage('P'), execute(), flush);
      for (const reply of ['parseComplete', 'bindComplete', 'columns a:23:binary,b:23:text'])
        assert.equal(await wire.next(), reply);
      assert.deepEqual(
        await wire.nextFrame(),
        frame('D', int16(2), int32(4), int32(258), int32(3), Buffer.from('258')),
      );
    });

    it('suspends a portal at its row limit, and lets other statements run meanwhile', async () => {
      await wire.ask(query('BEGIN'));
      await expect(
        [parse(THREE_ROWS), bind({ portal: 'p' }), execute('p', 2), sync],
        ['parseComplete', 'bindComplete', 'row 1', 'row 2', 'portalSuspended', 'ready T'],
      );
      await expect([query('SELECT 9 AS n')], ['columns n:23:text', 'row 9', 'SELECT 1', 'ready T']);
      await expect([execute('p', 2), execute('p'), sync], ['row 3', 'SELECT 1', 'SELECT 0', 'ready T']);
      await expect([parse(THREE_ROWS), bind({ portal: 'p' }), sync], ['parseComplete', 'ERROR 42P03', 'ready E']);
    });

    it("ends a portal with its transaction, and holds back a failed one's rows", async () => {
      const suspend = () => wire.ask(parse(THREE_ROWS), bind({ portal: 'p' }), execute('p', 1), sync);
      await suspend();
      await expect([execute('p'), sync], ['ERROR 34000', 'ready I']);
      await wire.ask(query('BEGIN'));
      await suspend();
      await wire.ask(query('COMMIT; BEGIN'));
      await expect([execute('p'), sync], ['ERROR 34000', 'ready E']);
      await wire.ask(query('ROLLBACK; BEGIN'));
      await suspend();
      await wire.ask(query('SELECT nope'));
      await expect([execute('p'), sync], ['ERROR 25P02', 'ready E']);
    });

    it('skips to Sync after an error, and rolls back the whole pipeline', async () => {
      await wire.ask(query('CREATE TABLE piped (n int)'));
      const insert = (value) => [bind({ values: [value] }), execute()];
      await expect(
        [
          parse('INSERT INTO piped VALUES ($1)'),
          ...insert('1'),
          ...insert('x'),
          ...insert('3'),
          sync,
          query('SELECT count(*) FROM piped'),
        ],
        ['parseComplete', 'bindComplete', 'INSERT 0 1', 'ERROR 22P02', 'ready I'],
      );
      await expect([], ['columns count:20:text', 'row 0', 'SELECT 1', 'ready I']);
    });

    it('runs a command once, and an empty statement as an empty query', async () => {
      await expect(
        [parse("SET TimeZone = 'UTC'"), bind(), describeMessage('P'), execute(), execute(), sync],
        ['parseComplete', 'bindComplete', 'noData', 'SET', 'ERROR 55000', 'ready I'],
      );
      await expect(
        [parse(''), bind(), describeMessage('P'), execute(), sync],
        ['parseComplete', 'bindComplete', 'noData', 'emptyQuery', 'ready I'],
      );
    });

    it('refuses a statement whose columns changed since it was prepared', async () => {
      await wire.ask(query('CREATE TABLE shifting (n int)'));
      await wire.ask(parse('SELECT * FROM shifting', { name: 's' }), sync);
      await wire.ask(query('DROP TABLE shifting; CREATE TABLE shifting (n text)'));
      await expect([bind({ statement: 's' }), sync], ['ERROR 0A000', 'ready I']);
    });
  });

  describe('bad messages', () => {
    const BAD_BINDS = {
      'too few parameters': [bind(), '08P01'],
      'too many parameter formats': [bind({ formats: [0, 0], values: ['1'] }), '08P01'],
      'too many result formats': [bind({ values: ['1'], results: [0, 0] }), '08P01'],
      'an unknown format': [bind({ formats: [2], values: ['1'] }), '22023'],
      'a binary value of the wrong size': [bind({ formats: [1], values: [Buffer.alloc(5)] }), '22P03'],
      'invalid UTF-8': [bind({ values: [Buffer.of(0xc3, 0x28)] }), '22021'],
      'a value longer than the message': [frame('B', '', '', int16(0), int16(1), int32(1000)), '08P01'],
      'a negative length': [frame('B', '', '', int16(0), int16(1), int32(-2), int16(0)), '08P01'],
    };
    for (const [name, [message, code]] of Object.entries(BAD_BINDS)) {
      it(`refuses a Bind with ${name}`, () =>
        expect([parse('SELECT $1::int'), message, sync], ['parseComplete', `ERROR ${code}`, 'ready I']));
    }

    it('refuses a Query that is not one UTF-8 string, and goes on', async () => {
      await expect([frame('Q', Buffer.from("SELECT '\xff'\0", 'latin1'))], ['ERROR 22021', 'ready I']);
      await expect([frame('Q', Buffer.from('SELECT 1'))], ['ERROR 08P01', 'ready I']);
      await expect([frame('Q', 'SELECT 1', 'more')], ['ERROR 08P01', 'ready I']);
    });

    it('hangs up on an unknown type', () => expect([frame('?')], ['FATAL 08P01', 'closed']));

    // PostgreSQL hangs up on these without a word.
    it('says why it hangs up on a length out of bounds', async () => {
      await expect([Buffer.from('Q'), int32(2 ** 31 - 1)], ['FATAL 08P01', 'closed']);
      assert.deepEqual(await reopen().ask(int32(3)), ['FATAL 08P01', 'closed']);
      assert.deepEqual(await reopen().ask(Buffer.from('GET / HTTP/1.1\r\n\r\n')), ['FATAL 08P01', 'closed']);
    });
  });
});
