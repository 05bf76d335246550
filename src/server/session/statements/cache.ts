import { quoteName } from '../../../catalog/identifiers.js';
import type { CatalogRelation, View } from '../../../catalog/state.js';
import type { CacheLevel, TableSnapshot } from '../../../catalog/tables/table.js';
import { bindStatement } from '../../../planner/binder/bind.js';
import { ref } from '../../../planner/logical/expr.js';
import { parseLoaded } from '../../../planner/parser/parse.js';
import { ViewCopyReader } from '../cached-views/view-copy-reader.js';
import {
  type Action,
  collectRows,
  command,
  type Performers,
  type StatementContext,
  type StatementOf,
} from './action.js';
import { createView } from './define/create.js';
import { call, scanOf, totals } from './plan-parts.js';

/** Counts could be answered from statistics, without reading the columns. */
async function readWhole(table: TableSnapshot, context: StatementContext, signal: AbortSignal): Promise<void> {
  const scan = scanOf(table);
  const calls = scan.columns.map((column) => call('max(any)', [ref(column)], column.type));
  await collectRows(totals(scan, calls), context, signal);
}

async function fillView(view: View, lazy: boolean, context: StatementContext, signal: AbortSignal): Promise<void> {
  const [whole] = parseLoaded(`TABLE ${quoteName(view.schema)}.${quoteName(view.name)}`);
  await context.catalog.loads.settle(() => bindStatement(whole, context));
  const standIn = context.catalog.standIns.ofView(view);
  if (!standIn) {
    const reason = view.columns.length === 0 ? 'has no columns' : 'reads a system view';
    return context.notify(`view "${view.name}" ${reason}, so its rows are not kept`);
  }
  if (lazy) return;
  const reader = new ViewCopyReader(context, signal);
  try {
    const copy = await reader.copyOf(standIn);
    if (copy) await readWhole(copy, context, signal);
  } finally {
    reader.close();
  }
}

function cache(relation: CatalogRelation, level: CacheLevel, { services, block }: StatementContext): void {
  if (relation.kind === 'view') services.viewCache.add(relation, level, block);
  else services.cache.add(relation.oid, level);
}

function uncache(relation: CatalogRelation, { services }: StatementContext): void {
  if (relation.kind === 'view') services.viewCache.remove(relation);
  else services.cache.remove(relation.oid);
}

const cacheTable = ({ name, lazy, level, view }: StatementOf<'cacheTable'>, context: StatementContext): Action =>
  command('CACHE TABLE', async (signal) => {
    const { catalog, services } = context;
    if (view) await createView.action({ kind: 'createView', name, orReplace: false, view }, context).run(signal).next();
    const relation = catalog.entry(name);
    const before =
      relation.kind === 'view' ? services.viewCache.levelOf(relation) : services.cache.get(relation.oid)?.level;
    cache(relation, level, context);
    try {
      if (relation.kind === 'view') await fillView(relation, lazy, context, signal);
      else if (!lazy) await readWhole(catalog.snapshotOf(relation), context, signal);
    } catch (error) {
      if (before) cache(relation, before, context);
      else uncache(relation, context);
      throw error;
    }
  });

const uncacheTable = ({ name, ifExists }: StatementOf<'uncacheTable'>, context: StatementContext): Action =>
  command('UNCACHE TABLE', () => {
    const { catalog, notify } = context;
    if (ifExists && !catalog.findEntry(name)) notify(`table "${name.name}" does not exist, skipping`);
    else uncache(catalog.entry(name), context);
  });

const clearCache = ({ services }: StatementContext): Action =>
  command('CLEAR CACHE', () => {
    services.cache.clear();
    services.viewCache.clear();
  });

/** Files are listed for every statement, so what is kept about them is all that there is to refresh. */
const refreshTable = ({ name }: StatementOf<'refreshTable'>, { catalog, services }: StatementContext): Action =>
  command('REFRESH TABLE', () => {
    const entry = catalog.entry(name);
    if (entry.kind === 'external') services.external.forget(entry);
    services.cache.refresh(entry.oid);
    services.viewCache.refresh(entry.oid);
  });

/** The cache is shared, so who may read a table may also decide whether it is kept. */
export const CACHE_PERFORMERS: Performers<StatementOf<'cacheTable' | 'uncacheTable' | 'clearCache' | 'refreshTable'>> =
  {
    cacheTable: {
      authorize: ({ name, view }, guard) => (view ? guard.requireCreate(name) : guard.require('SELECT', name)),
      action: cacheTable,
    },
    uncacheTable: { authorize: ({ name }, guard) => guard.require('SELECT', name), action: uncacheTable },
    refreshTable: { authorize: ({ name }, guard) => guard.require('SELECT', name), action: refreshTable },
    clearCache: {
      authorize: (_, guard) => guard.requireSuperuser('clear the cache'),
      action: (_, context) => clearCache(context),
    },
  };
