// ALTER TABLE and ALTER VIEW with a list of actions.
import type { AlterTableCmd, AlterTableStmt, AlterTableType, Node } from 'libpg-query';
import type { RelationPatch } from '../../../../catalog/changes/definition-changes.js';
import { withoutAbsent } from '../../../../catalog/state.js';
import type { LogicalPlan } from '../../../logical/plan.js';
import { MARKER_SCHEMA } from '../../../parser/markers.js';
import type { Binding } from '../../binding.js';
import { qualifiedNameOf, writtenNameOf } from '../../queries/relations.js';
import type { QualifiedName, Statement } from '../../statement.js';
import { fieldsOf, itemsOf, listOf } from '../../syntax.js';
import { roleNameOf } from '../access/roles.js';
import { checkColumnNames } from '../column-definitions.js';
import {
  addColumn,
  addConstraint,
  alterType,
  dropColumn,
  dropNotNull,
  setDefault,
  setNotNull,
} from './column-actions.js';
import { Draft, type DropOfColumn } from './draft.js';
import { withTarget } from './targets.js';

export interface AlterRelation {
  readonly kind: 'alterRelation';
  readonly tag: string;
  readonly name: QualifiedName;
  readonly patch: RelationPatch;
  readonly owner?: string;
  /** To set, or with no value to remove. */
  readonly options?: Draft['options'];
  readonly drops?: readonly DropOfColumn[];
  /** The existing rows, in the columns that must be found to hold no NULL. */
  readonly unproven?: LogicalPlan;
  /** The existing rows in all the new columns, when they have to be written again. */
  readonly rewrite?: LogicalPlan;
}

/** Spark's properties; PostgreSQL's storage parameters have no meaning here. */
function propertiesOf(list: Node | undefined, binding: Binding): [name: string, text: string | undefined][] {
  return listOf(itemsOf(list), 'DefElem').map(({ defnamespace, defname = '', arg, location }) => {
    if (defnamespace !== MARKER_SCHEMA) throw binding.refusal(`the storage parameter ${defname}`, location);
    return [defname, arg && (fieldsOf(arg, 'String')?.sval ?? '')];
  });
}

function setProperties({ def }: AlterTableCmd, draft: Draft): void {
  const { relation, binding } = draft;
  for (const [name, text] of propertiesOf(def, binding)) {
    if (name === 'comment') draft.fields = { ...draft.fields, comment: text || undefined };
    else if (relation.kind !== 'managed') throw binding.refusal(`the property ${name} of a view or an external table`);
    else draft.options = { ...draft.options, [name]: text };
  }
}

function commentOnColumn({ name = '', def }: AlterTableCmd, draft: Draft): void {
  for (const [, text] of propertiesOf(def, draft.binding))
    draft.update(draft.column(name), { comment: text || undefined });
}

interface Action {
  readonly title: string;
  readonly apply: (command: AlterTableCmd, draft: Draft) => void;
  readonly fitsViews?: true;
}

const noticeOfKeys = (_: AlterTableCmd, { binding }: Draft): void =>
  binding.notice('keys are not kept, so there is no constraint to drop');

/** In the order in which PostgreSQL applies them, whatever the order in the statement. */
const PASSES: readonly Partial<Record<AlterTableType | 'dropDefault', Action>>[] = [
  {
    AT_DropColumn: { title: 'DROP COLUMN', apply: dropColumn },
    AT_DropConstraint: { title: 'DROP CONSTRAINT', apply: noticeOfKeys },
    AT_DropNotNull: { title: 'ALTER COLUMN ... DROP NOT NULL', apply: dropNotNull },
    dropDefault: { title: 'ALTER COLUMN ... DROP DEFAULT', apply: setDefault },
  },
  { AT_AlterColumnType: { title: 'ALTER COLUMN ... SET DATA TYPE', apply: alterType } },
  { AT_AddColumn: { title: 'ADD COLUMN', apply: addColumn } },
  {
    AT_AddConstraint: { title: 'ADD CONSTRAINT', apply: addConstraint },
    AT_ColumnDefault: { title: 'ALTER COLUMN ... SET DEFAULT', apply: setDefault },
    AT_SetNotNull: { title: 'ALTER COLUMN ... SET NOT NULL', apply: setNotNull },
    // Every table is as durable as a logged one.
    AT_SetLogged: { title: 'SET LOGGED', apply() {} },
    AT_SetUnLogged: { title: 'SET UNLOGGED', apply() {} },
    AT_SetOptions: { title: 'ALTER COLUMN ... SET', apply: commentOnColumn, fitsViews: true },
    AT_SetRelOptions: { title: 'SET', apply: setProperties, fitsViews: true },
    AT_ResetRelOptions: { title: 'RESET', apply: setProperties, fitsViews: true },
    AT_ChangeOwner: {
      title: 'OWNER TO',
      apply: ({ newowner = {} }, draft) => void (draft.owner = roleNameOf(newowner, draft.binding)),
      fitsViews: true,
    },
  },
];

function actionOf({ subtype = 'AT_AddColumn', def }: AlterTableCmd, { relation, binding }: Draft) {
  const key = subtype === 'AT_ColumnDefault' && !def ? 'dropDefault' : subtype;
  const pass = PASSES.findIndex((actions) => key in actions);
  const action = PASSES[pass]?.[key];
  if (!action)
    throw binding.refusal(
      `ALTER TABLE ... ${subtype
        .slice(3)
        .replace(/\B[A-Z]/g, ' $&')
        .toUpperCase()}`,
    );
  if (relation.kind !== 'view' || action.fitsViews) return { pass, action };
  if (subtype === 'AT_ColumnDefault') throw binding.refusal("a default for a view's column");
  throw binding.error(
    '42809',
    `ALTER action ${action.title} cannot be performed on relation "${relation.name}"`,
    undefined,
    {
      detail: 'This operation is not supported for views.',
    },
  );
}

function checkColumnsLeft(draft: Draft): void {
  const { columns, binding } = draft;
  checkColumnNames(columns, binding);
  if (draft.drops.length === 0 || columns.some((column) => draft.layoutClauseOf(column) !== 'partition key')) return;
  throw binding.refusal(columns.length === 0 ? 'a table with no columns' : 'a table with only partition columns');
}

function bindActions(commands: readonly AlterTableCmd[], draft: Draft, tag: string): AlterRelation {
  const steps = commands.map((command) => ({ command, ...actionOf(command, draft) }));
  for (const { command, action } of steps.sort((a, b) => a.pass - b.pass)) action.apply(command, draft);
  checkColumnsLeft(draft);
  const { patch, owner, options, drops, unproven, needsRewrite } = draft;
  return withoutAbsent({
    kind: 'alterRelation',
    tag,
    name: qualifiedNameOf(draft.relation),
    patch,
    owner,
    options,
    drops,
    rewrite: needsRewrite ? draft.newRows(draft.columns) : undefined,
    // Writing the rows checks them too.
    unproven: !needsRewrite && unproven.length > 0 ? draft.newRows(unproven) : undefined,
  });
}

export function bindAlterTable(
  { relation = {}, cmds, objtype, missing_ok }: AlterTableStmt,
  binding: Binding,
): Statement | undefined {
  if (objtype !== 'OBJECT_TABLE' && objtype !== 'OBJECT_VIEW') return undefined;
  const heading = {
    written: writtenNameOf(relation, binding),
    isView: objtype === 'OBJECT_VIEW',
    ifExists: missing_ok,
  };
  return withTarget(heading, binding, (target, tag) =>
    bindActions(listOf(cmds, 'AlterTableCmd'), new Draft(target, binding), tag),
  );
}
