import type { FuncCall, Node, RangeFunction } from 'libpg-query';
import type { Parameter, Signature } from '../../../catalog/functions/definition.js';
import { INT4, INT8, TEXT } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { cast, type Expr, newColumn, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { project } from '../../logical/tree.js';
import type { Binding } from '../binding.js';
import { chooseOverload, functionNameOf } from '../expressions/calls.js';
import { isConstant, isUnknown, orText, valueOf } from '../expressions/coerce.js';
import { bindExpr } from '../expressions/expression.js';
import { applyOverload, bestOverloads } from '../expressions/overloads.js';
import type { Scope } from '../scope.js';
import { fieldsOf, itemsOf } from '../syntax.js';
import type { RowSource } from './from.js';
import { outputName } from './output-names.js';
import { projectOutputs } from './query.js';
import { pinColumns, scanOf } from './relations.js';
import { ONE_ROW } from './values.js';

/** `column` is the name that PostgreSQL gives the result of a function of one column: its alias, or its own. */
type TableFunction = (call: FuncCall, args: readonly Expr[], column: string, binding: Binding) => LogicalPlan;

const MAX_PARTITIONS = 10_000;
const REFUSED = /^(read_\w+|unnest|explode|posexplode|generate_subscripts|jsonb?_\w+|regexp_\w+_table)$/;

/** Overloads of one parameter type, for each number of arguments. */
const overloads = (param: Parameter, returns: Signature['returns'], counts: readonly number[]): Signature[] =>
  counts.map((length) => ({ name: '', params: Array<Parameter>(length).fill(param), returns, doc: '', examples: [] }));

function constantArguments(call: FuncCall, fn: Signature, given: readonly Expr[], binding: Binding): Value[] {
  const varying = given.find((arg) => !isConstant(arg));
  if (varying) throw binding.refusal(`an argument of ${functionNameOf(call)} that is not constant`, varying);
  return applyOverload(binding, fn, given).args.map((arg) => valueOf(binding, arg));
}

/** From `start` up to, or down to, but without `end`. */
function rangeOf(name: string, start: bigint, end: bigint, step: bigint, binding: Binding) {
  if (step === 0n) throw binding.error('22023', 'step size cannot equal zero');
  const [distance, stride] = step > 0n ? [end - start, step] : [start - end, -step];
  const count = distance > 0n ? (distance + stride - 1n) / stride : 0n;
  return { kind: 'range', column: newColumn(name, INT8), start, step, count } as const;
}

const bindRange: TableFunction = (call, args, _column, binding) => {
  const fn = chooseOverload(binding, overloads('int8', INT8, [1, 2, 3, 4]), args, call);
  const values = constantArguments(call, fn, args, binding);
  if (values.includes(null)) return rangeOf('id', 0n, 0n, 1n, binding);
  const [start, end, step = 1n, partitions] = (values.length > 1 ? values : [0n, ...values]) as bigint[];
  const range = rangeOf('id', start, end, step, binding);
  if (partitions === undefined) return range;
  if (partitions >= 1 && partitions <= MAX_PARTITIONS) return { ...range, partitions: Number(partitions) };
  throw binding.error('22023', `the number of partitions must be from 1 to ${MAX_PARTITIONS}`, args[3]);
};

const bindSeries: TableFunction = (call, args, column, binding) => {
  const candidates = [...overloads('int4', INT4, [2, 3]), ...overloads('int8', INT8, [2, 3])];
  const types = args.map(({ type }) => type);
  if (args.length > 1 && !args.every(isUnknown) && bestOverloads(candidates, types).length === 0) {
    throw binding.refusal('generate_series of other values than integers', call.location);
  }
  const fn = chooseOverload(binding, candidates, args, call);
  const values = constantArguments(call, fn, args, binding) as (number | bigint)[];
  const [start, stop, step = 1n] = values.some((value) => value === null) ? [1n, 0n] : values.map(BigInt);
  const range = rangeOf(column, start, stop + (step > 0n ? 1n : -1n), step, binding);
  return projectOutputs(range, [
    { name: column, expr: cast(ref(range.column), fn.params[0] === 'int4' ? INT4 : INT8) },
  ]);
};

const bindReadParquet: TableFunction = (call, args, _column, binding) => {
  const [path] = constantArguments(
    call,
    chooseOverload(binding, overloads('text', TEXT, [1]), args, call),
    args,
    binding,
  );
  if (typeof path !== 'string') throw binding.refusal('a path that is NULL or a parameter', call.location);
  const table = binding.at(call.location, () => binding.catalog.readParquet(path));
  const pinned = binding.view?.files.find((file) => file.path === path);
  binding.files.push({ path, columns: table.columns.map(({ name }) => name) });
  return pinned ? pinColumns(scanOf(table), pinned.columns, path, binding) : scanOf(table);
};

const TABLE_FUNCTIONS = new Map([
  ['range', bindRange],
  ['generate_series', bindSeries],
  ['read_parquet', bindReadParquet],
]);

export function bindTableFunction(node: RangeFunction, from: Scope): RowSource {
  const scope: Scope = { ...from, clause: 'functions in FROM' };
  const { binding } = scope;
  const syntax: Node = itemsOf(node.functions?.[0])[0];
  binding.refuseAny(
    { 'WITH ORDINALITY': node.ordinality, 'ROWS FROM': node.is_rowsfrom, 'a column definition list': node.coldeflist },
    syntax,
  );
  const call = fieldsOf(syntax, 'FuncCall') ?? {};
  const name = functionNameOf(call);
  const bind = TABLE_FUNCTIONS.get(name);
  if (bind) {
    const modifiers = call.agg_distinct ?? call.agg_order ?? call.agg_star ?? call.func_variadic;
    binding.refuseAny({ [`DISTINCT, ORDER BY, VARIADIC or * in a call of ${name}`]: modifiers }, syntax);
    const args = (call.args ?? []).map((arg) => bindExpr(arg, scope));
    return { name, plan: bind(call, args, node.alias?.aliasname ?? name, binding) };
  }
  if (REFUSED.test(name)) throw binding.refusal(`the table function ${name}`, syntax);

  // Any other function gives one row.
  const expr = orText(binding, bindExpr(syntax, scope));
  const own = outputName(syntax, expr, scope);
  return { name: own, plan: project(ONE_ROW, [{ column: newColumn(node.alias?.aliasname ?? own, expr.type), expr }]) };
}
