import assert from 'node:assert/strict';
import { NO_BROADCAST, NOT_ADAPTIVE, SORT_MERGE, sortedLines, useServer } from '../support/session.js';

/** Such as `BroadcastHashJoin BuildRight`. */
const strategyIn = (plan) =>
  [/\w+Join\b|CartesianProduct/, /Build(Left|Right)/].flatMap((word) => word.exec(plan)?.[0] ?? []).join(' ');

const BROADCAST_RIGHT = 'BroadcastHashJoin BuildRight';
const [HASH_LEFT, HASH_RIGHT] = ['ShuffledHashJoin BuildLeft', 'ShuffledHashJoin BuildRight'];
const MERGE = 'SortMergeJoin';
const IGNORED = null;

describe('join strategies', () => {
  const db = useServer();
  const notices = [];
  before(() => db.client.on('notice', ({ message }) => notices.push(message)));
  const sqlFor = (type, hint = '', on = 'a.id = b.id') =>
    `SELECT ${hint && `/*+ ${hint} */`} * FROM range(300) a ${type} JOIN range(290, 320) b ON ${on}`;

  const HINTS = [
    'BROADCAST(a)',
    'BROADCAST(b)',
    'MERGE(b)',
    'SHUFFLE_HASH(a)',
    'SHUFFLE_HASH(b)',
    'SHUFFLE_REPLICATE_NL(a)',
  ];
  const ONE_SIDED = [IGNORED, BROADCAST_RIGHT, MERGE, HASH_LEFT, HASH_RIGHT, IGNORED];
  // A right join runs as a left join with its sides swapped.
  for (const [type, byDefault, shuffled, byHint] of [
    [
      'INNER',
      BROADCAST_RIGHT,
      HASH_RIGHT,
      [/Broadcast/, /Broadcast/, MERGE, /Shuffled/, /Shuffled/, 'CartesianProduct'],
    ],
    ['LEFT', BROADCAST_RIGHT, HASH_RIGHT, ONE_SIDED],
    ['RIGHT', BROADCAST_RIGHT, HASH_LEFT, [BROADCAST_RIGHT, IGNORED, MERGE, HASH_RIGHT, HASH_LEFT, IGNORED]],
    ['FULL', HASH_RIGHT, HASH_RIGHT, [IGNORED, IGNORED, MERGE, HASH_LEFT, HASH_RIGHT, IGNORED]],
    ['LEFT SEMI', BROADCAST_RIGHT, HASH_RIGHT, ONE_SIDED],
    ['LEFT ANTI', BROADCAST_RIGHT, HASH_RIGHT, ONE_SIDED],
  ]) {
    it(`${type} JOIN follows the settings`, async () => {
      assert.equal(strategyIn(await db.analyze(sqlFor(type))), byDefault);
      assert.equal(strategyIn(await db.analyze(sqlFor(type), NO_BROADCAST)), shuffled);
      assert.equal(strategyIn(await db.analyze(sqlFor(type), SORT_MERGE)), MERGE);
    });

    it(`${type} JOIN follows a hint, or says why not`, async () => {
      const rows = sortedLines(await db.rows(sqlFor(type)));
      for (const [i, hint] of HINTS.entries()) {
        notices.length = 0;
        const strategy = strategyIn(await db.analyze(sqlFor(type, hint), NO_BROADCAST));
        assert.match(strategy, new RegExp(byHint[i] ?? shuffled), hint);
        assert.match(notices.join(), byHint[i] === IGNORED ? /^hint \w+ is ignored: it cannot serve/ : /^$/, hint);
        assert.deepEqual(sortedLines(await db.rows(sqlFor(type, hint))), rows, hint);
      }
    });
  }

  it('broadcasts the side that a hint names, whatever its size', async () => {
    const plan = await db.analyze(sqlFor('INNER', 'BROADCAST(a)'), NO_BROADCAST);
    assert.match(plan, /BroadcastExchange \(rows: 300\b/);
  });

  it('uses a nested loop or a product where there is no equality', async () => {
    const planOf = (type, settings) => db.analyze(sqlFor(type, '', 'a.id > b.id'), settings);
    assert.match(await planOf('INNER'), /BroadcastNestedLoopJoin Inner/);
    assert.match(await planOf('INNER', NO_BROADCAST), /CartesianProduct/);
    for (const type of ['LEFT', 'RIGHT', 'FULL', 'LEFT SEMI', 'LEFT ANTI'])
      assert.match(await planOf(type, NO_BROADCAST), /BroadcastNestedLoopJoin/);
  });

  it('names a hint that loses to another, lacks an equality, or meets no join', async () => {
    for (const [sql, notice] of [
      [sqlFor('INNER', 'MERGE(a), BROADCAST(b)'), /MERGE is ignored: BROADCAST takes priority/],
      [sqlFor('INNER', 'MERGE(a)', 'a.id < b.id'), /MERGE is ignored: .* no equality/],
      ['SELECT /*+ BROADCAST(a) */ count(*) FROM range(5) a', /BROADCAST is ignored: .* join/],
    ]) {
      notices.length = 0;
      await db.rows(sql);
      assert.match(notices.join(), notice);
    }
  });

  for (const [strategy, hint, settings] of [
    ['BroadcastHashJoin', 'BROADCAST(b)', {}],
    ['SortMergeJoin', 'MERGE(b)', {}],
    ['ShuffledHashJoin', 'SHUFFLE_HASH(b)', {}],
    ['SortMergeJoin', '', { ...SORT_MERGE, ...NOT_ADAPTIVE }],
  ]) {
    it(`sums two large ranges by ${strategy} ${hint && 'on a hint'}`, async () => {
      const sql = `SELECT ${hint && `/*+ ${hint} */`} sum(a.id)
        FROM (SELECT id * 5 AS id FROM range(2, 10000000, 2)) a JOIN range(2, 10000000, 4) b ON a.id = b.id`;
      assert.equal(await db.value(sql, settings), '2500000000000');
      assert.match(await db.analyze(sql, settings), new RegExp(strategy));
    });
  }

  it('orders joins by cost unless told not to', async () => {
    const sql = `SELECT count(*) FROM range(100000) a JOIN range(100000) b ON a.id = b.id JOIN range(5) c ON b.id = c.id`;
    const asWritten = { 'spark.sql.cbo.joinReorder.enabled': false };
    await db.assertSwitches(sql, /Join.*\(rows: 100000\b/, asWritten, { 'spark.sql.cbo.joinReorder.enabled': true });
  });

  it('changes its choice once ANALYZE TABLE has counted distinct values', async () => {
    await db.rows(`CREATE TABLE tags AS SELECT id % 5000 * 1000 AS tag FROM range(0, 40000, 1, 8)`);
    const sql = 'SELECT count(*) FROM range(1000000) r JOIN (SELECT DISTINCT tag FROM tags) t ON r.id = t.tag';
    const settings = { 'spark.sql.autoBroadcastJoinThreshold': '100KB' };
    assert.match(await db.explain(sql, settings), /ShuffledHashJoin/);
    await db.rows('ANALYZE TABLE tags COMPUTE STATISTICS');
    assert.match(await db.explain(sql, settings), /BroadcastHashJoin/);
  });

  it('spills at the forced threshold', () =>
    db.assertSwitches(
      'SELECT count(*), sum(a.id) FROM range(50000) a JOIN range(50000) b USING (id)',
      /spilled/,
      { ...SORT_MERGE, 'spark.shuffle.spill.numElementsForceSpillThreshold': 5000 },
      { 'spark.shuffle.spill.numElementsForceSpillThreshold': 1e9 },
    ));
});
