import { useEffect, useRef, useState } from 'preact/hooks';
import type { ErrorData } from '../../../../catalog/errors.js';
import type { QueryStatus } from '../../../http/queries/async-query.js';
import { ApiError, request, send } from '../api/http.js';
import { isLive } from '../api/shapes.js';
import { storedSession } from '../stored.js';
import { isGone, openSession } from './session.js';

const MAX_ROWS = 100_000;
const POLL_MS = 300;
/** How many polls in a row may go unanswered. */
const PATIENCE = 10;

export interface Run {
  /** Absent until the server has taken it. */
  readonly status?: QueryStatus;
  /** The statement's, or that of a request about it. */
  readonly error?: ErrorData;
  readonly isOver: boolean;
  readonly elapsedMs: number;
}

interface Runner {
  readonly run?: Run;
  /** Resolves to nothing if a run is in hand already. */
  start(sql: string): Promise<Run | undefined>;
  cancel(): void;
}

export const runPath = (id: string): string => `v1/queries/${encodeURIComponent(id)}`;

/** The statement is not sent again unasked: it may count on a setting or a transaction of the session that ended. */
const SESSION_ENDED: ErrorData = {
  code: '',
  message: 'The session has ended, and nothing was run.',
  detail: 'Its temporary views, its settings and any open transaction are gone. Run again to start a new one.',
};

async function submit(sql: string): Promise<QueryStatus> {
  const body = { sql, session: await openSession(), maxRows: MAX_ROWS };
  return request<QueryStatus>('v1/queries', { method: 'POST', body }).catch((thrown) => {
    if (!isGone(thrown)) throw thrown;
    storedSession.set(undefined);
    throw new ApiError(404, SESSION_ENDED);
  });
}

async function poll(id: string): Promise<QueryStatus> {
  for (let tries = 1; ; tries++) {
    try {
      return await request<QueryStatus>(`${runPath(id)}?wait=${POLL_MS}`);
    } catch (thrown) {
      const { status, data } = ApiError.from(thrown);
      if (status !== 0) throw thrown;
      if (tries === PATIENCE)
        throw new ApiError(0, { ...data, detail: 'The statement may still be running: see Queries.' });
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }
}

export function useRun(): Runner {
  const [run, setRun] = useState<Run>();
  const held = useRef<{ id?: string; isBusy?: boolean; wantsCancel?: boolean }>({}).current;

  /** The server drops a result by itself in time, so a failure here loses nothing. */
  function release() {
    if (held.id !== undefined) send(runPath(held.id), { method: 'DELETE', keepalive: true }).catch(() => undefined);
    held.id = undefined;
  }

  useEffect(() => {
    addEventListener('pagehide', release);
    return () => removeEventListener('pagehide', release);
  }, []);

  async function start(sql: string): Promise<Run | undefined> {
    if (held.isBusy) return undefined;
    release();
    Object.assign(held, { isBusy: true, wantsCancel: false });
    setRun({ isOver: false, elapsedMs: 0 });
    const startedAt = performance.now();
    let status: QueryStatus | undefined;
    let error: ErrorData | undefined;
    try {
      status = await submit(sql);
      held.id = status.id;
      while (isLive(status.state)) {
        setRun({ status, isOver: false, elapsedMs: performance.now() - startedAt });
        if (held.wantsCancel) await send(`${runPath(status.id)}/cancel`, { method: 'POST' });
        status = await poll(status.id);
      }
      error = status.error;
    } catch (thrown) {
      error = ApiError.from(thrown).data;
    }
    const ended = { status, error, isOver: true, elapsedMs: performance.now() - startedAt };
    held.isBusy = false;
    setRun(ended);
    return ended;
  }

  return { run, start, cancel: () => (held.wantsCancel = true) };
}
