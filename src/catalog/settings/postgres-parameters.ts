// PostgreSQL's own parameters: those that drivers set or read.
import { parseSearchPath } from './search-path.js';
import {
  booleanSetting,
  choiceSetting,
  durationSetting,
  integerSetting,
  type SettingDefinition,
  textSetting,
} from './kinds.js';
import { ISOLATION_LEVELS } from '../changes/transaction.js';
import { canonicalTimeZone } from '../types/time/time-zone.js';

/** From the most talkative. */
export const MESSAGE_LEVELS = [
  'debug5',
  'debug4',
  'debug3',
  'debug2',
  'debug1',
  'debug',
  'log',
  'info',
  'notice',
  'warning',
  'error',
];

const switchSetting = (initial: boolean, doc: string): SettingDefinition<boolean> => ({
  ...booleanSetting(initial, doc),
  expects: 'on or off',
  format: (value) => (value ? 'on' : 'off'),
});

const checkedText = (
  initial: string,
  doc: string,
  expects: string,
  parse: (text: string) => string | undefined,
): SettingDefinition<string> => ({ ...textSetting(initial, doc), expects, parse });

/** Bulti has one behaviour here, so the parameter takes only the ways of spelling that one. */
const onlyValue = (value: string, doc: string, spellings: RegExp): SettingDefinition<string> =>
  checkedText(value, doc, `only ${value}`, (text) => (spellings.test(text.trim()) ? value : undefined));

const ON = /^(on|true|yes|t|1)$/i;
const OFF = /^(off|false|no|f|0)$/i;

/** As in PostgreSQL, a bare number counts kilobytes. */
function memorySetting(initial: string, doc: string): SettingDefinition<string> {
  const parse = (text: string): string | undefined => {
    const [, count, unit = 'kB'] = /^\s*(\d+)\s*(kB|MB|GB|TB)?\s*$/.exec(text) ?? [];
    return count && count + unit;
  };
  return checkedText(initial, doc, 'a size such as 64MB', parse);
}

const NO_MEMORY_EFFECT = "Has no effect: a task's memory follows from `--executor-memory`.";

/** Tools and dumps set these. None can change an answer here, so they are only kept and shown. */
const IDLE_PARAMETERS = {
  row_security: switchSetting(true, 'Has no effect: there are no row policies.'),
  jit: switchSetting(true, 'Has no effect: every query is compiled.'),
  work_mem: memorySetting('4MB', NO_MEMORY_EFFECT),
  maintenance_work_mem: memorySetting('64MB', NO_MEMORY_EFFECT),
  max_parallel_workers_per_gather: integerSetting(2, 'Has no effect: a query may use every slot.', { max: 1024 }),
  enable_seqscan: switchSetting(true, 'Has no effect: there are no indexes.'),
  synchronize_seqscans: switchSetting(true, 'Has no effect: scans are never shared.'),
  plan_cache_mode: choiceSetting('auto', 'Has no effect: a prepared statement is planned for each run.', [
    'auto',
    'force_generic_plan',
    'force_custom_plan',
  ]),
  check_function_bodies: switchSetting(true, 'Has no effect on `CREATE FUNCTION`.'),
  escape_string_warning: switchSetting(true, 'Has no effect, since `standard_conforming_strings` is always on.'),
  xmloption: choiceSetting('content', 'Has no effect: there is no `xml` type.', ['content', 'document']),
  lc_monetary: textSetting('C', 'Has no effect: there is no `money` type, and formats ignore the locale.'),
  lc_messages: textSetting('C', 'Has no effect: messages are in English.'),
  default_transaction_deferrable: switchSetting(
    false,
    'Has no effect: a transaction that only reads never fails to serialize.',
  ),
  default_tablespace: onlyValue('', 'There are no tablespaces.', /^$/),
  default_table_access_method: onlyValue('heap', 'What the catalog calls every table.', /^heap$/i),
  default_with_oids: onlyValue('off', 'Rows have no OIDs.', OFF),
};

