import { literalOf, nameParts, quoteName, typeText, wholeNumber } from './sql-text.js';
import type { Value } from './values.js';

/** Gives the alias under which a DataFrame's columns are in reach, if they still are. */
export type Scope = (frame: object) => string | undefined;

/** Where a column is expected, a string names one. */
export type ColumnLike = Column | string;
/** Where a value is expected, a string is one. */
export type Operand = Column | Value;

export interface WindowSpec {
  readonly partitionBy?: readonly ColumnLike[];
  readonly orderBy?: readonly ColumnLike[];
  /** From and to, counted from the current row. Infinity is unbounded. */
  readonly rowsBetween?: readonly [number, number];
}

function boundOf(offset: number): string {
  if (offset === 0) return 'CURRENT ROW';
  const distance = Number.isFinite(offset) ? wholeNumber(Math.abs(offset), 'a bound') : 'UNBOUNDED';
  return `${distance} ${offset < 0 ? 'PRECEDING' : 'FOLLOWING'}`;
}

/** An expression over the columns of a DataFrame. */
export class Column {
  /** @internal */
  constructor(
    readonly sql: (scope: Scope) => string,
    private readonly marks: { readonly name?: string; readonly order?: string } = {},
  ) {}

  /** @internal */
  asItem(scope: Scope): string {
    return this.marks.name === undefined ? this.sql(scope) : `${this.sql(scope)} AS ${quoteName(this.marks.name)}`;
  }

  /** @internal */
  asSortKey(scope: Scope): string {
    return `${this.sql(scope)} ${this.marks.order ?? 'NULLS FIRST'}`;
  }

  alias(name: string): Column {
    return new Column(this.sql, { name });
  }

  as(name: string): Column {
    return this.alias(name);
  }

  /** As in Spark, NULLs come first. */
  asc(nulls: 'first' | 'last' = 'first'): Column {
    return new Column(this.sql, { order: `ASC NULLS ${nulls === 'first' ? 'FIRST' : 'LAST'}` });
  }

  desc(nulls: 'first' | 'last' = 'last'): Column {
    return new Column(this.sql, { order: `DESC NULLS ${nulls === 'first' ? 'FIRST' : 'LAST'}` });
  }

  eq(other: Operand): Column {
    return this.infix('=', other);
  }

  ne(other: Operand): Column {
    return this.infix('<>', other);
  }

  eqNullSafe(other: Operand): Column {
    return this.infix('IS NOT DISTINCT FROM', other);
  }

  lt(other: Operand): Column {
    return this.infix('<', other);
  }

  le(other: Operand): Column {
    return this.infix('<=', other);
  }

  gt(other: Operand): Column {
    return this.infix('>', other);
  }

  ge(other: Operand): Column {
    return this.infix('>=', other);
  }

  plus(other: Operand): Column {
    return this.infix('+', other);
  }

  minus(other: Operand): Column {
    return this.infix('-', other);
  }

  multiply(other: Operand): Column {
    return this.infix('*', other);
  }

  /** In floating point, so that integers give a fraction. */
  divide(other: Operand): Column {
    return this.cast('double precision').infix('/', other);
  }

  mod(other: Operand): Column {
    return this.infix('%', other);
  }

  and(other: Operand): Column {
    return this.infix('AND', other);
  }

  or(other: Operand): Column {
    return this.infix('OR', other);
  }

  like(pattern: Operand): Column {
    return this.infix('LIKE', pattern);
  }

  ilike(pattern: Operand): Column {
    return this.infix('ILIKE', pattern);
  }

  rlike(pattern: Operand): Column {
    return combine([this, pattern], ([a, b]) => `rlike(${a}, ${b})`);
  }

  contains(text: Operand): Column {
    return combine([this, text], ([a, b]) => `contains(${a}, ${b})`);
  }

  startsWith(text: Operand): Column {
    return combine([this, text], ([a, b]) => `startswith(${a}, ${b})`);
  }

  endsWith(text: Operand): Column {
    return combine([this, text], ([a, b]) => `endswith(${a}, ${b})`);
  }

  not(): Column {
    return combine([this], ([a]) => `(NOT ${a})`);
  }

  isNull(): Column {
    return combine([this], ([a]) => `(${a} IS NULL)`);
  }

  isNotNull(): Column {
    return combine([this], ([a]) => `(${a} IS NOT NULL)`);
  }

  between(low: Operand, high: Operand): Column {
    return combine([this, low, high], ([a, b, c]) => `(${a} BETWEEN ${b} AND ${c})`);
  }

  isin(...values: Operand[]): Column {
    return combine([this, ...values], ([a, ...list]) =>
      list.length === 0 ? 'false' : `(${a} IN (${list.join(', ')}))`,
    );
  }

  cast(type: string): Column {
    const text = typeText(type);
    return combine([this], ([a]) => `CAST(${a} AS ${text})`);
  }

  /** Of a struct. */
  getField(name: string): Column {
    return combine([this], ([a]) => `(${a}).${quoteName(name)}`);
  }

  /** An array's element, counted from 0, or a map's value. */
  getItem(key: number | string): Column {
    return combine([this, key], ([a, b]) => `${typeof key === 'number' ? 'get' : 'try_element_at'}(${a}, ${b})`);
  }

  over({ partitionBy = [], orderBy = [], rowsBetween }: WindowSpec = {}): Column {
    const frame = rowsBetween && `ROWS BETWEEN ${rowsBetween.map(boundOf).join(' AND ')}`;
    return new Column((scope) => {
      const clauses = [
        partitionBy.length > 0 && `PARTITION BY ${partitionBy.map((key) => columnOf(key).sql(scope)).join(', ')}`,
        orderBy.length > 0 && `ORDER BY ${orderBy.map((key) => columnOf(key).asSortKey(scope)).join(', ')}`,
        frame,
      ];
      return `${this.sql(scope)} OVER (${clauses.filter(Boolean).join(' ')})`;
    });
  }

  private infix(operator: string, other: Operand): Column {
    return combine([this, other], ([a, b]) => `(${a} ${operator} ${b})`);
  }
}

export function lit(value: Operand): Column {
  if (value instanceof Column) return value;
  const text = literalOf(value);
  return new Column(() => text);
}

export function combine(operands: readonly Operand[], write: (texts: string[]) => string): Column {
  const columns = operands.map(lit);
  return new Column((scope) => write(columns.map((column) => column.sql(scope))));
}

/** `a`, `t.a`, `t.*`, or `` `a.b` `` for a name with a dot in it. */
export function col(name: string): Column {
  const isStar = /(^|\.)\*$/.test(name);
  const text = nameParts(name)
    .map((part, i, all) => (isStar && i === all.length - 1 ? part : quoteName(part)))
    .join('.');
  return new Column(() => text);
}

export const columnOf = (column: ColumnLike): Column => (column instanceof Column ? column : col(column));
