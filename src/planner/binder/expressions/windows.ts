import type { FuncCall, Node, WindowDef } from 'libpg-query';
import {
  aggregatesNamed,
  scalarsNamed,
  tableFunctionsNamed,
  windowFunctionsNamed,
} from '../../../catalog/functions/registry.js';
import { INT8 } from '../../../catalog/types/type.js';
import { type Column, type Expr, fingerprint, newColumn, ref } from '../../logical/expr.js';
import type { Window } from '../../logical/plan.js';
import { columnsNeededBy } from '../../logical/scope.js';
import { exprsOfCall, type Frame, type WindowCall, type WindowFunction } from '../../logical/window.js';
import { markerOf } from '../../parser/markers.js';
import { isPinned } from '../../rules/analysis/inline.js';
import type { Clause, Scope } from '../scope.js';
import { fieldsOf, listOf } from '../syntax.js';
import { lowerAggregate } from './aggregate-lowering.js';
import { inResultType, resolveAggregate } from './aggregates.js';
import { applyOverload } from './arguments.js';
import { chooseOverload } from './calls.js';
import { convert, orText } from './coerce.js';
import { checkComparable } from './comparisons.js';
import { bindExpr } from './expression.js';
import { bindFrame, hasFrame } from './frames.js';
import { computeOnce } from './operands.js';
import { bindSortKeys } from './sort-keys.js';

/** A window definition with its expressions bound. */
export type BoundWindow = Pick<Window, 'partitionBy' | 'orderBy'> & { readonly frame: Frame };

type Call = Omit<WindowCall, 'column' | 'frame'> & Pick<Column, 'name' | 'type'>;

const AFTER_WINDOWS: readonly Clause[] = ['SELECT', 'ORDER BY', 'DISTINCT ON'];

function namedWindow(name: string, location: number | undefined, { binding, level }: Scope): WindowDef {
  const window = level.namedWindows.get(name);
  if (!window) throw binding.error('42704', `window "${name}" does not exist`, location);
  return window;
}

/** Fills in what a definition takes from the named window that it builds on. */
function inherit(window: WindowDef, scope: Scope): WindowDef {
  const { refname, location } = window;
  if (refname === undefined) return window;
  const base = namedWindow(refname, location, scope);
  const overridden = window.partitionClause ? 'PARTITION BY' : window.orderClause && base.orderClause && 'ORDER BY';
  if (overridden) {
    throw scope.binding.error('42P20', `cannot override ${overridden} clause of window "${refname}"`, location);
  }
  if (hasFrame(base)) {
    throw scope.binding.error('42P20', `cannot copy window "${refname}" because it has a frame clause`, location);
  }
  return { ...window, partitionClause: base.partitionClause, orderClause: window.orderClause ?? base.orderClause };
}

export function declareWindows(nodes: readonly Node[] | undefined, scope: Scope): void {
  for (const window of listOf(nodes, 'WindowDef')) {
    const name = window.name as string;
    if (scope.level.namedWindows.has(name)) {
      throw scope.binding.error('42P20', `window "${name}" is already defined`, window.location);
    }
    scope.level.namedWindows.set(name, inherit(window, scope));
  }
}

/** A named window is bound once, so that a volatile key is the same for all its calls. */
export function bindWindow(window: WindowDef, around: Scope): BoundWindow {
  const { binding, level } = around;
  const known = level.boundWindows.get(window);
  if (known) return known;
  const scope: Scope = { ...around, clause: 'window definitions' };
  const asKey = (expr: Expr, need: 'equality' | 'ordering'): Expr => {
    checkComparable(binding, expr, need);
    return computeOnce(scope, expr);
  };
  const orderBy = bindSortKeys(window.orderClause, scope).map((key) => ({ ...key, expr: asKey(key.expr, 'ordering') }));
  const partitionBy = (window.partitionClause ?? []).map((node) =>
    asKey(orText(binding, bindExpr(node, scope)), 'equality'),
  );
  const bound = { partitionBy, orderBy, frame: bindFrame(window, orderBy, scope) };
  level.boundWindows.set(window, bound);
  return bound;
}

