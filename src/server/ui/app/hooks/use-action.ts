import { useState } from 'preact/hooks';
import { ApiError } from '../api/http.js';

interface Action {
  readonly isBusy: boolean;
  readonly error?: ApiError;
  start(work: () => Promise<unknown>): void;
}

/** Work that a click starts, and how it went. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'start'>>({ isBusy: false });
  function start(work: () => Promise<unknown>) {
    setState({ isBusy: true });
    work().then(
      () => setState({ isBusy: false }),
      (thrown) => setState({ isBusy: false, error: ApiError.from(thrown) }),
    );
  }
  return { ...state, start };
}
