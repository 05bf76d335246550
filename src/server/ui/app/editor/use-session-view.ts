import { useEffect, useRef, useState } from 'preact/hooks';
import { ApiError, request } from '../api/http.js';
import type { Catalog } from '../api/shapes.js';
import type { Resource } from '../hooks/use-resource.js';
import { withOptions } from '../router.js';
import { storedSession } from '../stored.js';
import { isGone, type Transaction, transactionState } from './session.js';

type SessionView = Resource<Catalog> & { readonly transaction?: Transaction };

const fetchCatalog = (session?: string): Promise<Catalog> =>
  request(withOptions('v1/catalog', { columns: 'true', session }));

async function look(isFirstLook: boolean): Promise<Omit<SessionView, 'reload'>> {
  try {
    const transaction = await transactionState();
    // A failed transaction answers nothing until it is rolled back.
    return { transaction, data: await fetchCatalog(transaction === 'failed' ? undefined : storedSession.get()) };
  } catch (thrown) {
    if (!isGone(thrown)) throw thrown;
    // A page that has just loaded starts afresh. Later, the next run tells of the loss.
    if (isFirstLook) storedSession.set(undefined);
    return { data: await fetchCatalog() };
  }
}

/** The catalog as the editor's session sees it, temporary views and all, and the state of its transaction. */
export function useSessionView(): SessionView {
  const [state, setState] = useState<Omit<SessionView, 'reload'>>({});
  const latest = useRef(0);

  async function load() {
    const round = ++latest.current;
    try {
      const seen = await look(round === 1);
      if (round === latest.current) setState(seen);
    } catch (thrown) {
      if (round === latest.current) setState((before) => ({ ...before, error: ApiError.from(thrown) }));
    }
  }

  useEffect(() => void load(), []);
  return { ...state, reload: () => void load() };
}
