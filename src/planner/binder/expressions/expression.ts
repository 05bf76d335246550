import type { A_Expr, BooleanTest, BoolExpr, Node, NullTest } from 'libpg-query';
import { BOOLEAN } from '../../../catalog/types/type.js';
import { and, compare, type Expr, FALSE, isNull, not, TRUE } from '../../logical/expr.js';
import type { Scope } from '../scope.js';
import { dispatch, type Handlers, kindOf, type NodeKind } from '../syntax.js';
import { bindGrouping } from './aggregates.js';
import { bindCall } from './calls.js';
import { bindTypeCast } from './casts.js';
import { toBoolean } from './coerce.js';
import { bindColumnRef } from './columns.js';
import { bindCase, bindCoalesce, bindMinMax, bindNullIf } from './conditionals.js';
import { bindConstant, bindParameter, bindSessionValue } from './literals.js';
import { bindArrayComparison, bindBetween, bindInList } from './membership.js';
import { bindDistinctTest, bindOperator } from './operators.js';
import { bindRow } from './rows.js';
import { bindSubLink } from './subqueries.js';

function bindLogic({ boolop, args = [] }: BoolExpr, scope: Scope): Expr {
  const name = boolop === 'AND_EXPR' ? 'AND' : boolop === 'OR_EXPR' ? 'OR' : 'NOT';
  const terms = args.map((arg) => bindCondition(arg, scope, name));
  // Not flattened, since a term may have to match a GROUP BY expression.
  return name === 'NOT' ? not(terms[0]) : { kind: name === 'AND' ? 'and' : 'or', type: BOOLEAN, args: terms };
}

/** A row is NULL when all its fields are, and NOT NULL when none is. */
function bindNullTest({ arg, nulltesttype }: NullTest, scope: Scope): Expr {
  const tests = bindRow(arg as Node, scope).map((field) =>
    field.kind === 'literal' ? (field.value === null ? TRUE : FALSE) : isNull(field),
  );
  return and(nulltesttype === 'IS_NULL' ? tests : tests.map(not));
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
  A_Const: bindConstant,
  A_Expr: bindInfix,
  BooleanTest: bindBooleanTest,
  BoolExpr: bindLogic,
  CaseExpr: bindCase,
  CoalesceExpr: bindCoalesce,
  ColumnRef: bindColumnRef,
  FuncCall: bindCall,
  GroupingFunc: bindGrouping,
  MinMaxExpr: bindMinMax,
  NullTest: bindNullTest,
  ParamRef: bindParameter,
  SQLValueFunction: bindSessionValue,
  SubLink: bindSubLink,
  TypeCast: bindTypeCast,
};

const REFUSED: Partial<Record<NodeKind, string>> = {
  A_ArrayExpr: 'an array outside ANY or ALL',
  A_Indirection: 'a subscript or field selection',
  CollateClause: 'COLLATE',
  NamedArgExpr: 'a named argument',
  RowExpr: 'a row value outside a comparison',
};

/** Only a literal can come back with the type `unknown`; its context then gives it one (see coerce.ts). */
export function bindExpr(node: Node, scope: Scope): Expr {
  const { binding } = scope;
  const expr = dispatch(EXPRESSIONS, node, scope);
  if (expr) return binding.locate(expr, node);
  const kind = kindOf(node);
  if (kind === 'SetToDefault') throw binding.error('42601', 'DEFAULT is not allowed in this context', node);
  throw binding.refusal(REFUSED[kind] ?? (/^(Json|Xml)/.exec(kind)?.[0].toUpperCase() ?? kind) + ' syntax', node);
}

export function bindCondition(node: Node, scope: Scope, construct: string): Expr {
  return toBoolean(scope.binding, bindExpr(node, scope), construct);
}
