import assert from 'node:assert/strict';
import { INT4 } from '../../dist/catalog/types/type.js';
import { nodesOf } from '../../dist/planner/logical/tree.js';
import { estimate, rowBytes } from '../../dist/planner/rules/estimate.js';
import { bind, optimized, outline, planOf, table } from './planning.js';

/** A table known only by its statistics. Each column holds the numbers from 1 to its given end. */
function sized(name, rows, ends) {
  const types = Object.fromEntries(Object.keys(ends).map((column) => [column, INT4]));
  return table(name, types, [], { rows, columns: Object.values(ends).map((max) => ({ min: 1, max, nulls: 0 })) });
}

const TABLES = [
  sized('sales', 1e7, { item: 1e5, shop: 100, day: 1000 }),
  sized('stock', 1e6, { stock_item: 1e5, stock_shop: 100 }),
  sized('items', 1e5, { item_id: 1e5, brand: 1000 }),
  sized('shops', 100, { shop_id: 100, city: 10 }),
];

const plan = async (sql, settings) => optimized(await bind(sql, TABLES), settings);
const rowsOf = async (sql) => Math.round(estimate(await plan(sql)).rows);
const order = async (sql, settings) => outline(await plan(sql, settings)).replace(/\[.*?\]/g, '');

describe('estimates', () => {
  it('take two ends of a range as one test', async () => {
    assert.equal(await rowsOf('SELECT * FROM sales WHERE day > 500 AND day <= 510'), 1e5);
  });

  it("keep the filtered share of a dimension's facts", async () => {
    assert.equal(await rowsOf('SELECT * FROM sales JOIN shops ON shop = shop_id WHERE city = 3'), 1e6);
  });

  it('count a range once when it is carried to the other side', async () => {
    assert.equal(await rowsOf('SELECT * FROM sales JOIN shops ON shop = shop_id WHERE shop <= 10'), 1e6);
  });

  it('hold a key of two columns to the smaller table', async () => {
    assert.equal(await rowsOf('SELECT * FROM sales JOIN stock ON item = stock_item AND shop = stock_shop'), 1e7);
  });

  it('count groups and bytes', async () => {
    assert.equal(await rowsOf('SELECT shop, day FROM sales GROUP BY shop, day'), 1e5);
    assert.equal(rowBytes(await plan("SELECT shop, 'abc'::text FROM sales")), 4 + 8 + 3);
  });
});

describe('join order', () => {
  const star = 'SELECT * FROM shops, items, sales WHERE shop = shop_id AND item = item_id AND brand = 7';

  it('joins the most selective table first, and needs no cross product', async () => {
    assert.equal(await order(star), 'inner(inner(sales, filter(items)), shops)');
  });

  it('is as written when reordering is off', async () => {
    assert.equal(
      await order(star, { 'spark.sql.cbo.joinReorder.enabled': false }),
      'inner(inner(shops, filter(items)), sales)',
    );
  });

  it('joins tables that are only implied to be equal', async () => {
    const sql = 'SELECT * FROM stock, sales, items WHERE stock_item = item AND item = item_id AND brand = 7';
    assert.equal(await order(sql), 'inner(sales, inner(stock, filter(items)))');
  });

  it('keeps a hint directly on its relation', async () => {
    assert.equal(
      await order(star.replace('*', '/*+ MERGE(items) */ day')),
      'inner(inner(sales, hint(filter(items))), shops)',
    );
  });

  it('tests a small semi join early and a large one last', async () => {
    const tested = (test) => order(`SELECT * FROM sales JOIN items ON item = item_id WHERE brand IN (${test})`);
    assert.equal(await tested('SELECT shop_id FROM shops'), 'inner(sales, semi(items, shops))');
    assert.equal(await tested('SELECT stock_item FROM stock'), 'semi(inner(sales, items), stock)');
  });

  it('joins wide columns late, but only if they are read', async () => {
    const columns = Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`c${i}`, 9]));
    const tables = [
      sized('lines', 2e6, { line_order: 1.5e6 }),
      sized('orders', 1.5e6, { order_id: 1.5e6, buyer: 1.5e5, month: 25 }),
      sized('buyers', 1.5e5, { buyer_id: 1.5e5, ...columns }),
    ];
    const orderFor = async (list) => {
      const sql = `SELECT ${list} FROM lines, orders, buyers WHERE line_order = order_id AND buyer = buyer_id AND month = 3`;
      return outline(optimized(await bind(sql, tables))).replace(/\[.*?\]/g, '');
    };
    assert.equal(await orderFor('*'), 'inner(buyers, inner(lines, filter(orders)))');
    assert.equal(await orderFor('c1'), 'inner(lines, inner(buyers, filter(orders)))');
  });

  it('runs a left join after the inner joins that add no rows and do not read it', async () => {
    const after = (join) => order(`SELECT * FROM sales LEFT JOIN items ON item = item_id JOIN ${join}`);
    assert.equal(await after('shops ON shop = shop_id AND city = 3'), 'left(inner(sales, filter(shops)), items)');
    assert.equal(await after('shops ON coalesce(brand, shop) = shop_id'), 'inner(left(sales, items), shops)');
    assert.equal(await after('stock ON shop = stock_shop'), 'inner(left(sales, items), stock)');
  });

  it('orders 64 tables with no cross product, and keeps their rows', async () => {
    const names = Array.from({ length: 64 }, (_, i) => `t${i}`);
    const rowsFor = (i) => Array.from({ length: 3 + (i % 3) }, (_, a) => [a, (a + 1) % 3]);
    const tables = names.map((name, i) => table(name, { a: INT4, b: INT4 }, rowsFor(i)));
    const joins = names.slice(1).map((name, i) => `JOIN ${name} ON ${names[i >> 1]}.b = ${name}.a`);
    const joined = nodesOf(await planOf(`SELECT * FROM t0 ${joins.join(' ')}`, tables)).filter(
      ({ kind }) => kind === 'join',
    );
    assert.equal(joined.filter(({ condition }) => condition.op === '=').length, 63);
  });
});
