// Which filters of a jdbc scan go to the remote PostgreSQL, and as what SQL. Only those that mean the same there do.
import { STORED_ENVIRONMENT } from '../../../catalog/tables/file-columns.js';
import { quoteName } from '../../../catalog/identifiers.js';
import { integerDigits } from '../../../catalog/types/numbers/decimal.js';
import { textFormatter } from '../../../catalog/types/text.js';
import { isInteger, isText, type SqlType } from '../../../catalog/types/type.js';
import type { Present } from '../../../catalog/types/value.js';
import type { Comparison, Expr } from '../../logical/expr.js';
import type { Scan } from '../plan.js';

/** The `detail` of a jdbc table's files. */
export interface RemoteDetail {
  /** The columns that the remote compares as we do, by their names there. */
  readonly comparable: readonly string[];
  /** Exported by the driver, for every task to read from. */
  readonly snapshot?: string;
}

export interface Parameter {
  readonly text: string;
  readonly type: string;
}

/** SQL whose values are kept apart from it. */
export type RemoteSql = readonly (string | Parameter)[];

interface RemoteColumn {
  readonly sql: string;
  readonly type: SqlType;
}

type ColumnNamed = (id: number) => string | undefined;

/** The protocol takes 65,535. */
const MAX_PARAMETERS = 10_000;
const INTEGER_DIGITS: Partial<Record<SqlType['kind'], number>> = { int2: 5, int4: 10, int8: 19 };
const MIRRORED: Partial<Record<Comparison, Comparison>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

export const parameter = (value: Present, type: SqlType): Parameter =>
  isText(type)
    ? { text: value as string, type: 'text' }
    : { text: textFormatter(type, STORED_ENVIRONMENT)(value), type: type.kind };

export const joined = (parts: readonly RemoteSql[], separator: string): RemoteSql =>
  parts.flatMap((part, i) => (i > 0 ? [separator, ...part] : part));

function keepsEveryValue(from: SqlType, to: SqlType): boolean {
  if (to.alias) return false;
  if (isText(from)) return to.kind === 'text' || (to.kind === from.kind && !('length' in to && to.length));
  if (from.kind === 'float4') return to.kind === 'float8';
  const digits = from.kind === 'numeric' ? integerDigits(from) : (INTEGER_DIGITS[from.kind] ?? Infinity);
  if (to.kind === 'numeric') return integerDigits(to) >= digits && to.scale >= ('scale' in from ? from.scale : 0);
  return isInteger(from) && digits <= (INTEGER_DIGITS[to.kind] ?? 0);
}

function columnOf(expr: Expr, named: ColumnNamed): RemoteColumn | undefined {
  if (expr.kind === 'cast') {
    return keepsEveryValue(expr.args[0].type, expr.type) ? columnOf(expr.args[0], named) : undefined;
  }
  const name = expr.kind === 'column' ? named(expr.id) : undefined;
  return name === undefined ? undefined : { sql: quoteName(name), type: expr.type };
}

/** Text as we hold it and order it: without `char`'s padding, and by its bytes. */
const inOurOrder = ({ sql, type }: RemoteColumn): string => (isText(type) ? `${sql}::text COLLATE "C"` : sql);

function isAmong(column: RemoteColumn, values: readonly Parameter[]): RemoteSql {
  const test = (left: string, cast = ''): RemoteSql => [
    left,
    ' IN (',
    ...joined(
      values.map((value) => [value, cast]),
      ', ',
    ),
    ')',
  ];
  if (!isText(column.type)) return test(column.sql);
  // The first can use an index. The second is needed where a collation or padding makes different bytes equal.
  return [
    '(',
    ...test(column.sql, column.type.kind === 'bpchar' ? '::bpchar' : ''),
    ' AND ',
    ...test(inOurOrder(column)),
    ')',
  ];
}

function comparison(op: Comparison, left: Expr, right: Expr, named: ColumnNamed): RemoteSql | undefined {
  if (right.kind !== 'literal')
    return left.kind === 'literal' ? comparison(MIRRORED[op] ?? op, right, left, named) : undefined;
  const column = columnOf(left, named);
  if (!column || right.value === null || right.type.alias) return undefined;
  const value = parameter(right.value, right.type);
  if (op === '=') return isAmong(column, [value]);
  return ['(', inOurOrder(column), op === '<=>' ? ' IS NOT DISTINCT FROM ' : ` ${op} `, value, ')'];
}

/** It is true, false or NULL exactly where the expression is, so it can stand under NOT. */
function translate(expr: Expr, named: ColumnNamed): RemoteSql | undefined {
  const column = columnOf('args' in expr && expr.args.length > 0 ? expr.args[0] : expr, named);
  switch (expr.kind) {
    case 'column':
      return column && [column.sql];
    case 'compare':
      return comparison(expr.op, ...expr.args, named);
    case 'isNull':
      return column && [`(${column.sql} IS NULL)`];
    case 'in':
      if (!column || expr.values.length === 0) return undefined;
      return isAmong(
        column,
        expr.values.map((value) => parameter(value, expr.args[0].type)),
      );
    case 'call': {
      const pattern = expr.fn.startsWith('~~(') && expr.args[1].kind === 'literal' && expr.args[1].value;
      // A pattern that ends in an escape is an error, which the remote would raise for other rows than we do.
      if (!column || column.type.kind === 'bpchar' || typeof pattern !== 'string' || pattern.endsWith('\\'))
        return undefined;
      return ['(', inOurOrder(column), ' LIKE ', { text: pattern, type: 'text' }, ')'];
    }
    case 'not':
    case 'and':
    case 'or': {
      const terms = expr.args.map((arg) => translate(arg, named));
      if (!terms.every((term) => term !== undefined)) return undefined;
      return [expr.kind === 'not' ? '(NOT ' : '(', ...joined(terms, ` ${expr.kind.toUpperCase()} `), ')'];
    }
    default:
      return undefined;
  }
}

/** `columns` are the scan's, under the names that they have on the remote. */
export function remoteFilters(
  filters: readonly Expr[],
  columns: readonly { readonly id: number; readonly name: string }[],
  { comparable }: RemoteDetail,
): { filter: Expr; sql: RemoteSql }[] {
  const names = new Map(columns.filter(({ name }) => comparable.includes(name)).map(({ id, name }) => [id, name]));
  let room = MAX_PARAMETERS;
  return filters.flatMap((filter) => {
    const sql = translate(filter, (id) => names.get(id));
    const parameters = sql?.filter((part) => typeof part !== 'string').length ?? 0;
    if (!sql || parameters > room) return [];
    room -= parameters;
    return [{ filter, sql }];
  });
}

/** For EXPLAIN. */
export function pushedFilters({ format, cache, filters, columns, fileColumns, source }: Scan): Expr[] {
  const detail = source?.table.files[0]?.detail as RemoteDetail | undefined;
  if (format?.name !== 'jdbc' || cache || !detail) return [];
  const named = columns.flatMap(({ id, stored }) =>
    stored === undefined ? [] : { id, name: fileColumns[stored].name },
  );
  return remoteFilters(filters, named, detail).map(({ filter }) => filter);
}
