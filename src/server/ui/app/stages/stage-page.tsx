import type { StageDetail } from '../../../../catalog/history/records.js';
import { Alert } from '../components/alert.js';
import { Empty } from '../components/empty.js';
import { Facts } from '../components/facts.js';
import { Loaded } from '../components/loaded.js';
import { Page } from '../components/page.js';
import { StateBadge } from '../components/state-badge.js';
import { counted, formatMoment, formatSpan } from '../format.js';
import { useResource } from '../hooks/use-resource.js';
import { TaskTally } from '../queries/task-tally.js';
import { volumeFacts } from '../queries/volume-facts.js';
import { links } from '../router.js';
import { FailedAttempts } from './failed-attempts.js';
import { SpreadTable } from './spread-table.js';
import { TaskTable } from './task-table.js';
import { Timeline } from './timeline.js';

export function StagePage({ id }: { id: number }) {
  const resource = useResource<StageDetail>(`v1/history/stages/${id}`, ({ state }) =>
    state === 'running' ? 2000 : undefined,
  );
  const { data } = resource;
  const trail: [string, string][] = [['Queries', links.queries()]];
  if (data) trail.push([`Query ${data.queryId}`, links.query(data.queryId)]);
  const aside = data && (
    <>
      <StateBadge state={data.state} />
      <span class="muted ellipsis" title={data.name}>
        {data.name}
      </span>
    </>
  );
  return (
    <Page title={data ? `Stage ${data.number}` : 'Stage'} trail={trail} aside={aside}>
      <Loaded resource={resource}>
        {(stage) => (
          <>
            <div class="card">
              <Facts
                layout="strip"
                facts={[
                  ['Started', formatMoment(stage.startedAt)],
                  ['Duration', stage.endedAt !== undefined && formatSpan(stage.endedAt - stage.startedAt)],
                  ['Task time', formatSpan(stage.taskMs)],
                  ['Tasks', <TaskTally tasks={stage.tasks} />],
                  ...volumeFacts(stage),
                ]}
              />
            </div>
            {stage.isSampled && (
              <Alert tone="info">
                The timeline, the quartiles and the tasks below come from a sample of{' '}
                {counted(stage.attempts.length, 'attempt')}.
              </Alert>
            )}
            <FailedAttempts stage={stage} />
            {stage.attempts.length > 0 && <Timeline stage={stage} />}
            {stage.distributions && <SpreadTable distributions={stage.distributions} />}
            {stage.attempts.length > 0 ? <TaskTable stage={stage} /> : <Empty title="No attempts are on record" />}
          </>
        )}
      </Loaded>
    </Page>
  );
}
