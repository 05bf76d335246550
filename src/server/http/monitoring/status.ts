import { availableParallelism, totalmem } from 'node:os';
import { redactedUrl } from '../../../catalog/secrets.js';
import { DEFINITIONS } from '../../../catalog/settings/values.js';
import { levelName } from '../../../catalog/system/views.js';
import { BUILD } from '../../../exec/build.js';
import type { ExecutorInfo } from '../../../exec/cluster/cluster.js';
import type { Database } from '../../session/database.js';
import { found, type Inquiry, requireSeesAll } from './request.js';
import type { AddRoute } from './route.js';
import type { Environment, ExecutorList, ExecutorLog, ExecutorStatus, SessionList, StorageStatus } from './shapes.js';

const executorStatus = ({ scratchDirectory, taskMs, ...shown }: ExecutorInfo): ExecutorStatus => ({
  ...shown,
  taskMs: Math.round(taskMs),
});

function executors({ database }: Inquiry): ExecutorList {
  const { pool } = database.status;
  return { executors: [...pool.executors(), ...pool.deadExecutors()].map(executorStatus) };
}

function executorLog(inquiry: Inquiry): ExecutorLog {
  requireSeesAll(inquiry.rights, "an executor's log");
  const id = inquiry.part('executor');
  return { lines: found(inquiry.database.status.pool.outputOf(id), `executor "${id}"`) };
}

const storage = ({ database, rights }: Inquiry): StorageStatus => ({
  cached: database.status.cachedTables(rights).map(({ table: { schema, name }, level, memoryBytes, diskBytes }) => {
    return { schema, name, level: levelName(level), memoryBytes, diskBytes };
  }),
});

export const environmentOf = ({ settings, status }: Database): Environment => ({
  runtime: {
    Bulti: BUILD.version,
    'Node.js': process.versions.node,
    V8: process.versions.v8,
    Platform: `${process.platform} ${process.arch}`,
    CPUs: String(availableParallelism()),
    Memory: `${(totalmem() / 2 ** 30).toFixed(1)} GiB`,
    Started: new Date(status.startedAt).toISOString(),
  },
  // A secret setting's own format hides it.
  settings: [...DEFINITIONS]
    .map(([name, { format, initial, doc }]) => {
      return { name, value: redactedUrl(format(settings[name])), defaultValue: format(initial), description: doc };
    })
    .sort((a, b) => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1)),
});

function sessions({ database, rights }: Inquiry): SessionList {
  const live = (['running', 'queued'] as const).flatMap((state) =>
    database.history.list({ state, limit: Infinity }, rights),
  );
  // With cursors open a session has several, and the newest is the one in hand.
  const queryIds = new Map(live.sort((a, b) => a.id - b.id).map(({ sessionId, id }) => [sessionId, id]));
  return {
    sessions: database.status
      .sessions(rights)
      .map(({ processId: id, user, protocol, applicationName, state, ...activity }) => ({
        id,
        user,
        protocol,
        applicationName,
        state,
        clientAddress: activity.link?.client.address,
        startedAt: activity.backendStart,
        sql: activity.query || undefined,
        queryId: state === 'active' ? queryIds.get(id) : undefined,
      })),
  };
}

export function addStatusRoutes(add: AddRoute): void {
  add('/v1/status/executors', 'The executors, and the last few that died', executors);
  add('/v1/status/executors/:executor/log', "An executor's recent output", executorLog);
  add('/v1/status/storage', 'Cached tables and views', storage);
  add('/v1/status/environment', "The runtime, and the server's settings", ({ database }) => environmentOf(database));
  add('/v1/status/sessions', 'Open sessions', sessions);
}
