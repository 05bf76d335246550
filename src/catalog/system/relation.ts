import type { Activity, CursorFacts, LockFacts, PreparedFacts } from '../functions/session/facilities.js';
import type { ColumnDefinition, TableSnapshot } from '../tables/table.js';
import type { Value } from '../types/value.js';

type Rows = readonly (readonly Value[])[];

export interface SessionFacts {
  readonly all: readonly Activity[];
  readonly locks: readonly LockFacts[];
  /** These two are of the statement's own session. */
  readonly prepared: readonly PreparedFacts[];
  readonly cursors: readonly CursorFacts[];
}

/** A relation of a system schema, as one statement sees it. */
export interface SystemRelation {
  readonly oid: number;
  readonly columns: readonly ColumnDefinition[];
  /** Present where they come from the running server, and not from the catalog. */
  readonly rows?: Rows;
  /** Present for the views of sessions. */
  readonly sessions?: SessionFacts;
}

/** What a scan of a system relation reads. With no `rows`, they are made once the plan says which are wanted. */
export interface SystemSnapshot extends TableSnapshot {
  readonly system: {
    readonly oid: number;
    readonly rows?: Rows;
    /** The items of its contents that the plan has use for, once that is known. */
    readonly kept?: readonly unknown[];
  };
}

export const isSystemSnapshot = (table: TableSnapshot): table is SystemSnapshot => 'system' in table;
