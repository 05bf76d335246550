// The server is one application, which never completes.
import { OWNER } from '../../../../catalog/access/roles.js';
import type { CacheFacts } from '../../../../catalog/system/views.js';
import type { ExecutorInfo } from '../../../../exec/cluster/cluster.js';
import type { ServerStatus } from '../../../session/status.js';
import type { Inquiry } from '../request.js';
import { environmentOf } from '../status.js';
import { dateParameter, sparkDate } from './dates.js';

/** The release whose names these routes follow. */
export const SPARK_VERSION = '4.0.0';
/** What Spark gives as the end of an application that is running. */
const NO_END = -1;

/** In the form that Spark's standalone master gives. */
export const applicationId = ({ startedAt }: ServerStatus): string =>
  `app-${new Date(startedAt).toISOString().replace(/\D/g, '').slice(0, 14)}-0000`;

export function application({ database: { status } }: Inquiry) {
  const { startedAt, pool } = status;
  const now = Date.now();
  const executor = pool.executors().at(0);
  const attempt = {
    startTime: sparkDate(startedAt),
    endTime: sparkDate(NO_END),
    lastUpdated: sparkDate(now),
    duration: now - startedAt,
    sparkUser: OWNER,
    completed: false,
    appSparkVersion: SPARK_VERSION,
    startTimeEpoch: startedAt,
    endTimeEpoch: NO_END,
    lastUpdatedEpoch: now,
  };
  return {
    id: applicationId(status),
    name: 'Bulti',
    coresGranted: pool.slots.length,
    coresPerExecutor: executor?.cores,
    memoryPerExecutorMB: executor && Math.round(executor.memoryBytes / 2 ** 20),
    attempts: [attempt],
  };
}

export function applications(inquiry: Inquiry) {
  const { startedAt } = inquiry.database.status;
  // As in Spark, `minEndDate` says nothing of one that is running.
  const [minDate = -Infinity, maxDate = Infinity, maxEndDate = Infinity] = [
    'minDate',
    'maxDate',
    'maxEndDate',
    'minEndDate',
  ].map((name) => dateParameter(inquiry, name));
  const hasStatus = inquiry.filter('status', ['completed', 'running']);
  const isWanted = hasStatus('running') && minDate <= startedAt && startedAt <= maxDate && maxEndDate > Date.now();
  return (isWanted ? [application(inquiry)] : []).slice(0, inquiry.integer('limit'));
}

export const executorSummary = (executor: ExecutorInfo) => ({
  id: executor.id,
  hostPort: executor.host,
  isActive: executor.state !== 'dead',
  totalCores: executor.cores,
  maxTasks: executor.cores,
  activeTasks: executor.runningTasks + executor.suspendedTasks,
  failedTasks: executor.failedTasks,
  completedTasks: executor.completedTasks,
  totalTasks:
    executor.runningTasks +
    executor.suspendedTasks +
    executor.failedTasks +
    executor.completedTasks +
    executor.cancelledTasks,
  totalDuration: Math.round(executor.taskMs),
  maxMemory: executor.memoryBytes,
  addTime: sparkDate(executor.startedAt),
  removeTime: sparkDate(executor.endedAt),
  removeReason: executor.endReason,
  executorLogs: { stderr: `/v1/status/executors/${executor.id}/log` },
});

export const rddStorageInfo = ({ table, level, memoryBytes, diskBytes }: CacheFacts) => ({
  id: table.oid,
  name: `In-memory table ${table.schema}.${table.name}`,
  storageLevel: [level.disk && 'Disk', level.memory && 'Memory', 'Serialized 1x Replicated'].filter(Boolean).join(' '),
  memoryUsed: memoryBytes,
  diskUsed: diskBytes,
});

export function environmentInfo({ database }: Inquiry) {
  const { runtime, settings } = environmentOf(database);
  const pairs = settings.map(({ name, value }) => [name, value]);
  const hadoop = 'spark.hadoop.';
  return {
    runtime: {},
    sparkProperties: pairs,
    hadoopProperties: pairs
      .filter(([name]) => name.startsWith(hadoop))
      .map(([name, value]) => [name.slice(hadoop.length), value]),
    systemProperties: Object.entries(runtime),
    classpathEntries: [],
  };
}