export const SESSION_PARAMETERS = {
  search_path: checkedText(
    '"$user", public',
    'The schemas in which names are looked up. New tables go in the first that exists.',
    'a list of names',
    (text) => parseSearchPath(text) && text,
  ),
  TimeZone: checkedText(
    'UTC',
    'The zone in which `timestamptz` is read and shown.',
    'a time zone such as Asia/Seoul',
    canonicalTimeZone,
  ),
  role: textSetting('none', 'The role whose privileges apply, as SET ROLE chose it.'),
  application_name: textSetting('', "The client's name for itself; only a label."),
  client_min_messages: choiceSetting('notice', 'The least severe messages that are sent.', MESSAGE_LEVELS),
  default_transaction_isolation: choiceSetting(
    'read committed',
    'The isolation of new transactions.',
    ISOLATION_LEVELS,
  ),
  default_transaction_read_only: switchSetting(false, 'Whether new transactions refuse to write.'),
  transaction_isolation: choiceSetting('read committed', 'The isolation of this transaction.', ISOLATION_LEVELS),
  transaction_read_only: switchSetting(false, 'Whether this transaction refuses to write.'),
  client_encoding: checkedText(
    'UTF8',
    'Text is always sent as UTF-8, as PostgreSQL also does for SQL_ASCII.',
    'UTF8 or SQL_ASCII',
    (text) => {
      const name = text.replace(/[^a-z0-9]/gi, '').toUpperCase();
      return name === 'UTF8' || name === 'UNICODE' ? 'UTF8' : name === 'SQLASCII' ? 'SQL_ASCII' : undefined;
    },
  ),
  extra_float_digits: integerSetting(
    1,
    'Has no effect: floats are always shown in the shortest exact form, as with 1 to 3.',
    {
      min: -15,
      max: 3,
    },
  ),
  DateStyle: onlyValue('ISO, MDY', 'How dates are shown and read.', /^(iso|mdy|us)(\s*,\s*(iso|mdy|us))?$/i),
  IntervalStyle: onlyValue('postgres', 'How intervals are shown.', /^postgres$/i),
  bytea_output: onlyValue('hex', 'How `bytea` is shown.', /^hex$/i),
  standard_conforming_strings: onlyValue('on', 'A backslash in a plain string is a backslash.', ON),
  synchronous_commit: checkedText(
    'on',
    'Has no effect: a commit is always on disk before it is acknowledged.',
    'on, off, local, remote_write or remote_apply',
    (text) => {
      const word = text.trim().toLowerCase();
      return ON.test(word) ? 'on' : OFF.test(word) ? 'off' : /^(local|remote_write|remote_apply)$/.exec(word)?.[0];
    },
  ),
  lock_timeout: durationSetting(0, 'Stop waiting for a lock or a turn to write after this long; 0 for never.'),
  idle_in_transaction_session_timeout: durationSetting(
    0,
    'End a session that is idle in a transaction for this long; 0 for never.',
  ),
  idle_session_timeout: durationSetting(
    0,
    'End a session that is idle outside a transaction for this long; 0 for never.',
  ),
  ...IDLE_PARAMETERS,
};

/** Facts that a client may read. */
export const PRESET_PARAMETERS = {
  server_version: textSetting('15.0', 'The PostgreSQL version that Bulti answers as.'),
  server_version_num: textSetting('150000', 'The same version as a number.'),
  server_encoding: textSetting('UTF8', 'The encoding of stored text.'),
  lc_collate: textSetting('C', 'Text sorts by its bytes.'),
  lc_ctype: textSetting('C.UTF-8', "Upper and lower case follow Unicode's rules."),
  integer_datetimes: textSetting('on', 'Timestamps are whole microseconds.'),
  max_identifier_length: textSetting('63', 'Longer names are cut to this many bytes.'),
  max_index_keys: textSetting('32', "PostgreSQL's value, which drivers use in their catalog queries."),
  max_function_args: textSetting('100', "PostgreSQL's value, which drivers read."),
  block_size: textSetting('8192', "The bytes of a page, in which PostgreSQL's catalog counts sizes."),
  in_hot_standby: textSetting('off', 'The server is never a replica.'),
  is_superuser: textSetting('on', 'Whether the role that logged in is a superuser.'),
  session_authorization: textSetting('', 'The role that logged in.'),
};

/** Sent to the client when it connects, and again when they change. */
export const REPORTED_PARAMETERS = [
  'application_name',
  'client_encoding',
  'DateStyle',
  'default_transaction_read_only',
  'in_hot_standby',
  'integer_datetimes',
  'IntervalStyle',
  'is_superuser',
  'server_encoding',
  'server_version',
  'session_authorization',
  'standard_conforming_strings',
  'TimeZone',
] as const;
