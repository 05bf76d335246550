import type { QueryDetail } from '../../../../catalog/history/records.js';
import { isLive } from '../api/shapes.js';
import { ErrorAlert } from '../components/error-alert.js';
import { Facts } from '../components/facts.js';
import { Loaded } from '../components/loaded.js';
import { Page } from '../components/page.js';
import { Section } from '../components/section.js';
import { StateBadge } from '../components/state-badge.js';
import { formatCount, formatMoment, formatSpan } from '../format.js';
import { useResource } from '../hooks/use-resource.js';
import { PlanSection } from '../plan/plan-section.js';
import { links, replaceRoute } from '../router.js';
import { SqlBlock } from '../sql/sql-block.js';
import { CancelButton } from './cancel-button.js';
import { Findings } from './findings.js';
import { QueryContext } from './query-context.js';
import { StageTable } from './stage-table.js';
import { TaskTally } from './task-tally.js';
import { volumeFacts } from './volume-facts.js';

export function QueryPage({ id, options }: { id: number; options: URLSearchParams }) {
  const resource = useResource<QueryDetail>(`v1/history/queries/${id}`, ({ state }) =>
    isLive(state) ? 1000 : undefined,
  );
  const chosen = options.has('node') ? Number(options.get('node')) : undefined;
  const choose = (node?: number) => replaceRoute(links.query(id, { node }));
  function showInPlan(node: number) {
    choose(node);
    document.querySelector('section[aria-label="Plan"]')?.scrollIntoView();
  }

  const aside = resource.data && (
    <>
      <StateBadge state={resource.data.state} />
      <span class="muted ellipsis">
        {resource.data.user} · {formatMoment(resource.data.startedAt)}
      </span>
      {isLive(resource.data.state) && <CancelButton queryId={id} look="button" />}
    </>
  );
  return (
    <Page title={`Query ${id}`} trail={[['Queries', links.queries()]]} aside={aside}>
      <Loaded resource={resource}>
        {(query) => (
          <>
            {query.error && <ErrorAlert error={query.error} />}
            {query.findings.length > 0 && <Findings query={query} onShowNode={showInPlan} />}
            <div class="card">
              <Facts
                layout="strip"
                facts={[
                  ['Duration', formatSpan(query.durationMs)],
                  ['Queued', query.queuedMs >= 1 && formatSpan(query.queuedMs)],
                  ['Task time', formatSpan(query.taskMs)],
                  ['Rows', formatCount(query.rows)],
                  ['Tasks', <TaskTally tasks={query.tasks} />],
                  ...volumeFacts(query),
                ]}
              />
              <SqlBlock sql={query.sql} />
            </div>
            {query.plan.length > 0 && (
              <PlanSection query={query} chosen={query.plan.find((node) => node.id === chosen)} onChoose={choose} />
            )}
            {query.stages.length > 0 && (
              <Section title="Stages" note={formatCount(query.stages.length)}>
                <StageTable query={query} />
              </Section>
            )}
            <QueryContext query={query} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
