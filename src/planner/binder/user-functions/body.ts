// Binds the texts that a function keeps.
import type { Node } from 'libpg-query';
import { splitStored } from '../../../catalog/dialect.js';
import { SqlError } from '../../../catalog/errors.js';
import type { SqlType } from '../../../catalog/types/type.js';
import {
  type FunctionParameter,
  type PlacedFunction,
  signatureOf,
} from '../../../catalog/user-functions/definition.js';
import type { Expr } from '../../logical/expr.js';
import { type ParsedStatement, parseLoaded } from '../../parser/parse.js';
import type { Binding } from '../binding.js';
import { bindValueType } from '../expressions/casts.js';
import { asNumeric, assign, contextOfCast, isUnknown, typeNameOf } from '../expressions/coerce.js';
import { bindExpr } from '../expressions/expression.js';
import { nodesIn } from '../node-walk.js';
import { bindQuery, type BoundQuery, selectOf } from '../queries/query.js';
import { newScope, type Scope } from '../scope.js';
import { fieldsOf, listOf } from '../syntax.js';

/** Views and functions that nest deeper would overflow the stack. */
const MAX_CALL_DEPTH = 64;

/** An error in a stored text has no place in the one that the client sent. */
function placeless<Result>(context: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    throw new SqlError(error.code, error.message, { context, ...error.details, position: undefined });
  }
}

function onlyStatement(statements: readonly ParsedStatement[]): [ParsedStatement, Node | undefined] {
  if (statements.length !== 1)
    throw new SqlError('0A000', "a function's body that is not exactly one query is not supported");
  const [{ syntax }] = statements;
  return [statements[0], syntax.kind === 'postgres' ? syntax.tree.node : undefined];
}

/** Reads stored text as the one item of a select list, inside `around`. */
function readItem<Result>(
  stored: string,
  around: (sql: string) => string,
  binding: Binding,
  read: (item: Node, inner: Binding) => Result,
): Result {
  const { dialect, sql } = splitStored(stored);
  const [parsed, node] = onlyStatement(parseLoaded(`SELECT ${around(sql)}`, dialect));
  const [{ val }] = listOf(fieldsOf(node, 'SelectStmt')?.targetList, 'ResTarget');
  return read(val as Node, binding.forFunction(parsed));
}

export const bindStoredType = (stored: string, binding: Binding): SqlType =>
  placeless(`the type ${splitStored(stored).sql}`, () =>
    readItem(
      stored,
      (sql) => `CAST(NULL AS ${sql})`,
      binding,
      (cast, inner) => bindValueType(fieldsOf(cast, 'TypeCast')?.typeName ?? {}, inner),
    ),
  );

/** As `assign`, but plain `numeric` leaves a value the digits that it has. */
export function fitTo(binding: Binding, value: Expr, type: SqlType): Expr | undefined {
  const keepsDigits =
    type.kind === 'numeric' && type.flexible && (isUnknown(value) || contextOfCast(value, type) === 'implicit');
  if (keepsDigits) return asNumeric(binding, value);
  return assign(binding, value, type);
}

export function bindParameterDefault({ name, type, defaultSql = '' }: FunctionParameter, binding: Binding): Expr {
  const bind = (node: Node, inner: Binding): Expr => {
    if ([...nodesIn(node)].some((part) => 'SubLink' in part))
      throw inner.error('0A000', 'cannot use subquery in DEFAULT expression');
    const scope = newScope({ binding: inner, ctes: new Map() }, 'DEFAULT expressions');
    const value = bindExpr(node, scope);
    inner.refuseAny({ 'a volatile value that is compared more than once in DEFAULT': scope.level.computedOnce.size });
    const fitted = fitTo(inner, value, type);
    if (fitted) return fitted;
    throw inner.error(
      '42804',
      `argument of DEFAULT must be type ${typeNameOf({ type })}, not type ${typeNameOf(value)}`,
    );
  };
  return placeless(`the default of ${name ?? 'a parameter'}`, () =>
    readItem(defaultSql, (sql) => `(${sql})`, binding, bind),
  );
}

/** The parameters are the columns of a query around the body, so that a column of the body's own hides one. */
function parameterScope({ name, parameters }: PlacedFunction, args: readonly Expr[], binding: Binding): Scope {
  const columns = parameters.flatMap((parameter, i) =>
    parameter.name === undefined ? [] : { name: parameter.name, expr: args[i] },
  );
  return { ...newScope({ binding, ctes: new Map() }, 'SELECT'), names: { tables: [{ name, columns }], columns } };
}

function resultOf({ plan, outputs }: BoundQuery, fn: PlacedFunction, binding: Binding): BoundQuery {
  const mismatch = (detail: string) =>
    new SqlError('42P13', `return type mismatch in function ${signatureOf(fn)}`, { detail });
  if (outputs.length !== fn.columns.length)
    throw mismatch(`It declares ${fn.columns.length} columns, and its query gives ${outputs.length}.`);
  const fitted = fn.columns.map(({ name, type }, i) => {
    const expr = fitTo(binding, outputs[i].expr, type);
    if (expr) return { name, expr };
    throw mismatch(`It declares ${typeNameOf({ type })}, and its query gives ${typeNameOf(outputs[i].expr)}.`);
  });
  return { plan, outputs: fitted };
}

/** The outputs have the declared names and types. A function that is being defined may have none yet. */
export function bindBody(fn: PlacedFunction, args: readonly Expr[], binding: Binding): BoundQuery {
  if (binding.callers.some(({ oid }) => oid === fn.oid))
    throw binding.refusal(`the recursive call of ${signatureOf(fn)}`);
  if (binding.callers.length === MAX_CALL_DEPTH)
    throw new SqlError('54001', `functions call each other more than ${MAX_CALL_DEPTH} deep`);
  binding.countExpansion();
  return placeless(`SQL function "${fn.name}"`, () => {
    const [parsed, node] = onlyStatement(parseLoaded(fn.body));
    const inner = binding.forFunction(parsed, fn, args);
    const query = bindQuery(selectOf(node, inner), {
      binding: inner,
      ctes: new Map(),
      outer: parameterScope(fn, args, inner),
    });
    return fn.columns.length === 0 ? query : resultOf(query, fn, inner);
  });
}
