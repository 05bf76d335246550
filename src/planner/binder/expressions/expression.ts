import type { A_Expr, BooleanTest, BoolExpr, CollateClause, Node, NullTest } from 'libpg-query';
import { COLLATION_OIDS } from '../../../catalog/system/references.js';
import { BOOLEAN, isText, leafType } from '../../../catalog/types/type.js';
import { and, compare, type Expr, FALSE, isNull, not, TRUE } from '../../logical/expr.js';
import type { Scope } from '../scope.js';
import { builtInNameOf, dispatch, fieldsOf, type Handlers, kindOf } from '../syntax.js';
import { bindGrouping } from './aggregates.js';
import { bindArray } from './arrays.js';
import { bindCall } from './calls.js';
import { bindTypeCast } from './casts.js';
import { isUnknown, toBoolean, typeNameOf } from './coerce.js';
import { bindColumnRef } from './columns.js';
import { bindCase, bindCoalesce, bindMinMax, bindNullIf } from './conditionals.js';
import { bindIndirection } from './indirection.js';
import { bindConstant, bindParameter, bindSessionValue } from './literals.js';
import { bindBetween, bindInList } from './membership.js';
import { withOperands } from './operands.js';
import { bindDistinctTest, bindOperator } from './operators.js';
import { bindArrayComparison } from './quantified.js';
import { bindRow } from './rows.js';
import { fieldsIn, rowFrom } from './structs.js';
import { bindSubLink } from './subqueries.js';

function bindLogic({ boolop, args = [] }: BoolExpr, scope: Scope): Expr {
  const name = boolop === 'AND_EXPR' ? 'AND' : boolop === 'OR_EXPR' ? 'OR' : 'NOT';
  const terms = args.map((arg) => bindCondition(arg, scope, name));
  // Not flattened, since a term may have to match a GROUP BY expression.
  return name === 'NOT' ? not(terms[0]) : { kind: name === 'AND' ? 'and' : 'or', type: BOOLEAN, args: terms };
}

const testNull = (value: Expr): Expr =>
  value.kind === 'literal' ? (value.value === null ? TRUE : FALSE) : isNull(value);

/** A row or a struct is NULL when all its fields are, and NOT NULL when none is. */
function bindNullTest({ arg, nulltesttype }: NullTest, scope: Scope): Expr {
  const testAll = (values: readonly Expr[]): Expr =>
    and(nulltesttype === 'IS_NULL' ? values.map(testNull) : values.map(testNull).map(not));
  const row = bindRow(arg as Node, scope);
  if (fieldsOf(arg, 'RowExpr') || fieldsIn(row[0]).length === 0) return testAll(row);
  return withOperands(scope, row, ([struct]) => testAll(fieldsIn(struct).map(({ expr }) => expr)));
}

/** Text has one order, by its bytes, so only the collations that mean it are taken. */
function bindCollate({ arg, collname, location }: CollateClause, scope: Scope): Expr {
  const { binding } = scope;
  const name = builtInNameOf(collname);
  if (!COLLATION_OIDS.has(name))
    throw binding.refusal(`collation "${name}"`, location, 'Text always sorts by its bytes.');
  const value = bindExpr(arg as Node, scope);
  if (isUnknown(value) || isText(leafType(value.type))) return value;
  throw binding.error('42804', `collations are not supported by type ${typeNameOf(value)}`, location);
}

function bindBooleanTest({ arg, booltesttype = 'IS_TRUE' }: BooleanTest, scope: Scope): Expr {
  const operand = bindCondition(arg as Node, scope, booltesttype.replaceAll('_', ' '));
  const test = booltesttype.endsWith('UNKNOWN')
    ? isNull(operand)
    : compare('<=>', operand, booltesttype.endsWith('TRUE') ? TRUE : FALSE);
  return booltesttype.includes('NOT') ? not(test) : test;
}

function bindInfix(node: A_Expr, scope: Scope): Expr {
  switch (node.kind) {
    case 'AEXPR_OP_ANY':
    case 'AEXPR_OP_ALL':
      return bindArrayComparison(node, scope);
    case 'AEXPR_DISTINCT':
    case 'AEXPR_NOT_DISTINCT':
      return bindDistinctTest(node, scope);
    case 'AEXPR_NULLIF':
      return bindNullIf(node, scope);
    case 'AEXPR_IN':
      return bindInList(node, scope);
    case 'AEXPR_BETWEEN':
    case 'AEXPR_NOT_BETWEEN':
    case 'AEXPR_BETWEEN_SYM':
    case 'AEXPR_NOT_BETWEEN_SYM':
      return bindBetween(node, scope);
    default:
      return bindOperator(node, scope);
  }
}

const EXPRESSIONS: Handlers<Scope, Expr> = {
  A_ArrayExpr: bindArray,
  A_Const: bindConstant,
  A_Expr: bindInfix,
  A_Indirection: bindIndirection,
  BooleanTest: bindBooleanTest,
  BoolExpr: bindLogic,
  CaseExpr: bindCase,
  CoalesceExpr: bindCoalesce,
  CollateClause: bindCollate,
  ColumnRef: bindColumnRef,
  FuncCall: bindCall,
  GroupingFunc: bindGrouping,
  MinMaxExpr: bindMinMax,
  NullTest: bindNullTest,
  ParamRef: bindParameter,
  RowExpr: (row, scope) => rowFrom(scope.binding, bindRow({ RowExpr: row }, scope)),
  SQLValueFunction: bindSessionValue,
  SubLink: bindSubLink,
  TypeCast: bindTypeCast,
};

/** Only a literal can come back with the type `unknown`; its context then gives it one (see coerce.ts). */
export function bindExpr(node: Node, scope: Scope): Expr {
  const { binding } = scope;
  const expr = dispatch(EXPRESSIONS, node, scope);
  if (expr) return binding.locate(expr, node);
  const kind = kindOf(node);
  if (kind === 'SetToDefault') throw binding.error('42601', 'DEFAULT is not allowed in this context', node);
  if (kind === 'NamedArgExpr') throw binding.refusal('a named argument of this function', node);
  throw binding.refusal((/^(Json|Xml)/.exec(kind)?.[0].toUpperCase() ?? kind) + ' syntax', node);
}

export function bindCondition(node: Node, scope: Scope, construct: string): Expr {
  return toBoolean(scope.binding, bindExpr(node, scope), construct);
}
