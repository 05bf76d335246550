import assert from 'node:assert/strict';
import { sharedPostgres } from '../catalog/oracle.js';
import { compare } from './compare.js';
import { fuzz } from './fuzz.js';

describe('seeded queries over all types', () => {
  it('agree with PGlite on rows, columns and SQLSTATE', async function () {
    this.timeout(120_000);
    const queries = 140;
    const differences = [];
    const { outcomes } = await fuzz({
      pglite: sharedPostgres(),
      seed: 1,
      queries,
      report: (difference) => differences.push(difference),
    });
    assert.deepEqual(differences, []);
    assert.ok(outcomes['same rows'] > queries / 2, 'most queries should give rows');
  });
});

describe('the comparison of answers', () => {
  const column = { name: 'c0', oid: 1700, modifier: -1 };
  const rows = (...cells) => ({ columns: [column], rows: cells.map((cell) => [cell]) });
  const failure = (code) => ({ code, message: 'failed' });
  const judge = (ours, theirs, traits) =>
    compare({ sql: '', outputs: [{ sql: '' }], parts: [], ...traits }, { answer: ours }, { answer: theirs });
  const quotient = { outputs: [{ sql: '', inexact: 'quotient' }] };

  it('finds each kind of difference', async () => {
    const cases = [
      [rows('1'), rows('2')],
      [rows('1'), rows(null)],
      [rows('1', '1', '2'), rows('1', '2', '2')],
      [rows('1'), rows()],
      [rows('1', '2'), rows('2', '1'), { isOrdered: true }],
      [rows('1.50'), rows('1.5')],
      [rows('10'), rows('1'), { mixesScales: true }],
      [rows('0.3333333333333335'), rows('0.33333333333333333333'), quotient],
      [rows('0.33'), rows('0.33333333333333333333'), quotient],
      [rows(), { columns: [{ ...column, name: 'c1' }], rows: [] }],
      [rows(), { columns: [{ ...column, oid: 20 }], rows: [] }],
      [failure('22003'), failure('22012')],
      [failure('22012'), rows('1')],
      [rows('1'), failure('22012')],
    ];
    for (const pair of cases) assert.ok((await judge(...pair)).difference, JSON.stringify(pair));
  });

  it('names the rule that excuses a listed difference', async () => {
    assert.deepEqual(await judge(rows('1', '2'), rows('2', '1')), { excuses: [] });
    assert.deepEqual(await judge(rows('1.50'), rows('1.5'), { mixesScales: true }), {
      excuses: ['trailing zeros follow the type'],
    });
    assert.deepEqual(await judge(rows('0.3333333333333333'), rows('0.33333333333333333333'), quotient), {
      excuses: ['division, roots and powers keep fixed decimals'],
    });
  });
});
