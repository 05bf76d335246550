import type { Environment } from '../../catalog/functions/definition.js';
import { typeName } from '../../catalog/types/names.js';
import { textFormatter } from '../../catalog/types/text.js';
import { isFloat, isInteger, type SqlType } from '../../catalog/types/type.js';
import type { Value } from '../../catalog/types/value.js';
import type { Call, Expr } from './expr.js';

/** Plans read the same in every session. */
const NEUTRAL: Environment = { timeZone: 'UTC', now: 0n, user: '', database: '', schema: null };
const MAX_LISTED_VALUES = 10;
const OPERATOR_WORDS: Record<string, string> = { '~~': 'LIKE', '~~*': 'ILIKE' };

function formatValue(value: Value, type: SqlType): string {
  if (value === null) return 'NULL';
  if (typeof value === 'boolean') return String(value);
  const text = textFormatter(type, NEUTRAL)(value);
  return isInteger(type) || isFloat(type) || type.kind === 'numeric' ? text : `'${text.replaceAll("'", "''")}'`;
}

const nameOf = (call: Call): string => call.fn.slice(0, call.fn.lastIndexOf('('));
const isOperator = (call: Call): boolean => !/^\w/.test(call.fn);
const list = (exprs: readonly Expr[]): string => exprs.map(formatExpr).join(', ');

/** Higher binds tighter. */
function precedence(expr: Expr): number {
  switch (expr.kind) {
    case 'or':
    case 'and':
      return 1;
    case 'not':
    case 'compare':
    case 'isNull':
    case 'in':
      return 2;
    default:
      return expr.kind === 'call' && isOperator(expr) ? 3 : 4;
  }
}

/** An expression as SQL-like text, for plans. */
export function formatExpr(expr: Expr): string {
  const operand = (arg: Expr): string =>
    precedence(arg) > precedence(expr) ? formatExpr(arg) : `(${formatExpr(arg)})`;
  switch (expr.kind) {
    case 'column':
      return expr.name;
    case 'literal':
      return formatValue(expr.value, expr.type);
    case 'call': {
      const name = nameOf(expr);
      if (!isOperator(expr)) return `${name}(${list(expr.args)})`;
      if (expr.args.length === 1) return `${name}${operand(expr.args[0])}`;
      return expr.args.map(operand).join(` ${OPERATOR_WORDS[name] ?? name} `);
    }
    case 'cast':
      return `${expr.mode === 'try' ? 'try_cast' : 'cast'}(${formatExpr(expr.args[0])} AS ${typeName(expr.type)})`;
    case 'compare':
      return expr.args.map(operand).join(` ${expr.op} `);
    case 'and':
    case 'or':
      return expr.args.map(operand).join(` ${expr.kind.toUpperCase()} `);
    case 'not': {
      const [arg] = expr.args;
      return arg.kind === 'isNull' ? `${operand(arg.args[0])} IS NOT NULL` : `NOT ${operand(arg)}`;
    }
    case 'isNull':
      return `${operand(expr.args[0])} IS NULL`;
    case 'case': {
      const wordAt = (i: number): string => (i === expr.args.length - 1 ? 'ELSE' : i % 2 === 0 ? 'WHEN' : 'THEN');
      return `CASE ${expr.args.map((arg, i) => `${wordAt(i)} ${formatExpr(arg)}`).join(' ')} END`;
    }
    case 'coalesce':
      return `coalesce(${list(expr.args)})`;
    case 'in': {
      const shown = expr.values.slice(0, MAX_LISTED_VALUES).map((value) => formatValue(value, expr.args[0].type));
      if (expr.values.length > shown.length) shown.push(`... ${expr.values.length - shown.length} more`);
      return `${operand(expr.args[0])} IN (${shown.join(', ')})`;
    }
    case 'subquery':
      return `${expr.form}(${expr.form === 'any' ? list(expr.args) : 'subquery'})`;
  }
}
