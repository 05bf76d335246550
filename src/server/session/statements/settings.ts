// Statements on the session's own state.
import { SqlError, unsupported } from '../../../catalog/errors.js';
import { formatSearchPath } from '../../../catalog/settings/search-path.js';
import {
  canonicalName,
  changeableName,
  DEFINITIONS,
  formatSetting,
  parseSetting,
  unknownSetting,
} from '../../../catalog/settings/values.js';
import { DEFAULT_SCHEMA } from '../../../catalog/state.js';
import { TEMPORARY_SCHEMA, temporaryRelationsIn } from '../../../catalog/changes/temporary.js';
import { dropFunction } from '../../../catalog/user-functions/changes.js';
import { functionsNamed } from '../../../catalog/user-functions/definition.js';
import { missingSchema } from '../binding/session-catalog.js';
import { notPrepared } from '../prepared.js';
import { dropWithDependents } from '../transactions/temporary-relations.js';
import { outsideBlock } from '../transactions/transaction-block.js';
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

/** `textFor` gets the canonical name. With no text, the setting goes back to what the session started with. */
export function assignText(
  written: string,
  textFor: (name: string) => string | undefined,
  local: boolean,
  context: StatementContext,
): void {
  const { settings } = context;
  const name = changeableName(written, 'session');
  const text = textFor(name);
  const value = text === undefined ? (settings.defaults[name] ?? '') : parseSetting(name, text);
  if (TRANSACTION_MODES.has(name)) checkModeChange(name, value, context);
  if (name === 'role') context.catalog.guard.requireAssumable(value as string);
  settings.set({ [name]: value }, local || TRANSACTION_MODES.has(name));
}

export const assign = (
  name: string,
  values: readonly string[] | undefined,
  local: boolean,
  context: StatementContext,
) => assignText(name, (canonical) => values && textOf(canonical, values), local, context);

export function warnOutsideBlock(what: string, { isInBlock, report }: StatementContext): void {
  if (isInBlock) return;
  const { code, message } = outsideBlock(what);
  report({ severity: 'WARNING', code, message });
}

/** A session keeps the role that logged in, so naming that one only undoes SET ROLE. */
function setAuthorization(role: string | undefined, local: boolean, context: StatementContext): void {
  if (role !== undefined && role !== context.settings.values.session_authorization) {
    throw unsupported('SET SESSION AUTHORIZATION to another role', { hint: 'Use SET ROLE.' });
  }
  assign('role', undefined, local, context);
}

function setOrReset(
  name: string,
  values: readonly string[] | undefined,
  local: boolean,
  context: StatementContext,
): void {
  if (name.toLowerCase() === 'session_authorization') setAuthorization(values?.join(), local, context);
  else assign(name, values, local, context);
}

const set = ({ name, values, local }: StatementOf<'set'>, context: StatementContext): Action =>
  command('SET', () => {
    if (local) warnOutsideBlock('SET LOCAL', context);
    setOrReset(name, values, local, context);
  });

const reset = ({ name }: StatementOf<'reset'>, context: StatementContext): Action =>
  command('RESET', () =>
    name === undefined ? context.settings.resetAll() : setOrReset(name, undefined, false, context),
  );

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
    if (!context.prepared.delete(name)) throw notPrepared(name);
  });

function dropTemporary({ transaction }: StatementContext): void {
  dropWithDependents(transaction, temporaryRelationsIn(transaction.state));
  for (const fn of functionsNamed(transaction.state, TEMPORARY_SCHEMA, () => true)) transaction.apply(dropFunction(fn));
}

/** A session keeps no plans or sequences, so there are none to discard. */
const discard = ({ target }: StatementOf<'discard'>, context: StatementContext): Action =>
  command(`DISCARD ${target}`, async () => {
    if (target === 'TEMP') dropTemporary(context);
    if (target !== 'ALL') return;
    if (context.block.isExplicit) throw new SqlError('25001', 'DISCARD ALL cannot run inside a transaction block');
    await context.block.portals.close((execution) => !execution.isRunning);
    context.block.locks.releaseAll('session');
    dropTemporary(context);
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
