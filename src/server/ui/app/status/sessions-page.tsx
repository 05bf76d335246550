import type { SessionList, SessionStatus } from '../../../http/monitoring/shapes.js';
import { send } from '../api/http.js';
import type { Me } from '../api/shapes.js';
import { DataTable, numberColumn, type TableColumn, textColumn } from '../components/data-table.js';
import { Empty } from '../components/empty.js';
import { ErrorAlert } from '../components/error-alert.js';
import { Loaded } from '../components/loaded.js';
import { Page } from '../components/page.js';
import { StateBadge } from '../components/state-badge.js';
import { formatMoment, NOTHING } from '../format.js';
import { useAction } from '../hooks/use-action.js';
import { useResource } from '../hooks/use-resource.js';
import { links } from '../router.js';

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
];

export function SessionsPage({ me }: { me: Me }) {
  const list = useResource<SessionList>('v1/status/sessions', () => 2000);
  const cancelling = useAction();
  const cancel = (id: number) =>
    cancelling.start(() =>
      send('v1/query', { method: 'POST', body: { sql: 'SELECT pg_cancel_backend($1)', params: [id] } }).then(
        list.reload,
      ),
    );

  const statement = ({ id, state, sql, queryId }: SessionStatus) => (
    <span class="metered">
      <a
        class="statement ellipsis grow"
        href={queryId === undefined ? links.queries({ sessionId: id }) : links.query(queryId)}
      >
        {sql}
      </a>
      {state === 'active' && (
        <button class="link" disabled={cancelling.isBusy} onClick={() => cancel(id)}>
          Cancel
        </button>
      )}
    </span>
  );

  return (
    <Page title="Sessions" aside={!me.seesAllQueries && <span class="muted">You see your own sessions only.</span>}>
      {cancelling.error && <ErrorAlert error={cancelling.error.data} />}
      <Loaded resource={list}>
        {({ sessions }) => (
          <div class="card">
            {sessions.length > 0 ? (
              <DataTable
                columns={[...COLUMNS, { title: 'Current or last statement', cell: statement, look: 'fill' }]}
                rows={sessions}
                rowKey={({ id }) => id}
              />
            ) : (
              <Empty title="No session is open" />
            )}
          </div>
        )}
      </Loaded>
    </Page>
  );
}
