import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { BinaryRecords } from '../../dist/server/session/copy/binary-records.js';
import { LineRecords } from '../../dist/server/session/copy/line-records.js';
import { sharedPostgres } from '../catalog/oracle.js';
import { startServer } from '../support/server.js';
import { bind, execute, frame, int16, int32, parse, query, sync, Wire } from '../support/wire.js';

const data = (bytes) => frame('d', Buffer.from(bytes));
const done = frame('c');
const SIGNATURE = Buffer.concat([Buffer.from('PGCOPY\n\xff\r\n\0', 'latin1'), int32(0), int32(0)]);

function pieces(bytes, size) {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
}

describe('COPY', () => {
  let server, wire, db;
  before(async () => {
    server = await startServer({ executors: 1 });
    [wire, db] = await Promise.all([Wire.login(server.port), server.connect()]);
  });
  after(() => server?.stop());

  async function copyOut(sql) {
    const parts = [];
    wire.send(query(sql));
    for (let message; (message = await wire.nextFrame())[0] !== 'Z'.charCodeAt(0);) {
      assert.notEqual(String.fromCharCode(message[0]), 'E', message.toString());
      if (message[0] === 'd'.charCodeAt(0)) parts.push(message.subarray(5));
    }
    return Buffer.concat(parts);
  }

  const copyIn = (sql, bytes, size = 7) => wire.ask(query(sql), ...pieces(Buffer.from(bytes), size).map(data), done);

  /** The fields of the error that the input gets. */
  async function refusal(sql, bytes) {
    wire.send(query(sql), data(bytes), done);
    const fields = {};
    for (let message; (message = await wire.nextFrame())[0] !== 'Z'.charCodeAt(0);) {
      if (message[0] !== 'E'.charCodeAt(0)) continue;
      for (const field of message.subarray(5).toString().split('\0')) fields[field[0]] = field.slice(1);
    }
    return [fields.C, fields.W];
  }

  it("writes PostgreSQL's bytes in each format, and reads them back in pieces of any size", async () => {
    const create = (name) =>
      `CREATE TABLE ${name} (id int, "a,b" text, n numeric(8,2), at timestamp, raw bytea, list int[])`;
    const fill = `${create('awkward')}; INSERT INTO awkward VALUES
      (1, E'tab\\t cr\\r lf\\n back\\\\ "quote" ''single'' a|b,c 한글', 1.5, '2020-02-03 04:05:06.7', '\\x00ff', '{1,NULL}'),
      (2, '', -0.01, NULL, '', '{}'), (3, NULL, NULL, NULL, NULL, NULL), (4, E'\\\\.', 0, NULL, NULL, NULL),
      (5, E'\\\\N', 0, NULL, NULL, NULL), (6, 'nil', 0, NULL, NULL, NULL)`;
    const peer = await sharedPostgres();
    await Promise.all([db.rows(`${fill}; ${create('again')}`), peer.exec(fill)]);
    const expected = await db.rows('SELECT * FROM awkward ORDER BY id');
    const forms = [
      '',
      'BINARY',
      'CSV HEADER',
      "(DELIMITER '|', HEADER)",
      "(FORMAT csv, QUOTE '''', ESCAPE '\\', NULL 'nil')",
    ];
    for (const [i, form] of forms.entries()) {
      const bytes = await copyOut(`COPY (SELECT * FROM awkward ORDER BY id) TO STDOUT ${form}`);
      const { blob } = await peer.query(`COPY (SELECT * FROM awkward ORDER BY id) TO '/dev/blob' ${form}`);
      assert.equal(bytes.toString('latin1'), Buffer.from(await blob.arrayBuffer()).toString('latin1'), form);
      const replies = await copyIn(`TRUNCATE again; COPY again FROM STDIN ${form}`, bytes, i + 1);
      assert.deepEqual(replies.slice(1), ['copyInResponse', 'COPY 6', 'ready I'], form);
      assert.deepEqual(await db.rows('SELECT * FROM again ORDER BY id'), expected, form);
    }
    await peer.exec('DROP TABLE awkward');
  });

  it('fills defaults, applies WHERE and the FORCE options, and stops at the end marker', async () => {
    await db.rows("CREATE TABLE partial (a int, b text, c text, d float8 DEFAULT random() + 5, e text DEFAULT 'e')");
    const sql =
      'COPY partial (c, b, a) FROM STDIN (FORMAT csv, HEADER match, FORCE_NULL (b), FORCE_NOT_NULL (c)) WHERE a > 1';
    assert.equal((await copyIn(sql, 'c,b,a\r\nx,y,1\r\n,"",2\r\n\\.\r\nignored'))[1], 'COPY 1');
    assert.equal((await copyIn('COPY partial (a, d, b) FROM STDIN', '3\t5\t\\x41\\303\\251'))[1], 'COPY 1');
    assert.deepEqual(await db.rows('SELECT a, b, c, floor(d), e FROM partial ORDER BY a'), [
      ['2', null, '', '5', 'e'],
      ['3', 'Aé', null, '5', 'e'],
    ]);
  });

  it('names the line and column of bad input, and keeps none of its rows', async () => {
    await db.rows('CREATE TABLE strict (a int NOT NULL, b text)');
    const cases = [
      ['', '1\tx\nq\ty\n', '22P02', 'line 2, column a: "q"'],
      ['CSV', '1,x\n2,"two\nlines"\n3\n', '22P04', 'line 4'],
      ['CSV', '1,x,y\n', '22P04', 'line 1'],
      ['CSV', '1,"open', '22P04', 'line 1'],
      ['CSV', '1,x\r\n2,y\n', '22P04', 'line 2'],
      ['CSV', '1,x\n,y\n', '23502', 'line 2'],
      ['(HEADER match)', 'b\ta\n', '22P04', 'line 1'],
      ['', Buffer.from('1\t\xff\n', 'latin1'), '22021', 'line 1'],
      ['', '1\t\\000\n', '22021', 'line 1'],
      ['BINARY', '1\tx\n', '22P04', 'line 1'],
      ['BINARY', Buffer.concat([SIGNATURE, int16(2), int32(4), int16(0)]), '22P04', 'line 1'],
      ['BINARY', Buffer.concat([SIGNATURE, int16(2), int32(2 ** 30)]), '54000', 'line 1'],
    ];
    for (const [form, bytes, code, place] of cases) {
      assert.deepEqual(
        await refusal(`COPY strict FROM STDIN ${form}`, bytes),
        [code, `COPY strict, ${place}`],
        String(bytes),
      );
    }
    assert.deepEqual(await db.rows('SELECT count(*) FROM strict'), [['0']]);
  });

  it('runs in the extended protocol, and recovers from CopyFail, a stray message and a cancel', async () => {
    await db.rows('CREATE TABLE flow (a int)');
    const start = [parse('COPY flow FROM STDIN'), bind(), execute(), sync];
    const begun = ['parseComplete', 'bindComplete', 'copyInResponse'];
    assert.deepEqual(await wire.ask(...start, data('1\n'), done, sync), [...begun, 'COPY 1', 'ready I']);
    assert.deepEqual(await wire.ask(...start, data('2\n'), frame('f', 'no'), sync), [
      ...begun,
      'ERROR 57014',
      'ready I',
    ]);
    assert.deepEqual(await wire.ask(...start, query('SELECT 1'), sync), [...begun, 'ERROR 08P01', 'ready I']);

    assert.equal(await wire.send(query('COPY flow FROM STDIN'), data('3\n')).next(), 'copyInResponse');
    await db.rows('SELECT pg_cancel_backend($1)', [wire.key.processID]);
    assert.deepEqual(await wire.ask(), ['ERROR 57014', 'ready I']);
    const replies = await wire.ask(data('4\n'), done, parse('COPY flow TO STDOUT'), bind(), execute('', 1), sync);
    assert.deepEqual(replies.slice(2), ['copyOutResponse', 'copyData', 'copyDone', 'COPY 1', 'ready I']);
  });

  it('loads more rows than the driver keeps', async () => {
    const bytes = await copyOut("COPY (SELECT id, 'row ' || id FROM range(40000)) TO STDOUT");
    await db.rows('CREATE TABLE large (id bigint, label text)');
    assert.equal((await copyIn('COPY large FROM STDIN', bytes, 100_000))[1], 'COPY 40000');
    assert.deepEqual(await db.rows("SELECT count(DISTINCT id) FROM large WHERE label = 'row ' || id"), [['40000']]);
  });

  it("reads a server's file only with the privilege", async () => {
    const path = join(server.dataDirectory, 'rows.csv');
    writeFileSync(path, '1\n2\n');
    await db.rows('CREATE TABLE loaded (a int); CREATE ROLE loader; GRANT INSERT ON loaded TO loader');
    const load = (from) => db.client.query(`SET LOCAL ROLE loader; COPY loaded FROM '${from}' CSV`);
    await assert.rejects(load(path), { code: '42501' });
    await db.rows('GRANT pg_read_server_files TO loader');
    assert.equal((await load(path))[1].rowCount, 2);
    await assert.rejects(load(`${path}.missing`), { code: '58P01' });
    await assert.rejects(load(server.dataDirectory), { code: '42809' });
    await assert.rejects(db.rows('SET LOCAL ROLE loader; COPY loaded TO STDOUT'), { code: '42501' });
    await assert.rejects(db.rows("COPY loaded FROM PROGRAM 'true'"), { code: '0A000' });
  });

  it('is refused over HTTP', async () => {
    const request = { method: 'POST', headers: { 'content-type': 'application/json' } };
    const body = JSON.stringify({ sql: 'COPY (SELECT 1) TO STDOUT' });
    const response = await fetch(`http://127.0.0.1:${server.httpPort}/v1/query`, { ...request, body });
    assert.equal((await response.json()).error.code, '0A000');
  });
});

