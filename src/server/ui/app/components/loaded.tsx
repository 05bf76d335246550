import type { ComponentChildren } from 'preact';
import type { Resource } from '../hooks/use-resource.js';
import { ErrorAlert } from './error-alert.js';

interface Props<Data> {
  resource: Resource<Data>;
  children(data: Data): ComponentChildren;
}

export function Loaded<Data>({ resource: { data, error, reload }, children }: Props<Data>) {
  return (
    <>
      {error && (
        <ErrorAlert error={error.data}>
          <p>
            {data !== undefined && 'What follows is from before. '}
            <button class="link" onClick={reload}>
              Try again
            </button>
          </p>
        </ErrorAlert>
      )}
      {data === undefined && !error && (
        <div class="empty loading" role="status">
          Loading…
        </div>
      )}
      {data !== undefined && children(data)}
    </>
  );
}
