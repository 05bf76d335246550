// Statements on the session's own state.
import { SqlError } from '../../../catalog/errors.js';
import { formatSearchPath } from '../../../catalog/search-path.js';
import {
  canonicalName,
  changeableName,
  DEFINITIONS,
  formatSetting,
  parseSetting,
  unknownSetting,
} from '../../../catalog/setting-values.js';
import { DEFAULT_SCHEMA, withDependents } from '../../../catalog/state.js';
import { temporaryViewsIn } from '../../../catalog/temporary.js';
import { missingSchema } from '../catalog-view.js';
import {
  type Action,
  command,
  forAnyone,
  listing,
  type Performers,
  type StatementContext,
  type StatementOf,
  textColumns,
} from './action.js';

const TRANSACTION_MODES = new Set(['transaction_isolation', 'transaction_read_only']);

export function textOf(name: string, values: readonly string[]): string {
  if (name === 'search_path') return formatSearchPath(values);
  if (values.length > 1 && name !== 'DateStyle') throw new SqlError('22023', `SET ${name} takes only one argument`);
  return values.join(', ');
}

/** A transaction may always give up writing, but its other modes are fixed once it has read. */
function checkModeChange(name: string, value: unknown, { settings, transaction, block }: StatementContext): void {
  if (value === settings.values[name] || value === true) return;
  const what = name === 'transaction_isolation' ? 'SET TRANSACTION ISOLATION LEVEL' : 'transaction read-write mode';
  const verb = name === 'transaction_isolation' ? 'called' : 'set';
  if (transaction.hasQueried) throw new SqlError('25001', `${what} must be ${verb} before any query`);
  if (block.hasSavepoints) throw new SqlError('25001', `${what} must not be ${verb} in a subtransaction`);
}

/** With no values, the setting goes back to what the session started with. */
export function assign(
  written: string,
  values: readonly string[] | undefined,
  local: boolean,
  context: StatementContext,
): void {
  const { settings } = context;
  const name = changeableName(written, 'session');
  const value = values ? parseSetting(name, textOf(name, values)) : (settings.defaults[name] ?? '');
  if (TRANSACTION_MODES.has(name)) checkModeChange(name, value, context);
  if (name === 'role') context.catalog.guard.requireAssumable(value as string);
  settings.set({ [name]: value }, local || TRANSACTION_MODES.has(name));
}

const set = ({ name, values, local }: StatementOf<'set'>, context: StatementContext): Action =>
  command('SET', () => assign(name, values, local, context));

const reset = ({ name }: StatementOf<'reset'>, context: StatementContext): Action =>
  command('RESET', () => (name === undefined ? context.settings.resetAll() : assign(name, undefined, false, context)));

function show({ name }: StatementOf<'show'>, context: StatementContext): Action {
  const { settings } = context;
  if (name === undefined) {
    const all = () =>
      [...DEFINITIONS]
        .sort(([a], [b]) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1))
        .map(([each, { doc }]) => [each, formatSetting(each, settings.values) as string, doc]);
    return listing(textColumns('name', 'setting', 'description'), context, all, 'SHOW');
  }
  if (settings.show(name) === undefined) throw unknownSetting(name);
  return listing(textColumns(canonicalName(name) as string), context, () => [[settings.show(name) ?? '']], 'SHOW');
}

const use = ({ schema }: StatementOf<'use'>, context: StatementContext): Action =>
  command('USE', () => {
    const exists = context.catalog.hasSchema(schema);
    // Spark's scripts know the default schema by this name.
    if (!exists && schema !== 'default') throw missingSchema(schema);
    assign('search_path', [exists ? schema : DEFAULT_SCHEMA], false, context);
  });

function deallocateAll({ prepared }: StatementContext): void {
  for (const name of prepared.keys()) if (name !== '') prepared.delete(name);
}

const deallocate = ({ name }: StatementOf<'deallocate'>, context: StatementContext): Action =>
  command(name === undefined ? 'DEALLOCATE ALL' : 'DEALLOCATE', () => {
    if (name === undefined) return deallocateAll(context);
    if (!context.prepared.delete(name)) throw new SqlError('26000', `prepared statement "${name}" does not exist`);
  });

function dropTemporaryViews({ transaction }: StatementContext): void {
  for (const relation of withDependents(transaction.state, temporaryViewsIn(transaction.state))) {
    transaction.apply({ kind: 'dropRelation', relation });
  }
}

/** A session keeps no plans or sequences, so there are none to discard. */
const discard = ({ target }: StatementOf<'discard'>, context: StatementContext): Action =>
  command(`DISCARD ${target}`, () => {
    if (target === 'TEMP') dropTemporaryViews(context);
    if (target !== 'ALL') return;
    if (context.block.isExplicit) throw new SqlError('25001', 'DISCARD ALL cannot run inside a transaction block');
    dropTemporaryViews(context);
    context.settings.resetAll();
    assign('role', undefined, false, context);
    deallocateAll(context);
  });

export const SETTING_PERFORMERS: Performers<StatementOf<'set' | 'reset' | 'show' | 'use' | 'deallocate' | 'discard'>> =
  {
    set: { ...forAnyone(set), withoutSnapshot: true },
    reset: { ...forAnyone(reset), withoutSnapshot: true },
    show: { ...forAnyone(show), withoutSnapshot: true },
    use: { ...forAnyone(use), withoutSnapshot: true },
    deallocate: forAnyone(deallocate),
    discard: forAnyone(discard),
  };
