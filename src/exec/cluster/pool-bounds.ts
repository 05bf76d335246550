import { SqlError } from '../../catalog/errors.js';
import type { Settings } from '../../catalog/settings/settings.js';

/** How many executors the driver launches. All three are the same unless allocation is dynamic. */
export interface PoolBounds {
  readonly least: number;
  readonly initial: number;
  readonly most: number;
}

export function poolBounds(settings: Settings, executors: number): PoolBounds {
  if (!settings['spark.dynamicAllocation.enabled']) return { least: executors, initial: executors, most: executors };
  const least = settings['spark.dynamicAllocation.minExecutors'];
  const initial = Math.max(least, settings['spark.dynamicAllocation.initialExecutors']);
  const most = settings['spark.dynamicAllocation.maxExecutors'] || Math.max(executors, initial);
  if (most >= Math.max(1, initial)) return { least, initial, most };
  const message = 'spark.dynamicAllocation.maxExecutors must be at least 1, minExecutors and initialExecutors';
  throw new SqlError('22023', message);
}
