// A column's default is kept as text, and bound at each use.
import type { Node } from 'libpg-query';
import { dialectMark, DIALECTS, markedAs } from '../../../catalog/dialect.js';
import { SqlError } from '../../../catalog/errors.js';
import { quoteLiteral } from '../../../catalog/functions/text/quoting.js';
import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import { bareTypeName, typeName } from '../../../catalog/types/names.js';
import { textFormatter } from '../../../catalog/types/text.js';
import { isNested, type SqlType } from '../../../catalog/types/type.js';
import { type Expr, literal } from '../../logical/expr.js';
import { Depth } from '../../parser/definitions/clauses.js';
import { type Token, tokenize } from '../../parser/lexer.js';
import { markerOf } from '../../parser/markers.js';
import { type ParsedStatement, parseLoaded } from '../../parser/parse.js';
import { Binding } from '../binding.js';
import { assign, typeNameOf } from '../expressions/coerce.js';
import { bindExpr } from '../expressions/expression.js';
import { nodesIn } from '../node-walk.js';
import { newScope } from '../scope.js';
import { fieldsOf, listOf } from '../syntax.js';

const treeOf = ({ syntax }: ParsedStatement) => (syntax.kind === 'postgres' ? syntax.tree : undefined);

function bindWithoutColumns(node: Node, binding: Binding): Expr {
  const scope = newScope({ binding, ctes: new Map() }, 'DEFAULT expressions');
  const expr = bindExpr(node, scope);
  if (scope.level.computedOnce.size === 0) return expr;
  throw binding.refusal('a volatile value that is compared more than once in DEFAULT', node);
}

function checkSelfContained(node: Node, binding: Binding): void {
  for (const part of nodesIn(node, (each) => markerOf(each) !== 'lambda')) {
    if ('ColumnRef' in part) throw binding.error('0A000', 'cannot use column reference in DEFAULT expression', part);
  }
  for (const part of nodesIn(node)) {
    if ('SubLink' in part) throw binding.error('0A000', 'cannot use subquery in DEFAULT expression', part);
    if ('ParamRef' in part) throw binding.refusal('a parameter in DEFAULT', part);
  }
}

function bindDefault(node: Node, column: ColumnDefinition, binding: Binding): Expr {
  const expr = bindWithoutColumns(node, binding);
  const assigned = assign(binding, expr, column.type);
  if (assigned) return assigned;
  const types = `is of type ${typeNameOf(column)} but default expression is of type ${typeNameOf(expr)}`;
  const hint = 'You will need to rewrite or cast the expression.';
  throw binding.error('42804', `column "${column.name}" ${types}`, undefined, { hint });
}

/** In the column's type; NULL when it has no default. */
export function defaultOf(column: ColumnDefinition, binding: Binding): Expr {
  if (column.defaultSql === undefined) return literal(null, column.type);
  const marked = DIALECTS.find((dialect) => column.defaultSql?.startsWith(`(${dialectMark(dialect)}`));
  const [parsed] = parseLoaded(`SELECT (${column.defaultSql})`, marked);
  const [{ val }] = listOf(fieldsOf(treeOf(parsed)?.node, 'SelectStmt')?.targetList, 'ResTarget');
  const { catalog, environment } = binding;
  const context = { catalog, environment, notify: (message: string) => binding.notice(message) };
  return bindDefault(val as Node, column, new Binding(context, parsed, undefined));
}

const TOKENS = new WeakMap<ParsedStatement, Token[]>();

function tokensOf(parsed: ParsedStatement): Token[] {
  const tokens = TOKENS.get(parsed) ?? tokenize(parsed.text, parsed.opening);
  TOKENS.set(parsed, tokens);
  return tokens;
}

/** The syntax tree tells only where things begin: `at` is within the expression, and `until` after it. */
interface DefaultSpan {
  readonly at: number;
  readonly until?: number;
}

function writtenTokens({ at, until }: DefaultSpan, { parsed }: Binding): Token[] {
  const { text, start } = parsed;
  const indexOf = (location: number): number => (treeOf(parsed)?.source.indexOf(location) ?? 0) - start;
  const [inside, end] = [indexOf(at), until === undefined ? text.length : indexOf(until)];
  const all = tokensOf(parsed);
  const keyword = all.findLastIndex((token) => token.start < inside && token.text === 'default');
  const tokens: Token[] = [];
  const depth = new Depth();
  for (const token of all.slice(keyword + 1)) {
    if (token.start >= end) break;
    if (depth.isOutermost && (token.text === ',' || token.text === ')')) break;
    depth.pass(token);
    tokens.push(token);
  }
  return tokens;
}

/** A default is shown among other text, so its mark goes in parentheses with it. */
function textToKeep(tokens: readonly Token[], { text }: ParsedStatement): string {
  const [first, last] = [tokens[0], tokens[tokens.length - 1]];
  const written = text.slice(first.start, last.end);
  const isSameInBoth = /^(-?\d+|true|false)$/i.test(written);
  return first.dialect === 'postgres' || isSameInBoth ? written : `(${markedAs(first.dialect, written)})`;
}

/** The text of a default that is one pair of parentheses with a mark of its own. */
function markedText(tokens: readonly Token[], { parsed }: Binding): string | undefined {
  const inside = tokens.slice(1, -1);
  if (inside.every(({ dialect }) => dialect === parsed.dialect)) return undefined;
  if (inside.some(({ dialect }) => dialect === parsed.dialect) || tokens[tokens.length - 1].text !== ')') {
    throw new SqlError('42601', 'a DEFAULT with a dialect of its own must be all in its parentheses');
  }
  return textToKeep(inside, parsed);
}

/** With no limit on length or digits, so that the column's type decides what happens to an excess. */
const castName = (type: SqlType): string =>
  type.kind === 'bpchar' ? 'bpchar' : type.kind === 'varchar' ? bareTypeName(type) : typeName(type);

/** As in PostgreSQL a string is read once, so `'now'` and the time zone are those of the defining statement. */
function settledLiteral(node: Node, expr: Expr, { environment }: Binding): string | undefined {
  const isString = fieldsOf(fieldsOf(node, 'TypeCast')?.arg ?? node, 'A_Const')?.sval;
  if (!isString || expr.kind !== 'literal' || expr.value === null || isNested(expr.type)) return undefined;
  const text = textFormatter(expr.type, { ...environment, timeZone: 'UTC' })(expr.value);
  return `${quoteLiteral(text)}::${castName(expr.type)}`;
}

/** Checks a DEFAULT clause, and gives the text to keep: none for NULL. */
export function defaultText(
  node: Node,
  span: DefaultSpan,
  column: ColumnDefinition,
  binding: Binding,
): string | undefined {
  checkSelfContained(node, binding);
  const tokens = writtenTokens(span, binding);
  const marked = markedText(tokens, binding);
  const expr =
    marked === undefined ? bindDefault(node, column, binding) : defaultOf({ ...column, defaultSql: marked }, binding);
  if (fieldsOf(node, 'A_Const')?.isnull) return undefined;
  return settledLiteral(node, expr, binding) ?? marked ?? textToKeep(tokens, binding.parsed);
}
