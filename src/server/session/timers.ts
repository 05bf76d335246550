import { setTimeout as delay } from 'node:timers/promises';
import { SqlError } from '../../catalog/errors.js';
import type { SettingValues } from '../../catalog/settings/values.js';

/** In milliseconds. Node fires a longer one at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;

/** Undefined when there is no `statement_timeout`. */
export function statementTimer(
  { statement_timeout: timeout }: SettingValues,
  stop: (reason: SqlError) => void,
): NodeJS.Timeout | undefined {
  if (timeout === 0) return undefined;
  return setTimeout(() => stop(new SqlError('57014', 'canceling statement due to statement timeout')), timeout);
}

export async function sleepFor(milliseconds: number, signal: AbortSignal): Promise<void> {
  const end = performance.now() + milliseconds;
  for (let left = milliseconds; left > 0; left = end - performance.now()) {
    await delay(Math.min(Math.ceil(left), LONGEST_TIMER), undefined, { signal }).catch(() => signal.throwIfAborted());
  }
}
