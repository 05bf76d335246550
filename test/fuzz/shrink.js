// Makes a query that differs smaller, for as long as it still differs.
import { TYPES } from './types.js';

const MOST_TRIES = 40;

/** The innermost expression of a projection that differs alone, with the columns that it reads. */
async function shrinkProjection(query, differs) {
  for (const part of query.parts) {
    const inputs = [...new Set(part.sql.match(/\br\d+\.\w+/g))].map((sql) => ({ sql }));
    const outputs = [{ sql: 'id' }, part, ...inputs];
    const sql = `SELECT ${outputs.map((output) => output.sql).join(', ')} FROM ${query.table}${query.ids ? ` WHERE id IN (${query.ids})` : ''}`;
    const smaller = { ...query, sql, outputs, parts: query.parts.filter((inner) => part.sql.includes(inner.sql)) };
    if (await differs(smaller)) return smaller;
  }
  return query;
}

async function replaceExpressions(query, differs) {
  let smallest = query;
  for (const { sql, type } of query.parts.toReversed().slice(0, MOST_TRIES)) {
    if (!smallest.sql.includes(sql)) continue;
    const smaller = {
      ...smallest,
      sql: smallest.sql.replaceAll(sql, type === 'bool' ? '(1 = 1)' : `(NULL::${TYPES[type].sql})`),
    };
    if (await differs(smaller)) smallest = smaller;
  }
  return smallest;
}

export const shrink = (query, differs) =>
  (query.shape === 'projection' ? shrinkProjection : replaceExpressions)(query, differs);
