import assert from 'node:assert/strict';
import fc from 'fast-check';
import { SqlError } from '../../dist/catalog/errors.js';
import { tokenize } from '../../dist/planner/parser/lexer.js';
import { parseSql } from '../../dist/planner/parser/parse.js';
import { decodeMessage } from '../../dist/server/postgres/frontend.js';
import { decodeGreeting } from '../../dist/server/postgres/startup.js';
import { bind, describeMessage, execute, int32, parse, query, startup } from '../support/wire.js';

const RUNS = { seed: Number(process.env.FUZZ_SEED ?? 7), numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };

function onlySqlErrors(error) {
  assert.ok(error instanceof SqlError && error.code !== 'XX000', error.stack);
}

/** With a few stretches overwritten, put in or taken out. */
const damaged = (original) =>
  fc
    .array(fc.tuple(fc.nat(), fc.nat(4), fc.uint8Array({ maxLength: 4 })), { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce((bytes, [place, removed, added]) => {
        const at = place % (bytes.length + 1);
        return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
      }, original),
    );

const decodesOrRefuses = (decode) => (input) => {
  try {
    assert.equal(typeof decode(input).kind, 'string');
  } catch (error) {
    onlySqlErrors(error);
  }
};

describe('seeded noise', () => {
  it('is decoded or refused as a message', () => {
    const messages = [
      query('SELECT 1'),
      parse('SELECT $1', { name: 's', oids: [23, 0] }),
      bind({ portal: 'p', formats: [1, 0], values: [int32(1), null], results: [1] }),
      describeMessage('S', 's'),
      execute('p', 3),
    ];
    const frames = messages.map((message) =>
      fc.record({ type: fc.constant(String.fromCharCode(message[0])), body: damaged(message.subarray(5)) }),
    );
    fc.assert(fc.property(fc.oneof(...frames), decodesOrRefuses(decodeMessage)), RUNS);
    fc.assert(fc.property(damaged(startup({ '_pq_.x': 'y' }).subarray(4)), decodesOrRefuses(decodeGreeting)), RUNS);
  });

  const PIECES = [
    ...`' " \` $$ $a$ $1 E' U&' \\ -- /* /*+ */ ; , . ( ) [ ] :: : -> => <=> + - * 1 1.5e 0x 1L é 😀 \n \0 \ud800`.split(
      ' ',
    ),
    ...'SELECT FROM a AS CASE END LATERAL VIEW ANTI JOIN CREATE TABLE USING OPTIONS SHOW CACHE EXPLAIN INTERVAL'.split(
      ' ',
    ),
    ' ',
  ];
  const sql = fc
    .tuple(
      fc.constantFrom('', 'SELECT '),
      fc.array(fc.constantFrom(...PIECES), { maxLength: 14 }),
      fc.constantFrom('', ' '),
    )
    .map(([start, pieces, gap]) => start + pieces.join(gap));

  it('is cut into tokens that lie in order within the text', () =>
    fc.assert(
      fc.property(sql, (text) => {
        let last = 0;
        for (const { kind, text: token, start, end } of tokenize(text)) {
          assert.ok(last <= start && start < end && end <= text.length);
          if (kind !== 'word') assert.equal(token, text.slice(start, end));
          last = end;
        }
      }),
      RUNS,
    ));

  it('is parsed or refused as SQL', () =>
    fc.assert(
      fc.asyncProperty(sql, async (text) => void (await parseSql(text).catch(onlySqlErrors))),
      RUNS,
    ));

  it('is cut into tokens however long a quotation or comment is', () => {
    for (const unit of ["''", "E'\\", '/*', '$a', '"', '+-', '--\n']) {
      const text = unit.repeat(20_000);
      assert.ok(tokenize(text).every(({ end }) => end <= text.length));
    }
  });
});
