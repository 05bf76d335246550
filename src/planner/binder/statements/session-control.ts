// Settings and transactions.
import type { DiscardStmt, Node, TransactionStmt, VariableSetStmt } from 'libpg-query';
import type { Binding } from '../binding.js';
import type { Statement } from '../statement.js';
import { constantText, fieldsOf, integerOf, listOf } from '../syntax.js';

export type TransactionStatement =
  | { readonly kind: 'begin'; readonly tag: 'BEGIN' | 'START TRANSACTION'; readonly modes: TransactionModes }
  | { readonly kind: 'setTransaction'; readonly modes: TransactionModes; readonly asSessionDefault: boolean }
  | { readonly kind: 'commit'; readonly chains: boolean }
  | { readonly kind: 'rollback'; readonly chains: boolean }
  | { readonly kind: 'savepoint'; readonly name: string }
  | { readonly kind: 'releaseSavepoint'; readonly name: string }
  | { readonly kind: 'rollbackToSavepoint'; readonly name: string };

export interface TransactionModes {
  /** In lower case, as in `repeatable read`. */
  readonly isolation?: string;
  readonly readOnly?: boolean;
}

export type SessionStatement =
  /** Names of settings come in any case. No `values` means DEFAULT; several are a list, as for `search_path`. */
  | { readonly kind: 'set'; readonly name: string; readonly values?: readonly string[]; readonly local: boolean }
  /** No name means ALL. */
  | { readonly kind: 'show'; readonly name?: string }
  | { readonly kind: 'reset'; readonly name?: string }
  | { readonly kind: 'deallocate'; readonly name?: string }
  | { readonly kind: 'discard'; readonly target: 'ALL' | 'PLANS' | 'SEQUENCES' | 'TEMP' }
  | TransactionStatement;

function bindModes(options: readonly Node[] | undefined): TransactionModes {
  const modes: { isolation?: string; readOnly?: boolean } = {};
  // DEFERRABLE is let pass: a transaction that only reads never fails to serialize here.
  for (const { defname, arg } of listOf(options, 'DefElem')) {
    if (defname === 'transaction_isolation') modes.isolation = fieldsOf(arg, 'A_Const')?.sval?.sval;
    else if (defname === 'transaction_read_only') modes.readOnly = integerOf(arg) === 1;
  }
  return modes;
}

export function bindTransaction(
  { kind, options, savepoint_name: name = '', chain }: TransactionStmt,
  binding: Binding,
): Statement {
  switch (kind) {
    case 'TRANS_STMT_BEGIN':
      return { kind: 'begin', tag: 'BEGIN', modes: bindModes(options) };
    case 'TRANS_STMT_START':
      return { kind: 'begin', tag: 'START TRANSACTION', modes: bindModes(options) };
    case 'TRANS_STMT_COMMIT':
      return { kind: 'commit', chains: chain === true };
    case 'TRANS_STMT_ROLLBACK':
      return { kind: 'rollback', chains: chain === true };
    case 'TRANS_STMT_SAVEPOINT':
      return { kind: 'savepoint', name };
    case 'TRANS_STMT_RELEASE':
      return { kind: 'releaseSavepoint', name };
    case 'TRANS_STMT_ROLLBACK_TO':
      return { kind: 'rollbackToSavepoint', name };
    default:
      throw binding.refusal('a prepared transaction');
  }
}

function settingText(node: Node, binding: Binding): string {
  // SET TIME ZONE INTERVAL '+02:00' HOUR TO MINUTE is the same as that number of hours.
  const interval = fieldsOf(fieldsOf(node, 'TypeCast')?.arg, 'A_Const')?.sval?.sval;
  const [, sign, hours, minutes] = /^([-+]?)(\d\d?):(\d\d)$/.exec(interval ?? '') ?? [];
  if (hours) return String((sign === '-' ? -1 : 1) * (Number(hours) + Number(minutes) / 60));
  const text = 'A_Const' in node ? constantText(node.A_Const) : undefined;
  if (text === undefined) throw binding.refusal('a setting whose value is not a word, a number or a string', node);
  return text;
}

export function bindSet({ kind, name = '', args = [], is_local }: VariableSetStmt, binding: Binding): Statement {
  const local = is_local === true;
  switch (kind) {
    case 'VAR_SET_VALUE':
      return { kind: 'set', name, local, values: args.map((node) => settingText(node, binding)) };
    case 'VAR_SET_DEFAULT':
      return { kind: 'set', name, local };
    case 'VAR_RESET':
      return { kind: 'reset', name };
    case 'VAR_RESET_ALL':
      return { kind: 'reset' };
    case 'VAR_SET_MULTI':
      if (name === 'TRANSACTION SNAPSHOT') throw binding.refusal('SET TRANSACTION SNAPSHOT');
      return { kind: 'setTransaction', modes: bindModes(args), asSessionDefault: name !== 'TRANSACTION' };
    default:
      throw binding.refusal('SET ... FROM CURRENT');
  }
}

const DISCARD_TARGETS = {
  DISCARD_ALL: 'ALL',
  DISCARD_PLANS: 'PLANS',
  DISCARD_SEQUENCES: 'SEQUENCES',
  DISCARD_TEMP: 'TEMP',
} as const;

export function bindDiscard({ target = 'DISCARD_ALL' }: DiscardStmt): Statement {
  return { kind: 'discard', target: DISCARD_TARGETS[target] };
}
