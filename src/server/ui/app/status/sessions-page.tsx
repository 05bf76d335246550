import type { SessionList, SessionStatus } from '../../../http/monitoring/shapes.js';
import type { Me } from '../api/shapes.js';
import { DataTable, numberColumn, type TableColumn, textColumn } from '../components/data-table.js';
import { Empty } from '../components/empty.js';
import { Loaded } from '../components/loaded.js';
import { Page } from '../components/page.js';
import { StateBadge } from '../components/state-badge.js';
import { formatMoment, NOTHING } from '../format.js';
import { useResource } from '../hooks/use-resource.js';
import { CancelButton } from '../queries/cancel-button.js';
import { links } from '../router.js';

const statement = ({ id, sql, queryId }: SessionStatus) => (
  <span class="metered">
    <a
      class="statement ellipsis grow"
      href={queryId === undefined ? links.queries({ sessionId: id }) : links.query(queryId)}
    >
      {sql}
    </a>
    {queryId !== undefined && <CancelButton key={queryId} queryId={queryId} look="link" />}
  </span>
);

const COLUMNS: readonly TableColumn<SessionStatus>[] = [
  {
    title: 'ID',
    cell: ({ id }) => (
      <a href={links.queries({ sessionId: id })} title="Its queries">
        {id}
      </a>
    ),
    order: ({ id }) => id,
    look: 'number',
  },
  { title: 'State', cell: ({ state }) => <StateBadge state={state} />, order: ({ state }) => state },
  textColumn('User', ({ user }) => user, 'name'),
  textColumn('Application', ({ applicationName }) => applicationName || NOTHING, 'name'),
  textColumn('Protocol', ({ protocol }) => protocol),
  textColumn('Address', ({ clientAddress = NOTHING }) => clientAddress, 'minor'),
  numberColumn('Since', ({ startedAt }) => startedAt, formatMoment, 'minor'),
  { title: 'Current or last statement', cell: statement, look: 'fill' },
];

export function SessionsPage({ me }: { me: Me }) {
  const list = useResource<SessionList>('v1/status/sessions', () => 2000);
  return (
    <Page title="Sessions" aside={!me.seesAllQueries && <span class="muted">You see your own sessions only.</span>}>
      <Loaded resource={list}>
        {({ sessions }) => (
          <div class="card">
            {sessions.length > 0 ? (
              <DataTable columns={COLUMNS} rows={sessions} rowKey={({ id }) => id} />
            ) : (
              <Empty title="No session is open" />
            )}
          </div>
        )}
      </Loaded>
    </Page>
  );
}
