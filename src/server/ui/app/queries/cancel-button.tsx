import { send } from '../api/http.js';
import { useAction } from '../hooks/use-action.js';

/** By way of the history, so that a click that comes late does not hit the session's next statement. */
const CANCEL =
  "SELECT pg_cancel_backend(session_id) FROM system.queries WHERE id = $1 AND state IN ('running', 'queued')";

export function CancelButton({ queryId, look }: { queryId: number; look: 'button' | 'link' }) {
  const { start, isBusy, error } = useAction();
  return (
    <>
      <button
        class={look}
        disabled={isBusy}
        onClick={() => start(() => send('v1/query', { method: 'POST', body: { sql: CANCEL, params: [queryId] } }))}
      >
        Cancel
      </button>
      {error && (
        <span class="bad toned ellipsis" role="alert" title={error.message}>
          {error.message}
        </span>
      )}
    </>
  );
}