describe("the readers of COPY's input", () => {
  function outcome(reader, parts) {
    try {
      return [...parts.flatMap((part) => [...reader.read(part)]), ...reader.end()];
    } catch (error) {
      assert.match(String(error.code), /^(22P04|22021|54000)$/, error.stack);
      return error.code;
    }
  }

  const cutsAlike = (newReader, input) =>
    fc.assert(
      fc.property(input, fc.integer({ min: 1, max: 5 }), (bytes, size) =>
        assert.deepEqual(outcome(newReader(), pieces(bytes, size)), outcome(newReader(), [bytes])),
      ),
      { seed: 5, numRuns: 1000 },
    );

  for (const [format, escape] of [
    ['text', '"'],
    ['csv', '"'],
    ['csv', '\\'],
  ]) {
    it(`read ${format} alike wherever it is cut, with the escape ${escape}`, () => {
      const options = { format, escape, quote: '"', delimiter: ',', nullText: '', forceNull: [], forceNotNull: [] };
      const text = fc.string({ unit: fc.constantFrom(...'aa,,""\\\n\n\r.x1é'), maxLength: 16 });
      cutsAlike(
        () => new LineRecords(options, 1000),
        text.map((each) => Buffer.from(each)),
      );
    });
  }

  it('read the binary format alike wherever it is cut', () => {
    const part = fc.constantFrom(int16(1), int16(1), int16(-1), int32(-1), int32(0), int32(2), int32(-2), int32(5000));
    const input = fc.array(part, { maxLength: 8 }).map((parts) => Buffer.concat([SIGNATURE, ...parts]));
    cutsAlike(() => new BinaryRecords(1, 1000), input);
  });
});
