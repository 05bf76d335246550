// CREATE OR REPLACE TABLE makes a new table, which takes over the old one's name, owner, grants and views.
import { randomUUID } from 'node:crypto';
import { SqlError } from '../../../../catalog/errors.js';
import { type CatalogRelation, dependentsOf, type View } from '../../../../catalog/state.js';
import { sameType } from '../../../../catalog/types/type.js';
import { currentNames, sourcesOf, type ViewSource } from '../../../../catalog/views/sources.js';
import type { ReplaceTable } from '../../../../planner/binder/statements/alter/index.js';
import type { CreateExternalTable, CreateTable } from '../../../../planner/binder/table-statements.js';
import type { Performer, StatementContext } from '../action.js';
import { createExternalTable } from '../define/create-external.js';
import { MODIFY_PERFORMERS } from '../modify/index.js';
import { emptying } from '../modify/target.js';
import { identifyOldSources } from './old-views.js';

/** No column has this id. */
const GONE = 0;

const creatorOf = ({ kind }: ReplaceTable['table']): Performer<CreateTable | CreateExternalTable> =>
  kind === 'createTable' ? MODIFY_PERFORMERS.createTable : createExternalTable;

/** Columns are matched by name. */
function movedSource(source: ViewSource, view: View, old: CatalogRelation, table: CatalogRelation): ViewSource {
  const columns = currentNames(source, old).map((name) => table.columns.find((column) => column.name === name));
  const used = source.used?.map(({ id, type }) => {
    const place = source.columnIds?.indexOf(id) ?? -1;
    const column = columns[place];
    if (column && sameType(column.type, type)) return { id: column.id, type: column.type };
    const name = old.columns.find((each) => each.id === id)?.name ?? source.columns[place];
    throw new SqlError('2BP01', `cannot replace table ${old.name} because other objects depend on it`, {
      detail: `view ${view.name} depends on column "${name}", which would ${column ? 'change its type' : 'be gone'}`,
      hint: 'Drop the view first.',
    });
  });
  return { ...source, oid: table.oid, columnIds: columns.map((column) => column?.id ?? GONE), used };
}

function takeOver(old: CatalogRelation, { catalog, transaction }: StatementContext): void {
  const table = catalog.entry(old);
  transaction.apply({ kind: 'alterRelation', relation: table, patch: { owner: old.owner, grants: old.grants } });
  for (const view of dependentsOf(transaction.state, old.oid)) {
    const sources = sourcesOf(view).map((source) =>
      source.oid === old.oid ? movedSource(source, view, old, table) : source,
    );
    const dependsOn = view.dependsOn.map((oid) => (oid === old.oid ? table.oid : oid));
    const patch = { bindings: { ...(view.bindings as object), sources }, dependsOn };
    transaction.apply({ kind: 'alterRelation', relation: view, patch });
  }
}

export const replaceTable: Performer<ReplaceTable> = {
  authorize({ table }, guard) {
    creatorOf(table).authorize(table, guard);
  },
  action({ table, plan }, context) {
    const create = creatorOf(table).action(table.kind === 'createTable' && plan ? { ...table, plan } : table, context);
    const { catalog, transaction, block } = context;
    const old = catalog.findEntry(catalog.placeFor(table.name));
    return {
      async *run(signal) {
        if (!old) return yield* create.run(signal);
        block.checkWritable('CREATE TABLE');
        if (old.kind === 'view') throw new SqlError('42809', `"${old.name}" is not a table`);
        catalog.guard.requireOwner(old);
        if (old.kind === 'managed') transaction.noteRewrite(old.oid);
        identifyOldSources(transaction);
        // It must stay for its views until the new one is there. Setting its owner makes a concurrent GRANT a conflict.
        const aside = { name: `replaced ${randomUUID()}`, owner: old.owner, grants: old.grants };
        transaction.apply({ kind: 'alterRelation', relation: old, patch: aside });
        const tag = yield* create.run(signal);
        takeOver(old, context);
        // The new rows may come from the old, so a concurrent write must be a conflict, and not be lost.
        if (old.kind === 'managed') transaction.apply(emptying(old, 'TRUNCATE', context.environment.user));
        transaction.apply({ kind: 'dropRelation', relation: { ...old, ...aside } });
        return tag;
      },
    };
  },
};
