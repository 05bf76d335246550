import type { LogicalPlan } from '../../../logical/plan.js';
import { tokenize } from '../../../parser/lexer.js';
import type { Binding } from '../../binding.js';
import type { Statement } from '../../statement.js';
import type { Handlers } from '../../syntax.js';
import type { CreateExternalTable, CreateTable } from '../../table-statements.js';
import { bindComment, type Comment } from './comment.js';
import { type AlterSchema, bindOwner, bindRename, bindSetSchema } from './names.js';
import { type AlterRelation, bindAlterTable } from './table.js';

/** CREATE OR REPLACE TABLE. The plan is that of `table`. */
export interface ReplaceTable {
  readonly kind: 'replaceTable';
  readonly table: CreateTable | CreateExternalTable;
  readonly plan?: LogicalPlan;
}

export type AlterStatement = AlterRelation | AlterSchema | Comment | ReplaceTable;

/** These kinds of node serve other objects too, for which the binders give nothing. */
const orRefused =
  <Fields>(bind: (fields: Fields, binding: Binding) => Statement | undefined) =>
  (fields: Fields, binding: Binding): Statement => {
    const statement = bind(fields, binding);
    if (statement) return statement;
    const [, first, second] = tokenize(binding.parsed.text).map(({ text }) => text);
    const noun = first === 'materialized' || first === 'foreign' ? `${first} ${second}` : first;
    throw binding.refusal(`ALTER ${noun.toUpperCase()}`);
  };

export const ALTER_STATEMENTS: Handlers<Binding, Statement> = {
  AlterObjectSchemaStmt: orRefused(bindSetSchema),
  AlterOwnerStmt: orRefused(bindOwner),
  AlterTableStmt: orRefused(bindAlterTable),
  CommentStmt: bindComment,
  RenameStmt: orRefused(bindRename),
};
