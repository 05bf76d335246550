// A call of a function in SQL becomes its body, and one in JavaScript a call that carries its definition.
import type { FuncCall } from 'libpg-query';
import { splitStored } from '../../../catalog/dialect.js';
import { arrayOf, INT4 } from '../../../catalog/types/type.js';
import type { PlacedFunction } from '../../../catalog/user-functions/definition.js';
import { javascriptId } from '../../../catalog/user-functions/javascript/callable.js';
import {
  type ColumnRef,
  type Expr,
  ifElse,
  isNull,
  literal,
  newColumn,
  not,
  or,
  ref,
  substitute,
  TRUE,
} from '../../logical/expr.js';
import type { GenerateCall, LogicalPlan } from '../../logical/plan.js';
import { hasVolatile, isVolatile } from '../../logical/properties.js';
import { columnsNeededBy, hasSubquery } from '../../logical/scope.js';
import { outputOf, project } from '../../logical/tree.js';
import type { Binding } from '../binding.js';
import { mapColumns, mapColumnsInPlan } from '../deep-rewrite.js';
import { attempt, convert, isConstant, typeNameOf, valueOf } from '../expressions/coerce.js';
import { callWithLambdas } from '../expressions/lambdas.js';
import { computeOnce, withOperands } from '../expressions/operands.js';
import { type BoundQuery, projectOutputs } from '../queries/query.js';
import { bindGeneratedValue } from '../queries/set-returning.js';
import { ONE_ROW } from '../queries/values.js';
import type { Scope } from '../scope.js';
import { callNamed } from '../spark/build.js';
import { bindBody, bindParameterDefault, fitTo } from './body.js';
import type { UserCall } from './resolve.js';

function argumentsOf({ fn, args }: UserCall, binding: Binding): Expr[] {
  return fn.parameters.map((parameter, i) => {
    const given = args[i] ?? bindParameterDefault(parameter, binding);
    const value = fitTo(binding, given, parameter.type);
    if (value) return value;
    throw binding.error('42804', `function ${fn.name} takes ${typeNameOf(parameter)}, not ${typeNameOf(given)}`, given);
  });
}

const javascriptArguments = (call: UserCall, binding: Binding): Expr[] =>
  argumentsOf(call, binding).map((arg, i) =>
    arg.type.kind === 'numeric' ? arg : convert(binding, arg, call.fn.parameters[i].type),
  );

/** The types are those of the arguments, since a plain `numeric` has the digits of each. */
function idFor(fn: PlacedFunction, args: readonly Expr[]): string {
  return javascriptId({ ...fn, parameters: fn.parameters.map(({ name }, i) => ({ name, type: args[i].type })) });
}

export function javascriptRows(call: UserCall, binding: Binding): GenerateCall {
  const args = javascriptArguments(call, binding);
  return { fn: idFor(call.fn, args), args, columns: call.fn.columns.map(({ name, type }) => newColumn(name, type)) };
}

/** A constant goes in as it is, since some places in a query take nothing else. */
const standInFor = (arg: Expr, binding: Binding): Expr =>
  (isConstant(arg) && attempt(() => literal(valueOf(binding, arg), arg.type))) || ref(newColumn('argument', arg.type));

const replacing = (standIns: readonly Expr[], args: readonly Expr[]) => (column: ColumnRef) =>
  args[standIns.findIndex((standIn) => standIn.kind === 'column' && standIn.id === column.id)] ?? column;

/** The value of a query that has only a select list. */
function bareValue({ plan, outputs: [{ expr }] }: BoundQuery): Expr | undefined {
  if (plan === ONE_ROW) return expr;
  if (plan.kind !== 'project' || plan.input !== ONE_ROW) return undefined;
  return substitute(expr, new Map(plan.items.map((item) => [item.column.id, item.expr])));
}

/** PostgreSQL takes the first row, and Spark fails on a second. */
function asSubquery(fn: PlacedFunction, { plan, outputs }: BoundQuery, binding: Binding): Expr {
  // Calls with equal arguments would share one result.
  if (hasVolatile(plan))
    throw binding.refusal(`a volatile or JavaScript function inside the query of the scalar function ${fn.name}`);
  const rows = projectOutputs(plan, outputs);
  const hasOneRow = splitStored(fn.body).dialect === 'spark' || isTotal(plan);
  const first: LogicalPlan = hasOneRow ? rows : { kind: 'limit', input: rows, count: 1, offset: 0 };
  return { kind: 'subquery', form: 'scalar', type: outputOf(rows)[0].type, args: [], plan: first };
}

