import type { FuncCall, Node, WindowDef } from 'libpg-query';
import { aggregatesNamed, scalarsNamed } from '../../../catalog/functions/registry.js';
import { INT8 } from '../../../catalog/types/type.js';
import { type Expr, newColumn, ref } from '../../logical/expr.js';
import type { Clause, Scope } from '../scope.js';
import { listOf } from '../syntax.js';
import { bindSortKeys } from './aggregates.js';
import { chooseOverload } from './calls.js';
import { orText } from './coerce.js';
import { bindExpr } from './expression.js';

export const WINDOW_FUNCTIONS = new Set(
  'row_number rank dense_rank percent_rank cume_dist ntile lag lead first_value last_value nth_value'.split(' '),
);

const AFTER_WINDOWS: readonly Clause[] = ['SELECT', 'ORDER BY', 'DISTINCT ON'];
/** The bit of `frameOptions` that says a frame was written. */
const FRAME_IS_WRITTEN = 1;

/** Fills in what a definition takes from the named window that it builds on. */
function inherit(window: WindowDef, baseName: string | undefined, { binding, level }: Scope): WindowDef {
  if ((window.frameOptions ?? 0) & FRAME_IS_WRITTEN) throw binding.refusal('a window frame', window.location);
  if (baseName === undefined) return window;
  const base = level.namedWindows.get(baseName);
  if (!base) throw binding.error('42704', `window "${baseName}" does not exist`, window.location);
  const overridden = window.partitionClause ? 'PARTITION BY' : window.orderClause && base.orderClause && 'ORDER BY';
  if (overridden) {
    throw binding.error('42P20', `cannot override ${overridden} clause of window "${baseName}"`, window.location);
  }
  return { partitionClause: base.partitionClause, orderClause: window.orderClause ?? base.orderClause };
}

export function declareWindows(nodes: readonly Node[] | undefined, scope: Scope): void {
  for (const window of listOf(nodes, 'WindowDef')) {
    const name = window.name as string;
    if (scope.level.namedWindows.has(name)) {
      throw scope.binding.error('42P20', `window "${name}" is already defined`, window.location);
    }
    scope.level.namedWindows.set(name, inherit(window, window.refname, scope));
  }
}

export function bindWindowCall(call: FuncCall, name: string, scope: Scope): Expr {
  const { binding, level, clause } = scope;
  const { over = {}, location } = call;
  if (scalarsNamed(name).length > 0) {
    const message = `OVER specified, but ${name} is not a window function nor an aggregate function`;
    throw binding.error('42809', message, location);
  }
  if (name !== 'row_number' && (WINDOW_FUNCTIONS.has(name) || aggregatesNamed(name).length > 0)) {
    throw binding.refusal(`${name} as a window function`, location, 'The only window function is row_number.');
  }
  if (name !== 'row_number' || call.args) {
    const args = (call.args ?? []).map((arg) => bindExpr(arg, scope));
    chooseOverload(binding, [], args, call);
  }
  binding.refuseAny({ 'FILTER on row_number': call.agg_filter }, location);
  if (!AFTER_WINDOWS.includes(clause)) {
    throw binding.error('42P20', `window functions are not allowed in ${clause}`, location);
  }

  const { partitionClause = [], orderClause } = inherit(over, over.name ?? over.refname, scope);
  const inner: Scope = { ...scope, clause: 'window definitions' };
  const column = newColumn(name, INT8);
  level.windows.push({
    kind: 'rowNumber',
    column,
    partitionBy: partitionClause.map((node) => orText(binding, bindExpr(node, inner))),
    orderBy: bindSortKeys(orderClause, inner),
  });
  return ref(column);
}
