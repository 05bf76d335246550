import type { Environment } from '../../catalog/functions/definition.js';
import { typeName } from '../../catalog/types/names.js';
import { textFormatter } from '../../catalog/types/text.js';
import { isNumber, type SqlType, type StructType } from '../../catalog/types/type.js';
import type { Value } from '../../catalog/types/value.js';
import { declaredArgumentCount } from './evaluate.js';
import { type Call, type Expr, type Lambda, type Literal, substitute } from './expr.js';

/** Plans read the same in every session. */
const NEUTRAL: Environment = { timeZone: 'UTC', now: 0n, user: '', database: '', schema: null };
const MAX_LISTED_VALUES = 10;
const OPERATOR_WORDS: Record<string, string> = { '~~': 'LIKE', '~~*': 'ILIKE' };

function formatValue(value: Value, type: SqlType): string {
  if (value === null) return 'NULL';
  if (typeof value === 'boolean') return String(value);
  const text = textFormatter(type, NEUTRAL)(value);
  return isNumber(type) ? text : `'${text.replaceAll("'", "''")}'`;
}

const nameOf = (call: Call): string => call.fn.slice(0, call.fn.lastIndexOf('('));
const isOperator = (call: Call): boolean => !/^[\w.[]/.test(call.fn);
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

function formatLambda({ parameters, body }: Lambda, captured: readonly Expr[]): string {
  const shown = substitute(body, new Map(captured.map((arg, i) => [parameters.length + i, arg])));
  const names = parameters.map(({ name }) => name).join(', ');
  return `${parameters.length === 1 ? names : `(${names})`} -> ${formatExpr(shown)}`;
}

function formatCall(call: Call, operand: (arg: Expr) => string): string {
  const { args, lambdas } = call;
  const name = nameOf(call);
  const [subject, ...rest] = args;
  const container = (): string => (precedence(subject) < precedence(call) ? operand(subject) : formatExpr(subject));
  if (name === '[]') return `${container()}[${list(rest)}]`;
  if (name === '[:]')
    return container() + rest.map((end, i) => (i % 2 ? `:${list([end])}]` : `[${list([end])}`)).join('');
  if (name === '.') {
    const { field } = (subject.type as StructType).fields[(rest[0] as Literal).value as number];
    return `${container()}.${field}`;
  }
  if (lambdas) {
    const declared = declaredArgumentCount(call);
    const shown = lambdas.map((lambda) => formatLambda(lambda, args.slice(declared)));
    return `${name}(${list(args.slice(0, declared))}, ${shown.join(', ')})`;
  }
  if (!isOperator(call)) return `${name}(${list(args)})`;
  return args.length === 1 ? `${name}${operand(subject)}` : args.map(operand).join(` ${OPERATOR_WORDS[name] ?? name} `);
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
    case 'call':
      return formatCall(expr, operand);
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
