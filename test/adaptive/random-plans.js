// Nests joins, aggregates, unions, limits and CTEs over tables of every layout. Each query gives columns k, v and s.

const rowsOf = (count, key) =>
  `SELECT CAST(${key} AS int) AS k, CAST(id % 23 AS bigint) AS v, 's' || (id % 5) AS s FROM range(${count}) AS r(id)`;

/** By name: Bulti's layout, and the rows. */
export const TABLES = {
  plain: ['', rowsOf(300, 'nullif(id % 150, 7)')],
  few: ['', rowsOf(6, 'id * 3')],
  nothing: ['', rowsOf(0, 'id')],
  skewed: ['', rowsOf(400, 'CASE WHEN id % 4 = 0 THEN id ELSE 3 END')],
  parted: ['PARTITIONED BY (k)', rowsOf(60, 'nullif(id % 12, 5)')],
  in_four: ['CLUSTERED BY (k) INTO 4 BUCKETS', rowsOf(200, 'nullif(id % 90, 1)')],
  in_three: ['CLUSTERED BY (k) SORTED BY (k) INTO 3 BUCKETS', rowsOf(100, 'id')],
  by_two_keys: ['CLUSTERED BY (v, k) INTO 4 BUCKETS', rowsOf(150, 'id % 70')],
};

const SETTING_CHOICES = {
  autoBroadcastJoinThreshold: [-1, -1, 300, '64MB'],
  'join.preferSortMergeJoin': [false, true],
  'shuffle.partitions': [1, 3, 4, 7],
  'exchange.reuse': [true, true, false],
  'adaptive.enabled': [true, true, true, false],
  'adaptive.autoBroadcastJoinThreshold': [0, 0, 1000],
  'adaptive.advisoryPartitionSizeInBytes': [200, '4MB'],
  'adaptive.coalescePartitions.minPartitionSize': [1, '256KB'],
  'adaptive.skewJoin.skewedPartitionThresholdInBytes': [0],
  'adaptive.skewJoin.skewedPartitionFactor': [1, 5],
  'adaptive.forceOptimizeSkewedJoin': [false, true],
};

const FILTERS = ['k < 9', 'k % 7 = 3', 'v * v = 2', 'k IS NULL', 'k IN (3, 4, 60)', "s <> 's1'", 'k = 6', 'v < 4'];
const CONDITIONS = [
  ...Array(3).fill('a.k = b.k'),
  'a.k = b.v',
  'a.k = b.k AND a.v = b.v',
  'a.k = b.k AND a.v <= b.v',
  'a.k IS NOT DISTINCT FROM b.k',
];
const JOIN_HINTS = ['BROADCAST(a)', 'BROADCAST(b)', 'MERGE(a)', 'SHUFFLE_HASH(a)', 'SHUFFLE_REPLICATE_NL(b)'];
const LAYOUT_HINTS = [
  ...['REPARTITION(3)', 'REPARTITION(k)', 'REPARTITION(4, k)', 'REPARTITION_BY_RANGE(3, k)'],
  ...['COALESCE(1)', 'COALESCE(2)', 'REBALANCE', 'REBALANCE(k)'],
];

export function planGenerator(random) {
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const hint = () => (random() < 0.25 ? `/*+ ${pick(JOIN_HINTS)} */` : '');
  const joined = (a, b) =>
    `SELECT ${hint()} ${pick(['a.k', 'b.k', 'coalesce(a.k, b.k)'])} AS k, ${pick(['a.v', 'b.v'])} AS v, a.s
     FROM ${a} a ${pick(['', '', 'LEFT', 'RIGHT', 'FULL'])} JOIN ${b} b ON ${pick(CONDITIONS)}`;
  const join = (below) => joined(below(), below());
  const shapes = [
    join,
    join,
    join,
    (below) => `SELECT * FROM ${below()} a WHERE ${pick(FILTERS)}`,
    (below) => `SELECT /*+ ${pick(LAYOUT_HINTS)} */ k, v, s FROM ${below()} a`,
    (below) => `SELECT k, count(*) AS v, min(s) AS s FROM ${below()} a GROUP BY k`,
    (below) => `SELECT k, v, max(s) AS s FROM ${below()} a GROUP BY k, v`,
    (below) => `SELECT min(k) AS k, count(DISTINCT v) AS v, max(s) AS s FROM ${below()} a`,
    (below) => `SELECT * FROM ${below()} a UNION ${pick(['ALL', 'ALL', ''])} SELECT * FROM ${below()} b`,
    (below) => `SELECT * FROM ${below()} a ORDER BY k, v DESC NULLS LAST, s LIMIT ${pick([5, 60000])} OFFSET 2`,
    (below) => `SELECT * FROM ${below()} a WHERE k ${pick(['IN', 'NOT IN'])} (SELECT k FROM ${below()} b)`,
    (below) =>
      `SELECT * FROM ${below()} a
       WHERE ${pick(['', 'NOT', 'v = 1 OR'])} EXISTS (SELECT 1 FROM ${below()} b WHERE ${pick(CONDITIONS)})`,
    (below) => `SELECT k, (SELECT count(*) FROM ${below()} b WHERE b.k = a.k) AS v, s FROM ${below()} a`,
    (below) => `WITH c AS ${pick(['', 'MATERIALIZED'])} ${below()} ${joined('c', 'c')}`,
  ];
  const query = (depth) =>
    depth === 0 || random() < 0.15
      ? `SELECT k, v, s FROM ${pick(Object.keys(TABLES))} ${random() < 0.3 ? `WHERE ${pick(FILTERS)}` : ''}`
      : pick(shapes)(() => `(${query(depth - 1)})`);
  return {
    query,
    settings: () =>
      Object.fromEntries(Object.entries(SETTING_CHOICES).map(([name, values]) => [`spark.sql.${name}`, pick(values)])),
  };
}
