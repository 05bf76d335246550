import { SqlError } from '../../errors.js';
import { DAYS_PER_MONTH } from '../../types/time/interval.js';
import { VOID } from '../../types/system/types.js';
import { BOOLEAN, TEXT } from '../../types/type.js';
import type { Interval } from '../../types/value.js';
import { define, family, sited } from '../define.js';
import type { CallSite, Parameter, ScalarFunction } from '../definition.js';
import { ACTS, sessionOf } from './facilities.js';

const DAY_MILLISECONDS = 86_400_000;
const CANCEL_CHECK_MILLISECONDS = 20;

function blockFor(milliseconds: number, { checkCancelled }: CallSite): void {
  const neverSet = new Int32Array(new SharedArrayBuffer(4));
  const end = performance.now() + milliseconds;
  for (let left = milliseconds; left > 0; left = end - performance.now()) {
    checkCancelled?.();
    Atomics.wait(neverSet, 0, 0, Math.min(left, CANCEL_CHECK_MILLISECONDS));
  }
}

/** In the driver the session does the waiting. On an executor the task does, in its slot. */
const sleeping = <Argument>(param: Parameter, millisecondsOf: (argument: Argument) => number) =>
  sited(
    [param],
    VOID,
    (site) => (argument: Argument) => {
      const milliseconds = millisecondsOf(argument);
      if (!(milliseconds > 0)) return '';
      if (site.environment.session) site.environment.session.sleep(milliseconds);
      else blockFor(milliseconds, site);
      return '';
    },
    { volatile: true },
  );

const lengthOf = ({ months, days, micros }: Interval): number =>
  (months * DAYS_PER_MONTH + days) * DAY_MILLISECONDS + Number(micros) / 1000;

const signalling = (signal: 'cancel' | 'terminate') =>
  sited(['int4'], BOOLEAN, (site) => (id: number) => sessionOf(site, `pg_${signal}_backend`).signal(id, signal), ACTS);

const setConfig = (site: CallSite) => (name: string | null, value: string | null, isLocal: boolean | null) => {
  if (name === null) throw new SqlError('22004', 'SET requires parameter name');
  return sessionOf(site, 'set_config').setConfig(name, value ?? undefined, isLocal ?? false);
};

const readSetting = (site: CallSite) => (name: string, missingIsNull: boolean) => {
  const value = sessionOf(site, 'current_setting').setting(name);
  if (value !== undefined || missingIsNull) return value ?? null;
  throw new SqlError('42704', `unrecognized configuration parameter "${name}"`);
};

/** What `current_setting` is bound to in a statement that calls `set_config`. */
export const CHANGING_SETTING: ScalarFunction = {
  name: 'current_setting now',
  doc: 'The value of a setting at the moment of the call.',
  examples: [],
  ...sited(['text', 'boolean'], TEXT, readSetting, { ...ACTS, nulls: 'strictOrNull' }),
};

// prettier-ignore
export const SESSION_CONTROL = family('Controlling sessions',
  define('set_config', 'SET, or SET LOCAL if the last argument is true. Gives the new value.',
    { "set_config('app.tenant', 'acme', true)": 'acme' },
    sited(['text', 'text', 'boolean'], TEXT, setConfig, { ...ACTS, nulls: 'custom' })),
  define('pg_cancel_backend', "Stops a session's running statement. False if there is no such session.",
    { 'pg_cancel_backend(0)': 'f' }, signalling('cancel')),
  define('pg_terminate_backend', 'Ends a session. False if there is no such session.',
    { 'pg_terminate_backend(0)': 'f' }, signalling('terminate')),
  define('pg_sleep', 'Waits for so many seconds.', { 'pg_sleep(0.001)': '' },
    sleeping('float8', (seconds: number) => seconds * 1000)),
  define('pg_sleep_for', 'Waits for an interval.', { "pg_sleep_for('1 millisecond')": '' },
    sleeping('interval', lengthOf)),
  define('pg_sleep_until', 'Waits until a time.', { "pg_sleep_until('2020-01-01')": '' },
    sleeping('timestamptz', (micros: bigint) => Number(micros) / 1000 - Date.now())),
);
