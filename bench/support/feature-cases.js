// A workload for each mechanism. `on` and `off` are the settings of the two runs, on top of `settings`.
const NO_BROADCAST = { 'spark.sql.autoBroadcastJoinThreshold': -1 };
const without = (name) => ({ [`spark.sql.${name}`]: false });

/** Values in no order, so that only the mechanism under test can skip any. */
const scattered = (modulus) => `(id * 7919 + id / 1000) % ${modulus}`;

export function featureCases(rows) {
  const orders = `SELECT CAST(id % 100 AS INT) AS uid, ${scattered(100000)} AS price, ${scattered(999983)} AS item
    FROM range(${2 * rows})`;
  const keyed = `SELECT id * 7919 % ${rows} * 1000 AS k, ${scattered(1000)} AS a, ${scattered(1001)} AS b FROM range(${rows})`;
  const bucketed = (name) => `CREATE TABLE ${name} USING parquet CLUSTERED BY (k) INTO 16 BUCKETS AS ${keyed}`;
  const tables = {
    orders: `CREATE TABLE orders USING parquet PARTITIONED BY (uid) AS ${orders}`,
    flat_orders: `CREATE TABLE flat_orders AS ${orders}`,
    users: 'CREATE TABLE users AS SELECT CAST(id AS INT) AS uid, id * 37 % 100 AS team FROM range(100)',
    items: `CREATE TABLE items AS SELECT id AS item, 'item ' || id AS name FROM range(1000000)`,
    visits: `CREATE TABLE visits AS
      SELECT CASE WHEN id % 10 = 0 THEN id ELSE 7 END AS k, ${scattered(1000)} AS a FROM range(${rows / 2})`,
    rules: `CREATE TABLE rules AS
      SELECT CASE WHEN id < 40 THEN 7 ELSE id END AS k, id % 1000 AS b FROM range(${rows / 50})`,
    lefts: bucketed('lefts'),
    rights: bucketed('rights'),
    logs: `CREATE TABLE logs AS SELECT
      'GET /shop/items/' || ${scattered(999983)} || '?from=search&page=' || id % 37 AS request, ${scattered(999983)} AS bytes FROM range(${rows / 4})`,
  };
  const using = (...names) => Object.fromEntries(names.map((name) => [name, tables[name]]));
  const selection = (table) => `SELECT count(*), sum(price), max(item) FROM ${table} WHERE uid = 42`;

  return [
    {
      name: 'static pruning',
      about: '1 of 100 partitions, against the same rows unpartitioned',
      tables: using('orders', 'flat_orders'),
      sql: selection('orders'),
      sqlWithout: selection('flat_orders'),
      sign: /partitions read: 1 of 100/,
    },
    {
      name: 'dynamic pruning',
      about: 'a join that leaves 1 of 100 partitions',
      tables: using('orders', 'users'),
      sql: 'SELECT count(*), sum(price), max(item) FROM orders JOIN users USING (uid) WHERE team = 42',
      settings: without('optimizer.runtime.bloomFilter.enabled'),
      off: without('optimizer.dynamicPartitionPruning.enabled'),
      sign: /partitions read: 1 of 100/,
    },
    {
      name: 'coalescing',
      about: "a small aggregate over Spark's default of 200 partitions",
      tables: using('items'),
      sql: 'SELECT item % 1000, count(*) FROM items GROUP BY 1',
      settings: { 'spark.sql.shuffle.partitions': 200 },
      off: without('adaptive.coalescePartitions.enabled'),
      sign: /coalesced/,
    },
    {
      name: 'broadcast switch',
      about: 'a filter that leaves far less than is estimated',
      tables: using('flat_orders', 'items'),
      sql: `SELECT count(name), sum(price) FROM flat_orders
        LEFT JOIN (SELECT * FROM items WHERE name NOT LIKE 'item ____%') i USING (item)`,
      settings: { 'spark.sql.autoBroadcastJoinThreshold': '1MB' },
      off: { 'spark.sql.adaptive.autoBroadcastJoinThreshold': -1 },
      sign: /BroadcastHashJoin/,
    },
    {
      name: 'skew splitting',
      about: 'one key with 90% of the rows, each with 40 matches',
      tables: using('visits', 'rules'),
      sql: 'SELECT count(*), sum(a * b) FROM visits JOIN rules USING (k)',
      settings: { ...NO_BROADCAST, 'spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes': '1MB' },
      off: without('adaptive.skewJoin.enabled'),
      sign: /skew split/,
    },
    {
      name: 'bucketing',
      about: 'two tables in 16 buckets of their join key',
      tables: using('lefts', 'rights'),
      sql: 'SELECT count(*), sum(l.a * r.b), sum(l.b * r.a) FROM lefts l JOIN rights r USING (k)',
      settings: NO_BROADCAST,
      off: without('sources.bucketing.enabled'),
      sign: /^(?![^]*hashpartitioning)/,
    },
    {
      name: 'caching',
      about: 'a scan of compressed text',
      tables: using('logs'),
      sql: "SELECT count(*), sum(bytes) FROM logs WHERE request LIKE 'GET /shop/items/7%'",
      prepare: 'CACHE TABLE logs',
      restore: 'UNCACHE TABLE logs',
      sign: /from cache: [1-9]/,
    },
  ];
}
