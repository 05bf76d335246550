// The metastore's rows. Fields that hold JSON say what is in it; catalog/stored/stored.ts reads and writes them.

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
  /** A table's files and held rows are read in this order. */
  readonly position: number;
  readonly bytes: number;
  readonly rows: number;
  readonly bucket: number | null;
  /** JSON: text or null for each partition column. */
  readonly partitionValues: string;
  /** JSON: `[{ rows, bytes, columns: { <id>: { min?, max?, nulls?, distinct?, meanLength? } } }]`. */
  readonly rowGroups: string;
}

/** Rows that are in no file. They belong to snapshots as files do. catalog/stored/values.ts gives the JSON of values. */
export interface HeldRecord {
  readonly id: number;
  readonly position: number;
  readonly bucket: number | null;
  /** JSON: a value for each partition column. */
  readonly partitionValues: string;
  /** JSON: the id of each value in a row. */
  readonly columnIds: string;
  /** JSON: a list of values for each row. */
  readonly rows: string;
}

/** One commit to a table. The fields that may be null are so for commits made in format 1. */
export interface VersionRecord {
  /** From 0. */
  readonly version: number;
  /** Milliseconds since 1970. */
  readonly committedAt: number;
  readonly operation: string;
  readonly user: string | null;
  /** As the statements' tags counted them. */
  readonly rows: number | null;
  readonly filesAdded: number | null;
  readonly filesRemoved: number | null;
}

/** What ANALYZE counted. */
export interface StatisticsRecord {
  readonly columnId: number;
  readonly rows: number;
  readonly distinct: number;
  readonly nulls: number;
}
