import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { ARROW, NDJSON } from '../support/rest.js';
import { temporaryDirectory } from '../support/server.js';
import { until } from '../support/waiting.js';

const CSV = 'text/csv';

export function uploadCases(shared) {
  let user, directory;
  function staged() {
    const folder = join(shared.server.dataDirectory, 'warehouse', '_transient');
    return existsSync(folder) ? readdirSync(folder) : [];
  }
  before(async () => {
    directory = temporaryDirectory();
    user = await shared.newUser('loader');
    await shared.owner.rows('CREATE SCHEMA loader AUTHORIZATION loader');
  });
  afterEach(() => assert.deepEqual(staged(), []));
  after(() => rm(directory, { recursive: true }));

  it('creates a table from each format, for a user who may read no files', async () => {
    const sql = "SELECT id, nullif('n' || id, 'n1') AS name FROM range(2) ORDER BY id";
    await shared.owner.rows(`COPY (${sql}) TO '${directory}/a.parquet'`);
    const files = {
      [CSV]: 'id,name\n0,n0\n1,\n',
      [NDJSON]: '{"id": 0, "name": "n0"}\n{"id": 1}\n',
      'application/json': '[{"id": 0, "name": "n0"},\n{"id": 1}]',
      'application/vnd.apache.parquet': readFileSync(`${directory}/a.parquet`),
      [ARROW]: (await user.query(sql, {}, ARROW)).bytes,
    };
    const { columns, rows } = (await user.query(sql)).json;
    for (const [type, file] of Object.entries(files)) {
      const { json } = await user.upload('each', { mode: 'overwrite' }, type, file);
      assert.deepEqual(json, { schema: 'loader', name: 'each', rowCount: 2, columns, notices: [] }, type);
      await user.upload('each', { mode: 'append' }, type, file);
      assert.deepEqual(await user.rows('TABLE each ORDER BY id'), [rows[0], rows[0], rows[1], rows[1]], type);
    }
    assert.deepEqual((await user.upload('each', {}, CSV, 'a\n1\n')).refusal, [400, '42P07']);
  });

  it("appends by name, in the table's types and with its defaults", async () => {
    await user.rows("CREATE TABLE stock (code text, n int, note text DEFAULT 'none')");
    await user.upload('stock', { mode: 'append' }, CSV, 'N,code\n1,"1,234"\n');
    await user.upload('stock', { mode: 'append', 'option.header': false, 'option.sep': '|' }, CSV, '5.10|2|x\n');
    const expected = [
      ['1,234', 1, 'none'],
      ['5.10', 2, 'x'],
    ];
    assert.deepEqual(await user.rows('TABLE stock ORDER BY n'), expected);

    assert.deepEqual((await user.upload('stock', { mode: 'append' }, CSV, 'n,extra\n1,2\n')).refusal, [400, '42703']);
    const { error } = (await user.upload('stock', { mode: 'append' }, CSV, `n\n${'3\n'.repeat(9000)}three\n`)).json;
    assert.match(error.message, /"upload", line 9002/);
    const damaged = await user.upload('stock', { mode: 'overwrite' }, 'application/vnd.apache.parquet', 'PAR1');
    assert.equal(damaged.status, 400, damaged.text);
    assert.deepEqual(await user.rows('TABLE stock ORDER BY n'), expected);
  });

  for (const dialect of ['postgres', 'spark']) {
    it(`takes names and options as text, in the dialect ${dialect}`, async () => {
      const session = await user.session({ 'spark.sql.dialect': dialect });
      const name = 'A"b`; DROP TABLE stock; --\\/불';
      const fields = { session, temporary: true, mode: 'append', 'option.nullValue': "');\\" };
      for (let times = 0; times < 2; times++) {
        const { text, json } = await user.upload(name, fields, CSV, "a`b,c\n');\\,1\n");
        assert.deepEqual([json.schema, json.name, json.rowCount], ['pg_temp', name, 1], text);
      }
      const quoted = (text) => `\`${text.replaceAll('`', '``')}\``;
      assert.deepEqual(await user.rows(`SELECT * FROM ${quoted(name)}`, { session }), [
        [null, 1],
        [null, 1],
      ]);
      const { error } = (await user.upload('t', { session, 'option.x" => 1) --': 1 }, CSV, 'a\n1\n')).json;
      assert.match(error.message, /x" => 1\) --/);
      await user.send('DELETE', `/v1/sessions/${session}`);
    });
  }

  it('needs the privileges of CREATE or INSERT, and opens no other path', async () => {
    await shared.owner.rows('CREATE SCHEMA closed; CREATE TABLE public.guarded (a int)');
    const refusal = async (name, fields) => (await user.upload(name, fields, CSV, 'a\n1\n')).refusal;
    assert.deepEqual(await refusal('t', { schema: 'closed' }), [403, '42501']);
    assert.deepEqual(await refusal('guarded', { mode: 'append' }), [403, '42501']);
    await shared.owner.rows('GRANT INSERT ON guarded TO loader');
    assert.deepEqual(await refusal('guarded', { mode: 'append' }), [200, undefined]);
    assert.deepEqual(await refusal('guarded', { mode: 'overwrite' }), [403, '42501']);

    const other = join(directory, 'other.csv');
    writeFileSync(other, 'a\n2\n');
    assert.deepEqual(await refusal('t', { 'option.path': other }), [400, '42601']);
    assert.deepEqual((await user.query('SELECT * FROM read_csv($1)', { params: [other] })).refusal, [403, '42501']);
  });

  it('refuses what it cannot load', async () => {
    assert.deepEqual((await user.upload('t', {}, 'text/plain', 'a')).refusal, [415, '0A000']);
    assert.deepEqual((await user.upload('t', {}, CSV, '')).refusal, [400, '22023']);
    assert.deepEqual((await user.upload('t', { temporary: true }, CSV, 'a')).refusal, [400, '22023']);
    assert.deepEqual((await user.upload('불'.repeat(22), {}, CSV, 'a')).refusal, [400, '42622']);
    const large = Buffer.alloc(2 ** 20 + 1, '1\n');
    assert.deepEqual((await user.upload('t', {}, CSV, large)).refusal, [413, '54000']);
    const chunked = { 'content-type': CSV, 'transfer-encoding': 'chunked' };
    assert.deepEqual((await user.send('POST', '/v1/tables/t', large, chunked)).refusal, [413, '54000']);
  });

  it('loads nothing of a file that is cut off, and lets no other session read it', async () => {
    const outgoing = user.open('POST', '/v1/tables/partial', { 'content-type': CSV });
    outgoing.write('a\n1\n');
    await until(() => staged().length === 1, 'the file is staged');
    const params = [join(shared.server.dataDirectory, 'warehouse', '_transient', staged()[0], 'upload')];
    assert.deepEqual((await user.query('SELECT * FROM read_csv($1)', { params })).refusal, [403, '42501']);
    outgoing.destroy();
    await until(() => staged().length === 0, 'the file is removed');
    assert.equal((await user.get('/v1/catalog/loader/partial')).status, 404);
  });
}
