import assert from 'node:assert/strict';
import { once } from 'node:events';
import { tableFromIPC } from 'apache-arrow';
import fc from 'fast-check';
import { ARROW, NDJSON } from '../support/rest.js';
import { FAILS_LATE, until } from '../support/waiting.js';

const linesOf = ({ text }) => text.trimEnd().split('\n');

function parseCsv(text) {
  const rows = [[]];
  let read = 0;
  for (const [whole, quoted, bare, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^",\n]*))([,\n])/gy)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? (bare || null));
    if (end === '\n') rows.push([]);
    read += whole.length;
  }
  assert.equal(read, text.length, 'the CSV is malformed');
  return rows.slice(0, -1);
}

export function formatCases(shared) {
  it('gives the values that the PostgreSQL port gives, in each format', async () => {
    const sql = `SELECT id::int AS n, id * 4503599627370497 AS big, (id * 1.25)::numeric(8,2) AS price, id / 4::float8 AS share,
      id % 2 = 0 AS even, nullif(repeat('불,"', id::int % 3), '불,"') AS words, DATE '2024-02-28' + id::int AS day
      FROM range(2000) ORDER BY id`;
    const connection = await shared.server.connect();
    const expected = await connection.rows(sql).finally(connection.end);
    const [json, ndjson, csv, arrow] = await Promise.all(
      ['application/json', NDJSON, 'text/csv', ARROW].map((type) => shared.owner.query(sql, {}, type)),
    );
    assert.deepEqual(parseCsv(csv.text), [json.json.columns.map(({ name }) => name), ...expected]);
    const [head, ...lines] = linesOf(ndjson).map((line) => JSON.parse(line));
    assert.deepEqual({ ...head, ...lines.pop(), rows: lines }, json.json);

    const asText = ([n, big, price, share, even, words, day]) =>
      [n, big, price.toFixed(2), share, even ? 't' : 'f'].map(String).concat([words, day]);
    assert.deepEqual(json.json.rows.map(asText), expected);
    const fromArrow = tableFromIPC(arrow.bytes)
      .toArray()
      .map(({ n, big, price, share, even, words, day }) =>
        asText([n, big, Number(String(price)) / 100, share, even, words, new Date(day).toISOString().slice(0, 10)]),
      );
    assert.deepEqual(fromArrow, expected);
  });

  it('keeps any text whole, as a value and as a name', async () => {
    const unit = fc.constantFrom(...'",\\.\n\r\t\x01\x7f aé불😀');
    const texts = [...fc.sample(fc.string({ unit, maxLength: 4 }), { numRuns: 500, seed: 7 }), '\\.', null];
    const sql = 'SELECT t AS "a,""b", 1 AS n FROM unnest($1::text[]) WITH ORDINALITY u(t, n) ORDER BY u.n';
    const { json } = await shared.owner.query(sql, { params: [texts] });
    assert.deepEqual(
      json.rows,
      texts.map((text) => [text, 1]),
    );
    const { text } = await shared.owner.query(sql, { params: [texts] }, 'text/csv');
    assert.deepEqual(
      parseCsv(text),
      ['a,"b', ...texts].map((each, i) => [each, i ? '1' : 'n']),
    );
  });

  it('keeps every digit of a small number in params', async () => {
    const params = [0.1 + 0.2, 1e-20, -1.2345678901234567e-30, 5e-324];
    assert.deepEqual((await shared.owner.rows('SELECT $1, $2, $3, $4', { params }))[0].map(Number), params);
  });

  it('chooses by the weights in Accept, before it runs anything', async () => {
    const CHOICES = {
      '*/*': 'application/json',
      'text/html, */*;q=0.8': 'application/json',
      'TEXT/*': 'text/csv',
      '*/*, text/csv': 'text/csv',
      'application/json;q=0, application/*': NDJSON,
      [`application/json; q=0.5, ${ARROW};note="a,b;q=0";q=0.9`]: ARROW,
    };
    for (const [accept, type] of Object.entries(CHOICES)) {
      assert.equal((await shared.owner.query('SELECT 1', {}, accept)).type, type, accept);
    }
    for (const accept of ['text/html', 'text/csv;q=0']) {
      assert.deepEqual((await shared.owner.query('CREATE TABLE never (n int)', {}, accept)).refusal, [406, '0A000']);
    }
    assert.equal((await shared.owner.get('/v1/catalog/public/never')).status, 404);
    assert.deepEqual((await shared.owner.query('SELECT nope', {}, ARROW)).refusal, [400, '42703']);
  });

  function assertBroken({ status, complete, type, text, bytes }, code) {
    assert.deepEqual([status, complete], [200, false], type);
    const last = linesOf({ text }).at(-1);
    if (type === 'text/csv') assert.ok(last.startsWith(`"ERROR ${code}`));
    else assert.equal(JSON.parse(last).error.code, code);
    if (type === 'text/csv') assert.throws(() => parseCsv(text));
    if (type === 'application/json') assert.throws(() => JSON.parse(text));
    if (type === ARROW) assert.throws(() => tableFromIPC(bytes), /Expected to read/);
  }

  for (const type of ['application/json', NDJSON, 'text/csv', ARROW]) {
    it(`leaves ${type} broken when the query or its commit fails late`, async () => {
      assertBroken(await shared.owner.query(FAILS_LATE, {}, type), '22012');

      // The cursor is run, and fails, only as the transaction commits.
      const sql = `DECLARE late CURSOR WITH HOLD FOR SELECT 1 / id FROM range(1); SELECT repeat('x', 100) FROM range(2000)`;
      assertBroken(await shared.owner.query(sql, {}, type), '22012');
    });
  }

  it('makes no more rows than a client takes, and frees its session when it is cancelled', async () => {
    const { owner } = shared;
    const session = await owner.session();
    const outgoing = owner.open('POST', '/v1/query', { 'content-type': 'application/json', accept: ARROW });
    await once(outgoing.end(JSON.stringify({ sql: 'SELECT id FROM range(100000000000)', session })), 'response');
    const { processId } = (await owner.get(`/v1/sessions/${session}`)).json;
    const rowsSent = async () =>
      (await owner.rows('SELECT row_count FROM system.queries WHERE session_id = $1', { params: [processId] }))[0][0];
    let last;
    await until(async () => last === (last = await rowsSent()), 'the rows stop', { interval: 100 });
    assert.ok(last > 0 && last < 10_000_000, `${last} rows were sent`);
    await owner.rows('SELECT pg_cancel_backend($1)', { params: [processId] });
    assert.deepEqual(await owner.rows('SELECT 1', { session }), [[1]]);
    outgoing.destroy();
    await owner.send('DELETE', `/v1/sessions/${session}`);
  });
}
