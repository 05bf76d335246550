import type { Catalog, Me } from '../api/shapes.js';
import type { Resource } from '../hooks/use-resource.js';
import { EXAMPLES, hasSample } from './examples.js';
import { canOfferSample, SampleButton } from './sample-button.js';

interface Props {
  me: Me;
  catalog: Resource<Catalog>;
  onChoose(sql: string): void;
}

export function Welcome({ me, catalog: { data, reload }, onChoose }: Props) {
  if (hasSample(data)) {
    return (
      <div class="welcome">
        <h2>Try the sample data</h2>
        <p class="muted">Two years of a small chain’s sales. Pick a query, or write your own above.</p>
        <div class="examples">
          {EXAMPLES.map(({ title, about, sql }) => (
            <button key={title} class="card" onClick={() => onChoose(sql)}>
              <strong>{title}</strong>
              <span class="muted">{about}</span>
            </button>
          ))}
        </div>
      </div>
    );
  }
  return (
    <div class="welcome">
      <h2>Results appear here</h2>
      <p class="muted">
        Query a table, or a file on the server: <code>SELECT * FROM read_parquet('logs/*.parquet')</code>
      </p>
      {canOfferSample(me, data) && (
        <>
          <SampleButton isPrimary onCreated={reload} />
          <p class="muted">
            It makes four small tables in a schema named <code>sample</code>, with example queries.
          </p>
        </>
      )}
    </div>
  );
}
