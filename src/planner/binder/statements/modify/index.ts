import type { Privilege } from '../../../../catalog/access/privileges.js';
import type { Value } from '../../../../catalog/types/value.js';
import type { Expr } from '../../../logical/expr.js';
import type { LogicalPlan, ScanColumn } from '../../../logical/plan.js';
import type { Binding } from '../../binding.js';
import type { QualifiedName, Statement } from '../../statement.js';
import type { Handlers } from '../../syntax.js';
import { bindInsert } from './insert.js';
import { bindOptimize, bindTruncate, bindVacuum } from './maintenance.js';
import { bindMerge } from './merge.js';
import { bindDelete, bindUpdate } from './update.js';

export interface Insert {
  readonly kind: 'insert';
  readonly table: QualifiedName;
  /** Gives every column of the table, in its order and types, and then those of RETURNING. */
  readonly plan: LogicalPlan;
  /** For INSERT OVERWRITE: the values that PARTITION fixes, by their place among the partition columns. */
  readonly overwrite?: readonly { readonly place: number; readonly value: Value }[];
}

/** UPDATE, DELETE or MERGE. */
export interface EditRows {
  readonly kind: 'editRows';
  readonly command: 'UPDATE' | 'DELETE' | 'MERGE';
  readonly table: QualifiedName;
  readonly privileges: readonly Privilege[];
  /**
   * Gives a row for each edit: the two columns of row-ids.ts, which are NULL for a new row; whether it deletes; the
   * values of the `assigned` columns; and then those of RETURNING.
   */
  readonly plan: LogicalPlan;
  /** Places in the table. All of them, if rows may be inserted. */
  readonly assigned: readonly number[];
  /** Nothing need be read: it is a plain `DELETE FROM t`. */
  readonly deletesAll?: true;
}

export interface Vacuum {
  readonly kind: 'vacuum';
  /** None means every table. */
  readonly tables: readonly { readonly name: QualifiedName; readonly columns?: readonly string[] }[];
  readonly retainHours?: number;
  readonly dryRun?: boolean;
  readonly full?: boolean;
  readonly analyze?: boolean;
}

export type ModifyStatement =
  | Insert
  | EditRows
  | Vacuum
  | { readonly kind: 'truncate'; readonly tables: readonly QualifiedName[] }
  | {
      readonly kind: 'optimize';
      readonly table: QualifiedName;
      /** The predicate reads only these columns, which are the partition columns in their order. */
      readonly where?: { readonly predicate: Expr; readonly columns: readonly ScanColumn[] };
    }
  | { readonly kind: 'describeHistory'; readonly table: QualifiedName; readonly limit?: number }
  | { readonly kind: 'backup'; readonly directory: string };

export const MODIFY_STATEMENTS: Handlers<Binding, Statement> = {
  InsertStmt: bindInsert,
  UpdateStmt: (node, binding) => bindOptimize(node, binding) ?? bindUpdate(node, binding),
  DeleteStmt: bindDelete,
  MergeStmt: bindMerge,
  TruncateStmt: bindTruncate,
  VacuumStmt: bindVacuum,
};
