import {
  booleanSetting,
  bytesSetting,
  choiceSetting,
  durationSetting,
  integerSetting,
  MB,
  realSetting,
  textSetting,
} from './kinds.js';
import { CLUSTER_SETTINGS } from './cluster.js';
import { DIALECTS } from '../dialect.js';
import { HISTORY_SETTINGS } from './history.js';
import { HTTP_SETTINGS } from './http.js';
import { LIMIT_SETTINGS } from './limits.js';
import { MANAGER_SETTINGS } from './managers.js';
import { STORAGE_SETTINGS } from './storage.js';

/** How queries are planned and run. Any session may change these. */
const QUERY_SETTINGS = {
  'spark.sql.dialect': choiceSetting(
    'postgres',
    'Whose meaning SQL takes where [PostgreSQL and Spark differ](spark.md).',
    DIALECTS,
  ),
  'spark.sql.shuffle.partitions': integerSetting(
    16,
    'Partitions of a shuffle, before coalescing. At 16, a large aggregate or sort may take up to 64.',
    {
      min: 1,
      max: 10_000,
    },
  ),
  'spark.sql.autoBroadcastJoinThreshold': bytesSetting(
    64 * MB,
    'The largest join side that is broadcast; -1 for none.',
    { min: -1 },
  ),
  'spark.sql.join.preferSortMergeJoin': booleanSetting(
    false,
    'Use a sort-merge join where a shuffled hash join could serve.',
  ),
  'spark.sql.cbo.joinReorder.enabled': booleanSetting(true, 'Order joins by estimated cost.'),
  'spark.sql.exchange.reuse': booleanSetting(true, 'Run equal exchanges and repeated CTEs once.'),
  'spark.sql.adaptive.enabled': booleanSetting(true, 'Plan again as each stage finishes.'),
  'spark.sql.adaptive.autoBroadcastJoinThreshold': bytesSetting(
    0,
    'The largest measured side that is switched to broadcast; -1 for none, 0 for the static threshold.',
    { min: -1 },
  ),
  'spark.sql.adaptive.advisoryPartitionSizeInBytes': bytesSetting(
    4 * MB,
    'The size that coalescing and skew splitting aim for.',
    { min: 1 },
  ),
  'spark.sql.adaptive.coalescePartitions.enabled': booleanSetting(
    true,
    'Read small neighbouring partitions in one task.',
  ),
  'spark.sql.adaptive.coalescePartitions.parallelismFirst': booleanSetting(
    true,
    'Coalesce no further than one task per slot.',
  ),
  'spark.sql.adaptive.coalescePartitions.minPartitionSize': bytesSetting(
    256 * 1024,
    'The least size that coalescing aims for.',
    { min: 1 },
  ),
  'spark.sql.adaptive.skewJoin.enabled': booleanSetting(true, 'Split skewed partitions of a shuffle join.'),
  'spark.sql.adaptive.skewJoin.skewedPartitionFactor': realSetting(
    5,
    'A skewed partition is this many times the median.',
    { min: 0 },
  ),
  'spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes': bytesSetting(
    16 * MB,
    'A skewed partition is also larger than this.',
    { min: 0 },
  ),
  'spark.sql.adaptive.forceOptimizeSkewedJoin': booleanSetting(
    false,
    'Split skewed partitions even if that adds a shuffle.',
  ),
  'spark.sql.adaptive.propagateEmptyRelation.enabled': booleanSetting(
    true,
    'Drop the parts of a plan that an empty stage makes needless.',
  ),
  'spark.sql.optimizer.dynamicPartitionPruning.enabled': booleanSetting(
    true,
    "Skip a table's partitions by the keys of the other side of a join.",
  ),
  'spark.sql.optimizer.runtime.bloomFilter.enabled': booleanSetting(
    true,
    'Skip row groups and rows by the keys of the other side of a join.',
  ),
  'spark.sql.parquet.filterPushdown': booleanSetting(true, 'Skip row groups by their statistics and Bloom filters.'),
  'spark.driver.planningSlice': durationSetting(
    200,
    "How long binding or planning may hold the driver's thread before it starts again on another; 0 for always there.",
  ),
  'spark.sql.sources.partitionOverwriteMode': choiceSetting(
    'static',
    'Whether INSERT OVERWRITE replaces all the partitions that it could write to, or only those that it does.',
    ['static', 'dynamic'],
  ),
  'spark.sql.insert.maxHeldRows': integerSetting(
    2048,
    'How many rows of small inserts a table holds in the metastore before they go to a file; 0 for none.',
    { min: 0, max: 10_000 },
  ),
  'spark.sql.parquet.compression.codec': choiceSetting('snappy', 'The codec of the files that are written.', [
    'snappy',
    'zstd',
    'gzip',
    'uncompressed',
  ]),
  'spark.sql.sources.bucketing.enabled': booleanSetting(
    true,
    "Use a table's buckets to skip files and avoid shuffles.",
  ),
  'spark.sql.files.maxPartitionBytes': bytesSetting(32 * MB, 'The most bytes of files that one task reads.', {
    min: 1,
  }),
  'spark.sql.files.openCostInBytes': bytesSetting(
    MB,
    'What opening a file counts for when files are packed into tasks.',
    { min: 0 },
  ),
  'spark.shuffle.spill.numElementsForceSpillThreshold': integerSetting(
    2 ** 31 - 1,
    'Sorts, aggregates and joins spill at this many rows, even with memory to spare.',
    { min: 1 },
  ),
  'spark.task.maxFailures': integerSetting(4, 'Attempts at one task before its query fails.', { min: 1 }),
  'spark.stage.maxConsecutiveAttempts': integerSetting(
    4,
    'Attempts at one stage, after lost input, before its query fails.',
    { min: 1 },
  ),
  'spark.locality.wait': durationSetting(100, 'How long an idle slot leaves a task to the slot that has its data.'),
  'spark.speculation': booleanSetting(false, 'Start a second copy of a slow task.'),
  'spark.speculation.multiplier': realSetting(3, 'A slow task has run this many times the median.', { min: 0 }),
  'spark.speculation.quantile': realSetting(
    0.9,
    "The share of a stage's tasks that must finish before any is copied.",
    { min: 0, max: 1 },
  ),
  'spark.speculation.minTaskRuntime': durationSetting(100, 'A task is not copied before it has run this long.'),
  'spark.sql.thriftserver.scheduler.pool': textSetting(
    'default',
    "The pool of this session's queries under FAIR scheduling.",
  ),
  'spark.ui.showConsoleProgress': booleanSetting(
    false,
    "Send a PostgreSQL client notices of how a statement's tasks are getting on.",
  ),
  statement_timeout: durationSetting(0, 'Cancel a statement after this long; 0 for never.'),
};

