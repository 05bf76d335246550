import assert from 'node:assert/strict';
import { DATE, INT4, INT8, numeric } from '../../dist/catalog/types/type.js';
import { outline, planOf, table } from './planning.js';

// The first column of t, u and v is never NULL. Zeros are there to be divided by, and u has two rows for x = 2.
// prettier-ignore
export const TABLES = [
  table('t', { a: INT4, b: INT4 }, [[0, 1], [1, null], [2, 2], [2, 0]]),
  table('u', { x: INT4, y: INT4 }, [[1, 1], [2, null], [2, 3], [7, 0]]),
  table('v', { p: INT4, q: INT4 }, [[1, null], [2, 2]]),
  table('typed', { n: numeric(5, 2), d: DATE, s: { kind: 'varchar', length: 3 }, big: INT8 },
    [[150n, 0, 'abc', 1n], [-151n, 1, 'b', 2n], [null, null, null, null]]),
];

/** A query's plan with its joins in the order written, having checked that it keeps the query's rows. */
export const planned = (sql, settings) =>
  planOf(sql, TABLES, { 'spark.sql.cbo.joinReorder.enabled': false, ...settings });

/** Declares a test that the query keeps its rows and is given a plan with this outline. */
export function plans(title, sql, expected, settings) {
  it(title, async () => assert.equal(outline(await planned(sql, settings)), expected));
}
