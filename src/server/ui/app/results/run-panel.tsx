import { useState } from 'preact/hooks';
import { Alert } from '../components/alert.js';
import { Empty } from '../components/empty.js';
import { ErrorAlert } from '../components/error-alert.js';
import { Segments } from '../components/segments.js';
import { StateBadge } from '../components/state-badge.js';
import type { Run } from '../editor/use-run.js';
import { counted, formatSpan } from '../format.js';
import { links } from '../router.js';
import { DownloadMenu } from './download-menu.js';
import { QuickChart } from './quick-chart.js';
import { ResultGrid } from './result-grid.js';
import { RunProgress } from './run-progress.js';

const VIEWS = [
  ['table', 'Table'],
  ['chart', 'Chart'],
] as const;

export function RunPanel({ run: { status, error, isOver, elapsedMs }, errorPlace }: { run: Run; errorPlace?: string }) {
  const [view, setView] = useState<'table' | 'chart'>('table');
  const state = error && status?.state !== 'cancelled' ? 'failed' : (status?.state ?? 'running');
  const result = state === 'finished' && status?.columns?.length ? { ...status, columns: status.columns } : undefined;
  return (
    <section class="run" aria-label="Run">
      <div class="bar">
        <span role="status">
          <StateBadge state={state} />
        </span>
        <span class="muted">
          {[result && counted(result.rowCount, 'row'), formatSpan(elapsedMs)].filter(Boolean).join(' in ')}
        </span>
        {status?.queryId !== undefined && <a href={links.query(status.queryId)}>Query {status.queryId}</a>}
        <span class="grow" />
        {result && <Segments label="Show as" choices={VIEWS} value={view} onChange={setView} />}
        {result && <DownloadMenu id={result.id} name={`query-${result.queryId ?? 'result'}`} />}
      </div>
      <div class="messages">
        {error && state === 'failed' && (
          <ErrorAlert error={error}>{errorPlace && <p class="muted">{errorPlace}</p>}</ErrorAlert>
        )}
        {result?.isTruncated && (
          <Alert tone="warn">
            The result was cut after {counted(result.rowCount, 'row')}, in downloads too. For all of it, use{' '}
            <code>COPY … TO</code> or another client.
          </Alert>
        )}
        {status?.notices.map(({ severity, message, detail }, index) => (
          <Alert key={index} tone={severity === 'WARNING' ? 'warn' : 'info'}>
            {message} {detail}
          </Alert>
        ))}
      </div>
      {!isOver && <RunProgress progress={status?.progress} isQueued={state === 'queued'} />}
      {state === 'cancelled' && <Empty title="The query was cancelled" />}
      {state === 'finished' && !result && <Empty title={status?.tag || 'Done'} />}
      {result &&
        (view === 'table' ? (
          <ResultGrid key={result.id} result={result} />
        ) : (
          <QuickChart key={result.id} result={result} />
        ))}
    </section>
  );
}
