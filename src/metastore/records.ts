// The metastore's rows. Fields that hold JSON say what is in it; catalog/stored.ts reads and writes them.

export interface SchemaRecord {
  readonly oid: number;
  readonly name: string;
  /** JSON: `{ owner, grants?, comment? }`; a grant is `{ grantee, grantor, privilege, isGrantable }`. */
  readonly properties: string;
}

export interface RelationRecord {
  /** Never used twice. */
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  readonly kind: 'managed' | 'external' | 'view';
  /** Milliseconds since 1970. */
  readonly createdAt: number;
  readonly format: string | null;
  /** An external table's absolute path or glob. */
  readonly location: string | null;
  /** JSON: text by name. */
  readonly options: string | null;
  /** JSON: `{ partitionBy, bucketing?: { columns, sortBy, count } }`, with columns given by id. */
  readonly layout: string | null;
  /** A view's SQL. */
  readonly query: string | null;
  /** JSON: what each name in a view's SQL meant when the view was made. */
  readonly bindings: string | null;
  /** JSON: as a schema's, and `droppedColumns?: [{ id, storedAs }]`. */
  readonly properties: string;
}

export interface ColumnRecord {
  /** From 1, in the order of the table's columns. */
  readonly id: number;
  readonly name: string;
  /** JSON: `{ kind, precision?, scale?, flexible?, length? }`. */
  readonly type: string;
  readonly notNull: 0 | 1;
  /** JSON: `{ storedAs?, defaultSql?, fill?, comment? }`. */
  readonly properties: string;
}

/** A file belongs to its table's snapshots from `added_in` up to, but not including, `removed_in`. */
export interface FileRecord {
  /** From the data directory, with `/` between folders. */
  readonly path: string;
  readonly bytes: number;
  readonly rows: number;
  readonly bucket: number | null;
  /** JSON: text or null for each partition column. */
  readonly partitionValues: string;
  /** JSON: `[{ rows, bytes, columns: { <id>: { min?, max?, nulls?, distinct?, meanLength? } } }]`. */
  readonly rowGroups: string;
}

/** What ANALYZE counted. */
export interface StatisticsRecord {
  readonly columnId: number;
  readonly rows: number;
  readonly distinct: number;
  readonly nulls: number;
}
