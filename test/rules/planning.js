// Binds and optimises SQL over tables held in memory.
import assert from 'node:assert/strict';
import { DEFAULT_SETTINGS } from '../../dist/catalog/settings/settings.js';
import { compareValues } from '../../dist/catalog/types/value.js';
import { bindStatement } from '../../dist/planner/binder/bind.js';
import { fingerprint } from '../../dist/planner/logical/expr.js';
import { formatExpr } from '../../dist/planner/logical/format-expr.js';
import { childrenOf, exprsOf } from '../../dist/planner/logical/tree.js';
import { parseSql } from '../../dist/planner/parser/parse.js';
import { optimize } from '../../dist/planner/rules/optimize.js';
import { environment, interpret } from './interpreter.js';

process.env.BULTI_CHECK_PLANS = '1';

function summarize(values) {
  const present = values.filter((value) => value !== null).sort(compareValues);
  return {
    min: present[0],
    max: present.at(-1),
    nulls: values.length - present.length,
    distinct: new Set(present).size,
  };
}

/** `types` maps each column's name to its type. The statistics are those of the rows, unless others are given. */
export function table(name, types, rows, statistics) {
  const columns = Object.entries(types).map(([name, type]) => ({ name, type }));
  statistics ??= { rows: rows.length, columns: columns.map((_, i) => summarize(rows.map((row) => row[i]))) };
  return { name, columns, layout: { partitionBy: [] }, files: [], statistics, rows };
}

export async function bind(sql, tables) {
  const catalog = {
    checkRead() {},
    findRelation({ name }) {
      const table = tables.find((candidate) => candidate.name === name);
      return table && { kind: 'table', schema: 'public', name, table };
    },
    relationNames: () => [],
  };
  const [parsed] = await parseSql(sql);
  return bindStatement(parsed, { catalog, environment, notify() {} }).plan;
}

export const optimized = (plan, settings) =>
  optimize(plan, { settings: { ...DEFAULT_SETTINGS, ...settings }, environment });

export const asBag = (rows) => rows.map(fingerprint).sort();

/** Optimises a query, having checked that this keeps its rows. */
export async function planOf(sql, tables, settings) {
  const bound = await bind(sql, tables);
  const plan = optimized(bound, settings);
  assert.deepEqual(asBag(interpret(plan)), asBag(interpret(bound)));
  return plan;
}

/** A plan on one line, without its projections: `inner[a = b](t, filter[b > 1](u))`. */
export function outline(plan) {
  if (plan.kind === 'project') return outline(plan.input);
  if (plan.kind === 'scan') return plan.table.name;
  const name = plan.kind === 'join' ? `${plan.type}${plan.nullAware ? '?' : ''}` : plan.kind;
  const test = plan.kind === 'join' || plan.kind === 'filter' ? `[${formatExpr(exprsOf(plan)[0])}]` : '';
  const inputs = childrenOf(plan).map(outline);
  return `${name}${test}${inputs.length > 0 ? `(${inputs.join(', ')})` : ''}`;
}
