import type { QueryList } from '../../../http/monitoring/shapes.js';
import type { Me } from '../api/shapes.js';
import { Empty } from '../components/empty.js';
import { Loaded } from '../components/loaded.js';
import { Page } from '../components/page.js';
import { SearchBox } from '../components/search-box.js';
import { Segments } from '../components/segments.js';
import { useResource } from '../hooks/use-resource.js';
import { links, replaceRoute, withOptions } from '../router.js';
import { QueryTable } from './query-table.js';

const PAGE_SIZE = 50;
const FILTERS = ['state', 'user', 'search', 'hasStages', 'sessionId'];
const STATES = [
  ['', 'All'],
  ['running', 'Running'],
  ['queued', 'Queued'],
  ['finished', 'Finished'],
  ['failed', 'Failed'],
  ['cancelled', 'Cancelled'],
] as const;

export function QueriesPage({ options, me }: { options: URLSearchParams; me: Me }) {
  const filter = Object.fromEntries(FILTERS.map((name) => [name, options.get(name) ?? '']));
  const before = options.get('before') ?? undefined;
  // One more than is shown tells whether there are older ones.
  const list = useResource<QueryList>(
    withOptions('v1/history/queries', { ...filter, before, limit: PAGE_SIZE + 1 }),
    () => 1000,
  );
  const linkWith = (change: Record<string, string | number>) => links.queries({ ...filter, ...change });
  const isFiltered = before !== undefined || Object.values(filter).some(Boolean);

  return (
    <Page title="Queries" aside={!me.seesAllQueries && <span class="muted">You see your own queries only.</span>}>
      <div class="card">
        <div class="bar">
          <Segments
            label="State"
            choices={STATES}
            value={filter.state}
            onChange={(state) => location.assign(linkWith({ state }))}
          />
          <label title="Leave out statements that the driver answered by itself">
            <input
              type="checkbox"
              checked={filter.hasStages === 'true'}
              onChange={({ currentTarget }) =>
                location.assign(linkWith({ hasStages: currentTarget.checked ? 'true' : '' }))
              }
            />
            With stages
          </label>
          {filter.sessionId && (
            <a class="tag info" href={linkWith({ sessionId: '' })} title="Show every session">
              Session {filter.sessionId} ×
            </a>
          )}
          <span class="grow" />
          {me.seesAllQueries && (
            <SearchBox label="User" value={filter.user} onChange={(user) => replaceRoute(linkWith({ user }))} />
          )}
          <SearchBox label="Search" value={filter.search} onChange={(search) => replaceRoute(linkWith({ search }))} />
        </div>
        <Loaded resource={list}>
          {({ queries }) => (
            <>
              {queries.length > 0 ? (
                <QueryTable queries={queries.slice(0, PAGE_SIZE)} />
              ) : isFiltered ? (
                <Empty title="No query matches">
                  <a href={links.queries()}>Clear the filters</a>
                </Empty>
              ) : (
                <Empty title="No queries yet">
                  Run one in the <a href={links.editor}>editor</a>, or from any client.
                </Empty>
              )}
              {(before !== undefined || queries.length > PAGE_SIZE) && (
                <div class="bar foot">
                  {before !== undefined && (
                    <a class="button" href={linkWith({})}>
                      Newest
                    </a>
                  )}
                  {queries.length > PAGE_SIZE && (
                    <a class="button" href={linkWith({ before: queries[PAGE_SIZE - 1].id })}>
                      Older
                    </a>
                  )}
                </div>
              )}
            </>
          )}
        </Loaded>
      </div>
    </Page>
  );
}
