import { useEffect, useState } from 'preact/hooks';
import { ApiError, request } from '../api/http.js';

export interface Resource<Data> {
  /** The last answer. It stays while the next one loads or fails, so that a page does not blink. */
  readonly data?: Data;
  readonly error?: ApiError;
  reload(): void;
}

const RETRY_MS = 3000;

/** GETs `path`, and again after the time that `refreshMs` gives for each answer, while the tab is in view. */
export function useResource<Data>(path: string, refreshMs?: (data: Data) => number | undefined): Resource<Data> {
  const [state, setState] = useState<{ data?: Data; error?: ApiError }>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    const stop = new AbortController();
    const { signal } = stop;
    let timer: number | undefined;

    function loadWhenVisible() {
      if (document.hidden) document.addEventListener('visibilitychange', loadWhenVisible, { once: true, signal });
      else void load();
    }

    async function load() {
      let wait: number | undefined;
      try {
        const data = await request<Data>(path, { signal });
        if (signal.aborted) return;
        setState({ data });
        wait = refreshMs?.(data);
      } catch (thrown) {
        if (signal.aborted) return;
        const error = ApiError.from(thrown);
        setState(({ data }) => ({ data, error }));
        if (error.status === 0 || error.status >= 500) wait = RETRY_MS;
      }
      if (wait !== undefined) timer = window.setTimeout(loadWhenVisible, wait);
    }

    void load();
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [path, round]);
  return { ...state, reload: () => setRound((count) => count + 1) };
}