/** Fixed when the server starts. */
const SERVER_SETTINGS = {
  ...LIMIT_SETTINGS,
  ...HTTP_SETTINGS,
  'spark.local.dir': textSetting(
    '',
    'Where shuffle and spill files go; by default a folder in the data directory, or the temporary folder of an executor that is not local.',
  ),
  'spark.scheduler.mode': choiceSetting('fair', 'How slots are shared between queries.', ['fifo', 'fair']),
  'spark.scheduler.pools': textSetting('', 'FAIR pools, as `name:weight:minShare`, separated by commas.'),
  'spark.scheduler.maxConcurrentQueries': integerSetting(32, 'Further queries wait in a queue.', { min: 1 }),
  ...CLUSTER_SETTINGS,
  ...MANAGER_SETTINGS,
  ...HISTORY_SETTINGS,
  ...STORAGE_SETTINGS,
};

export const SETTINGS = { ...QUERY_SETTINGS, ...SERVER_SETTINGS };

export type SettingName = keyof typeof SETTINGS;

/** Parsed values: sizes in bytes, and times in milliseconds. */
export type Settings = { readonly [Name in SettingName]: (typeof SETTINGS)[Name]['initial'] };

export const DEFAULT_SETTINGS = Object.fromEntries(
  Object.entries(SETTINGS).map(([name, { initial }]) => [name, initial]),
) as Settings;

export const isServerSetting = (name: string): boolean => name in SERVER_SETTINGS;
