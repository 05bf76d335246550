import { useErrorBoundary } from 'preact/hooks';
import { ApiError } from '../api/http.js';
import type { Me } from '../api/shapes.js';
import { Empty } from '../components/empty.js';
import { ErrorAlert } from '../components/error-alert.js';
import { Page } from '../components/page.js';
import { QueriesPage } from '../queries/queries-page.js';
import { QueryPage } from '../queries/query-page.js';
import { links, type Route } from '../router.js';
import { StagePage } from '../stages/stage-page.js';
import { EnvironmentPage } from '../status/environment-page.js';
import { ExecutorsPage } from '../status/executors-page.js';
import { SessionsPage } from '../status/sessions-page.js';
import { StoragePage } from '../status/storage-page.js';

export function RoutedPage({ route: { page, id, options }, me }: { route: Route; me: Me }) {
  const [fault] = useErrorBoundary((error) => console.error(error)) as [unknown, unknown];
  if (fault) {
    return (
      <Page title="This page could not be drawn">
        <ErrorAlert error={ApiError.from(fault).data} />
      </Page>
    );
  }
  switch (id === undefined ? page : /^\d+$/.test(id) && `${page}/id`) {
    case 'queries':
      return <QueriesPage options={options} me={me} />;
    case 'queries/id':
      return <QueryPage id={Number(id)} options={options} />;
    case 'stages/id':
      return <StagePage id={Number(id)} />;
    case 'storage':
      return <StoragePage />;
    case 'executors':
      return <ExecutorsPage log={options.get('log') ?? undefined} me={me} />;
    case 'environment':
      return <EnvironmentPage options={options} />;
    case 'sessions':
      return <SessionsPage me={me} />;
    default:
      return (
        <Page title="Not found">
          <Empty title="There is no page at this address">
            <a href={links.editor}>Open the editor</a>
          </Empty>
        </Page>
      );
  }
}
