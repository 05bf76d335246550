import type { LogicalPlan } from '../../../logical/plan.js';
import type { Binding } from '../../binding.js';
import type { QualifiedName, Statement } from '../../statement.js';
import type { Handlers } from '../../syntax.js';
import { bindAnalyze } from '../commands.js';
import { bindInsert } from '../insert.js';

export type ModifyStatement =
  /** The plan gives every column of the table, in its order and types. NOT NULL is checked by the write. */
  { readonly kind: 'insert'; readonly table: QualifiedName; readonly plan: LogicalPlan };

export const MODIFY_STATEMENTS: Handlers<Binding, Statement> = { InsertStmt: bindInsert, VacuumStmt: bindAnalyze };
