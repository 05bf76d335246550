import { unsupported } from '../../../catalog/errors.js';
import { ref } from '../../../planner/logical/expr.js';
import { type Action, collectRows, command, type StatementContext, type StatementOf } from './action.js';
import { call, scanOf, totals } from './scans.js';

const hint = 'Cache the tables that it reads, or keep its rows with CREATE TABLE ... AS and cache that table.';

export const cacheTable = ({ name, lazy, level, plan }: StatementOf<'cacheTable'>, context: StatementContext): Action =>
  command('CACHE TABLE', async (signal) => {
    const { catalog, services } = context;
    if (plan) throw unsupported('CACHE TABLE ... AS', { hint });
    const table = catalog.entry(name);
    if (table.kind === 'view') throw unsupported(`CACHE TABLE on the view "${table.name}"`, { hint });
    services.cache.add(table.oid, level);
    if (lazy) return;
    // Counts could be answered from statistics, without reading the columns.
    const scan = scanOf(catalog.snapshotOf(table));
    const calls = scan.columns.map((column) => call('max(any)', [ref(column)], column.type));
    await collectRows(totals(scan, calls), context, signal);
  });

export const uncacheTable = ({ name, ifExists }: StatementOf<'uncacheTable'>, context: StatementContext): Action =>
  command('UNCACHE TABLE', () => {
    const { catalog, services, notify } = context;
    if (ifExists && !catalog.findEntry(name)) notify(`table "${name.name}" does not exist, skipping`);
    else services.cache.remove(catalog.entry(name).oid);
  });

/** Files are listed for every statement, so the cache is all that there is to refresh. */
export const refreshTable = ({ name }: StatementOf<'refreshTable'>, { catalog, services }: StatementContext): Action =>
  command('REFRESH TABLE', () => services.cache.refresh(catalog.entry(name).oid));