const isTotal = (plan: LogicalPlan): boolean =>
  plan.kind === 'project' ? isTotal(plan.input) : plan.kind === 'aggregate' && plan.groups.length === 0;

export function valueOfBody(fn: PlacedFunction, args: readonly Expr[], binding: Binding): Expr {
  const body = bindBody(fn, args, binding);
  return bareValue(body) ?? asSubquery(fn, body, binding);
}

/** Computes `value` once, and only in the rows that reach this place, by passing it to a lambda. */
function withValue(binding: Binding, value: Expr, build: (value: Expr) => Expr): Expr {
  const parameter = newColumn('argument', value.type);
  const body = build(ref(parameter));
  if (columnsNeededBy(body).filter(({ id }) => id === parameter.id).length < 2) {
    return mapColumns(body, (column) => (column.id === parameter.id ? value : column));
  }
  const call = { fn: 'transform(array,lambda)', type: arrayOf(body.type), args: [callNamed(binding, 'array', value)] };
  return callNamed(
    binding,
    'get',
    callWithLambdas(binding, call, [{ parameters: [parameter], body }]),
    literal(0, INT4),
  );
}

/** `build` may use each argument any number of times. */
function withArguments(scope: Scope, args: readonly Expr[], build: (args: readonly Expr[]) => Expr): Expr {
  const place = args.findIndex(isVolatile);
  if (place < 0) return withOperands(scope, args, build);
  return withValue(scope.binding, args[place], (value) => withArguments(scope, args.with(place, value), build));
}

function inlineValue(call: UserCall, scope: Scope): Expr {
  const { binding } = scope;
  const given = argumentsOf(call, binding);
  const standIns = given.map((arg) => standInFor(arg, binding));
  const value = valueOfBody(call.fn, standIns, binding);
  // A subquery reads its argument once for each of its own rows.
  const args = hasSubquery(value) ? given.map((arg) => computeOnce(scope, arg)) : given;
  return withArguments(scope, args, (operands) => {
    const inlined = mapColumns(value, replacing(standIns, operands));
    const isGuarded = call.fn.isStrict && operands.length > 0;
    return isGuarded ? ifElse(or(operands.map(isNull)), literal(null, value.type), inlined) : { ...inlined };
  });
}

/** The rows of a function in SQL. They may depend on the items to its left in FROM. */
export function inlineRows(call: UserCall, binding: Binding): LogicalPlan {
  const given = argumentsOf(call, binding);
  const standIns = given.map((arg) => standInFor(arg, binding));
  const ahead = given.flatMap((expr, i) =>
    isVolatile(expr) || hasSubquery(expr) ? { column: standIns[i] as ColumnRef, expr } : [],
  );
  const args = given.map((arg, i) => (ahead.some(({ expr }) => expr === arg) ? standIns[i] : arg));
  const { plan, outputs } = bindBody(call.fn, standIns, binding);
  let rows = mapColumnsInPlan(plan, replacing(standIns, args));
  if (ahead.length > 0)
    rows = { kind: 'join', type: 'inner', left: project(ONE_ROW, ahead), right: rows, condition: TRUE };
  if (call.fn.isStrict && args.length > 0) rows = { kind: 'filter', input: rows, predicate: not(or(args.map(isNull))) };
  return projectOutputs(rows, outputs);
}

/** A call in an expression. */
export function bindUserCall(call: UserCall, node: FuncCall, scope: Scope): Expr {
  const { binding } = scope;
  const { fn } = call;
  if (fn.gives !== 'value') {
    if (fn.language === 'javascript') return bindGeneratedValue(javascriptRows(call, binding), node, scope);
    throw binding.refusal(
      `the table function ${fn.name} outside FROM`,
      node.location,
      'Call it in FROM, where it may use the tables to its left.',
    );
  }
  if (fn.language === 'sql') return binding.at(node.location, () => inlineValue(call, scope));
  const args = javascriptArguments(call, binding);
  return { kind: 'call', fn: idFor(fn, args), type: fn.columns[0].type, args };
}
