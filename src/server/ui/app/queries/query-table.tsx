import type { QuerySummary } from '../../../../catalog/history/records.js';
import { DataTable, numberColumn, type TableColumn, textColumn } from '../components/data-table.js';
import { StateBadge } from '../components/state-badge.js';
import { bytesOrNothing, countOrNothing, formatMoment, formatSpan } from '../format.js';
import { links } from '../router.js';
import { FINDING_NAMES } from './finding-names.js';
import { TaskTally } from './task-tally.js';

const SQL_CHARACTERS = 300;

const statement = ({ id, sql, error, state, findingKinds }: QuerySummary) => (
  <>
    <a class="statement ellipsis" href={links.query(id)}>
      {sql.slice(0, SQL_CHARACTERS)}
    </a>
    {state === 'failed' && <div class="bad toned ellipsis">{error?.message}</div>}
    {findingKinds.length > 0 && (
      <div class="tags">
        {[...new Set(findingKinds)].map((kind) => (
          <span key={kind} class="tag warn">
            {FINDING_NAMES[kind]}
          </span>
        ))}
      </div>
    )}
  </>
);

const COLUMNS: readonly TableColumn<QuerySummary>[] = [
  numberColumn('ID', ({ id }) => id, String, 'muted'),
  { title: 'State', cell: ({ state }) => <StateBadge state={state} />, order: ({ state }) => state },
  { title: 'Statement', cell: statement, look: 'fill' },
  textColumn('User', ({ user }) => user, 'name'),
  textColumn('Pool', ({ pool }) => pool, 'name'),
  numberColumn('Started', ({ startedAt }) => startedAt, formatMoment),
  numberColumn('Duration', ({ durationMs }) => durationMs, formatSpan),
  {
    title: 'Tasks',
    cell: ({ tasks }) => <TaskTally tasks={tasks} />,
    order: ({ tasks }) => tasks.total,
    look: 'number minor',
  },
  numberColumn('Input', ({ inputBytes }) => inputBytes, bytesOrNothing, 'minor'),
  numberColumn('Rows', ({ rows }) => rows, countOrNothing, 'minor'),
];

export function QueryTable({ queries }: { queries: readonly QuerySummary[] }) {
  return <DataTable columns={COLUMNS} rows={queries} rowKey={({ id }) => id} />;
}
