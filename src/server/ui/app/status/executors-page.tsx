import type { ExecutorList, ExecutorStatus } from '../../../http/monitoring/shapes.js';
import type { Me } from '../api/shapes.js';
import { DataTable, numberColumn, type TableColumn } from '../components/data-table.js';
import { Empty } from '../components/empty.js';
import { Facts } from '../components/facts.js';
import { Loaded } from '../components/loaded.js';
import { Meter } from '../components/meter.js';
import { Page } from '../components/page.js';
import { StateBadge } from '../components/state-badge.js';
import { countOrNothing, formatBytes, formatCount, formatMoment, formatSpan, NOTHING } from '../format.js';
import { useResource } from '../hooks/use-resource.js';
import { links } from '../router.js';
import { ExecutorLogSection } from './executor-log-section.js';

const usage = (state: ExecutorStatus['state'], used: number, limit: number, format: (value: number) => string) =>
  state === 'dead' ? (
    NOTHING
  ) : (
    <span class="metered">
      <Meter share={used / limit} /> {format(used)} of {format(limit)}
    </span>
  );

const place = ({ host, pid, endReason }: ExecutorStatus) => (
  <>
    {host} <span class="muted">pid {pid}</span>
    {endReason && <div class="bad toned">{endReason}</div>}
  </>
);

const COLUMNS: readonly TableColumn<ExecutorStatus>[] = [
  { title: 'ID', cell: ({ id }) => <strong>{id}</strong> },
  { title: 'State', cell: ({ state }) => <StateBadge state={state} /> },
  { title: 'Host', cell: place, order: ({ host }) => host, look: 'fill wrap' },
  { title: 'Busy slots', cell: ({ state, runningTasks, cores }) => usage(state, runningTasks, cores, formatCount) },
  {
    title: 'Memory',
    cell: ({ state, residentBytes, memoryBytes }) => usage(state, residentBytes, memoryBytes, formatBytes),
  },
  numberColumn('Tasks', ({ completedTasks }) => completedTasks, formatCount),
  numberColumn('Failed', ({ failedTasks }) => failedTasks, countOrNothing),
  numberColumn('Task time', ({ taskMs }) => taskMs, formatSpan, 'minor'),
  numberColumn('Started', ({ startedAt }) => startedAt, formatMoment, 'minor'),
];

const LOG_COLUMN: TableColumn<ExecutorStatus> = {
  title: 'Log',
  cell: ({ id }) => <a href={links.executors(id)}>Log</a>,
};

function totals(executors: readonly ExecutorStatus[]) {
  const alive = executors.filter(({ state }) => state === 'alive');
  const sum = (value: (executor: ExecutorStatus) => number) => alive.reduce((total, each) => total + value(each), 0);
  return [
    ['Alive', alive.length],
    ['Busy slots', `${sum((each) => each.runningTasks)} of ${sum((each) => each.cores)}`],
    ['Memory', `${formatBytes(sum((each) => each.residentBytes))} of ${formatBytes(sum((each) => each.memoryBytes))}`],
  ] as const;
}

export function ExecutorsPage({ log, me }: { log?: string; me: Me }) {
  const list = useResource<ExecutorList>('v1/status/executors', () => 2000);
  return (
    <Page title="Executors">
      <Loaded resource={list}>
        {({ executors }) => (
          <>
            <div class="card">
              <Facts layout="strip" facts={totals(executors)} />
            </div>
            <div class="card">
              {executors.length > 0 ? (
                <DataTable
                  columns={me.seesAllQueries ? [...COLUMNS, LOG_COLUMN] : COLUMNS}
                  rows={executors}
                  rowKey={({ id }) => id}
                />
              ) : (
                <Empty title="No executor is running" />
              )}
            </div>
          </>
        )}
      </Loaded>
      {log !== undefined && <ExecutorLogSection key={log} id={log} />}
    </Page>
  );
}
