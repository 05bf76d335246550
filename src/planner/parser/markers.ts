import type { FuncCall, Node, TypeName } from 'libpg-query';

/**
 * Spark's syntax crosses PostgreSQL's grammar as names in this schema:
 *
 * | Written                   | Parsed as                                  |
 * | ------------------------- | ------------------------------------------ |
 * | `a SEMI JOIN b`           | `a LEFT JOIN m.semi CROSS JOIN b`          |
 * | a hint after SELECT       | a first target, `m.hints('text')`          |
 * | `DISTRIBUTE BY a`         | `ORDER BY m.distribute(), a`               |
 * | `try_cast(a AS t)`        | `m.try_cast(CAST(a AS t))`                 |
 * | `PARTITIONED BY (a int)`  | `WITH (m.a = int)`                         |
 * | a column's `COMMENT 'x'`  | `CONSTRAINT m CHECK ('x')`                 |
 * | `ALTER a COMMENT 'x'`     | `ALTER a SET (m.comment = 'x')`            |
 * | `SET TBLPROPERTIES (k v)` | `SET (m.k = v)`                            |
 * | `(a, b) -> a + b`         | `m.lambda('a', 'b', a + b)`                |
 * | `lag(a, 2) IGNORE NULLS`  | `lag(m.ignore_nulls(a), 2)`                |
 * | `explode(a) AS (k, v)`    | `m.columns(explode(a), 'k', 'v')`          |
 * | `ARRAY<INT>`              | the type `m.type('ARRAY<INT>')`            |
 */
export const MARKER_SCHEMA = 'spark syntax';

export type Marker =
  | 'semi'
  | 'anti'
  | 'hints'
  | 'distribute'
  | 'sort'
  | 'cluster'
  | 'try_cast'
  | 'lambda'
  | 'ignore_nulls'
  | 'columns'
  | 'type';

export const markerName = (marker: Marker): string => `"${MARKER_SCHEMA}".${marker}`;

export function calledMarker({ funcname = [] }: FuncCall): Marker | undefined {
  if (funcname.length !== 2) return undefined;
  const [schema, name] = funcname.map((part) => ('String' in part ? part.String.sval : undefined));
  return schema === MARKER_SCHEMA ? (name as Marker) : undefined;
}

export function markerOf(node: Node | undefined): Marker | undefined {
  if (node && 'FuncCall' in node) return calledMarker(node.FuncCall);
  const isMarker = node && 'RangeVar' in node && node.RangeVar.schemaname === MARKER_SCHEMA;
  return isMarker ? (node.RangeVar.relname as Marker) : undefined;
}

/** The text of a type in angle brackets, for `typeFromText`. */
export function writtenTypeOf({ names, typmods: [text] = [] }: TypeName): string | undefined {
  const isMarked = calledMarker({ funcname: names }) === 'type' && text !== undefined && 'A_Const' in text;
  return isMarked ? text.A_Const.sval?.sval : undefined;
}
