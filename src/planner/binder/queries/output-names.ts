import type { Node, TypeName } from 'libpg-query';
import type { Expr } from '../../logical/expr.js';
import { outputOf } from '../../logical/tree.js';
import { markerOf, writtenTypeOf } from '../../parser/markers.js';
import { findColumn } from '../expressions/columns.js';
import type { Scope } from '../scope.js';
import { stringsOf } from '../syntax.js';

const withoutTry = (node: Node): Node =>
  'FuncCall' in node && markerOf(node) === 'try_cast' ? (node.FuncCall.args?.[0] ?? node) : node;

function subqueryName(expr: Expr): string | undefined {
  if (expr.kind === 'subquery') return outputOf(expr.plan)[0]?.name;
  if (expr.kind === 'call' && expr.fn.startsWith('[')) return subqueryName(expr.args[0]);
  return expr.kind === 'cast' || expr.kind === 'case' ? subqueryName(expr.args[expr.args.length - 1]) : undefined;
}

/** A name that shows through the casts and CASE ... ELSE around it. */
function strongName(written: Node | undefined, expr: Expr, scope: Scope): string | undefined {
  if (!written) return undefined;
  const node = withoutTry(written);
  if ('ColumnRef' in node) return findColumn(node.ColumnRef, scope).name;
  if ('FuncCall' in node) return stringsOf(node.FuncCall.funcname).at(-1);
  if ('TypeCast' in node) return strongName(node.TypeCast.arg, expr, scope);
  if ('CaseExpr' in node) return strongName(node.CaseExpr.defresult, expr, scope);
  if ('A_Expr' in node) return node.A_Expr.kind === 'AEXPR_NULLIF' ? 'nullif' : undefined;
  if ('A_ArrayExpr' in node) return 'array';
  if ('RowExpr' in node) return 'row';
  if ('CollateClause' in node) return strongName(node.CollateClause.arg, expr, scope);
  if ('A_Indirection' in node) {
    return stringsOf(node.A_Indirection.indirection).at(-1) ?? strongName(node.A_Indirection.arg, expr, scope);
  }
  if ('CoalesceExpr' in node) return 'coalesce';
  if ('GroupingFunc' in node) return 'grouping';
  if ('MinMaxExpr' in node) return node.MinMaxExpr.op === 'IS_GREATEST' ? 'greatest' : 'least';
  if ('SQLValueFunction' in node) return node.SQLValueFunction.op?.replace(/^SVFOP_|_N$/g, '').toLowerCase();
  if (!('SubLink' in node)) return undefined;
  const { subLinkType } = node.SubLink;
  if (subLinkType === 'ARRAY_SUBLINK') return 'array';
  return subLinkType === 'EXISTS_SUBLINK' ? 'exists' : subLinkType === 'EXPR_SUBLINK' ? subqueryName(expr) : undefined;
}

const castName = (type: TypeName): string | undefined =>
  writtenTypeOf(type)?.split('<')[0].trim().toLowerCase() ?? stringsOf(type.names).at(-1);

function weakName(written: Node): string | undefined {
  const node = withoutTry(written);
  if ('TypeCast' in node) return castName(node.TypeCast.typeName ?? {});
  if ('A_Indirection' in node) return weakName(node.A_Indirection.arg as Node);
  if ('CollateClause' in node) return weakName(node.CollateClause.arg as Node);
  return 'CaseExpr' in node ? 'case' : undefined;
}

/** The name that PostgreSQL gives an output column with no alias. */
export function outputName(written: Node, expr: Expr, scope: Scope): string {
  return strongName(written, expr, scope) ?? weakName(written) ?? '?column?';
}