/** Equal calls share a column. */
function gather({ name, type, ...unframed }: Call, { over = {}, location }: FuncCall, scope: Scope): Expr {
  const { binding, level, clause } = scope;
  const inputs = [...unframed.args, ...(unframed.filter ? [unframed.filter] : [])].flatMap(columnsNeededBy);
  const nested = inputs.find(({ id }) => level.isWindow(id));
  if (nested) throw binding.error('42P20', 'window function calls cannot be nested', nested);
  const set = inputs.find(({ id }) => level.isGenerated(id));
  if (set) throw binding.error('0A000', 'window function calls cannot contain set-returning function calls', set);
  if (!AFTER_WINDOWS.includes(clause)) {
    throw binding.error('42P20', `window functions are not allowed in ${clause}`, location);
  }

  const definition = over.name === undefined ? inherit(over, scope) : namedWindow(over.name, over.location, scope);
  const { frame, ...keys } = bindWindow(definition, scope);
  const call = { ...unframed, frame, column: newColumn(name, type) };
  const identity = exprsOfCall(call).some(isPinned) ? `#${call.column.id}` : fingerprint([unframed, frame, keys]);
  const gathered = level.windows.get(identity) ?? { ...keys, calls: [call] };
  level.windows.set(identity, gathered);
  return binding.locate(ref(gathered.calls[0].column), location);
}

function bindWindowFunction(node: FuncCall, name: string, scope: Scope): Expr {
  const { binding } = scope;
  const nodes = node.args ?? [];
  const ignoresNulls = markerOf(nodes[0]) === 'ignore_nulls';
  const written = ignoresNulls ? [...(fieldsOf(nodes[0], 'FuncCall')?.args ?? []), ...nodes.slice(1)] : nodes;
  const given = written.map((arg) => bindExpr(arg, scope));
  const fn = chooseOverload(binding, windowFunctionsNamed(name), given, node);
  if (ignoresNulls && name === 'ntile') throw binding.refusal('IGNORE NULLS in this function', node.location);
  if (node.agg_filter) {
    throw binding.error('0A000', 'FILTER is not implemented for non-aggregate window functions', node.location);
  }
  const { args, type } = applyOverload(binding, fn, given);
  const widened = args.map((arg, i) => (fn.params[i] === 'int4' ? convert(binding, arg, INT8) : arg));
  const call = { name, type, fn: name as WindowFunction, args: widened };
  return gather(ignoresNulls ? { ...call, ignoreNulls: true } : call, node, scope);
}

/** Spark's `first` and `last` need not read the whole frame. */
function asPick({ name, type, args: [value, flag], filter }: Omit<Call, 'fn'>): Call | undefined {
  if ((name !== 'first' && name !== 'last') || filter || (flag && flag.kind !== 'literal')) return undefined;
  return { name, type, fn: `${name}_value`, args: [value], ...(flag?.value === true && { ignoreNulls: true }) };
}

function bindAggregateOver(node: FuncCall, name: string, scope: Scope): Expr {
  const call = resolveAggregate(node, name, scope);
  const value = lowerAggregate(scope.binding, call, {
    inWindow: true,
    place({ name, type, fn, args, filter }) {
      const part = { name, type, args, ...(filter && { filter }) };
      return gather(asPick(part) ?? { ...part, fn: { aggregate: fn } }, node, scope);
    },
  });
  return inResultType(value, call, node, scope.binding);
}

export function bindWindowCall(node: FuncCall, name: string, scope: Scope): Expr {
  const { binding } = scope;
  const isAggregate = aggregatesNamed(name).length > 0 && windowFunctionsNamed(name).length === 0;
  if (!isAggregate && scalarsNamed(name).length + tableFunctionsNamed(name).length > 0) {
    const message = `OVER specified, but ${name} is not a window function nor an aggregate function`;
    throw binding.error('42809', message, node.location);
  }
  if (node.agg_distinct || (node.agg_order && !node.agg_within_group)) {
    const modifier = node.agg_distinct ? 'DISTINCT' : 'aggregate ORDER BY';
    throw binding.error('0A000', `${modifier} is not implemented for window functions`, node.location);
  }
  if (node.agg_within_group) {
    throw binding.error('0A000', `OVER is not supported for ordered-set aggregate ${name}`, node.location);
  }
  return (isAggregate ? bindAggregateOver : bindWindowFunction)(node, name, scope);
}
