// What the query history keeps. These are fixed when the server starts.
import { booleanSetting, bytesSetting, integerSetting } from './kinds.js';

export const HISTORY_SETTINGS = {
  'spark.eventLog.enabled': booleanSetting(true, 'Keep a history of statements.'),
  'spark.sql.ui.retainedExecutions': integerSetting(1000, 'The most statements that the history keeps.', {
    min: 1,
    max: 100_000,
  }),
  'spark.ui.retainedTasks': integerSetting(
    10_000,
    'The most task attempts that are kept of one stage, past which they are sampled. Five times as many are kept in all.',
    { min: 10, max: 100_000 },
  ),
  'spark.history.store.maxDiskUsage': bytesSetting(128 * 2 ** 20, 'The most bytes of records that the history keeps.', {
    min: 2 ** 16,
  }),
};
