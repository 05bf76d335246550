// The editor's session on the server, which keeps temporary views, settings and an open transaction between runs.
import { ApiError, request, send } from '../api/http.js';
import { storedSession } from '../stored.js';

const pathOf = (id: string): string => `v1/sessions/${encodeURIComponent(id)}`;

export const isGone = (thrown: unknown): boolean => ApiError.from(thrown).status === 404;

export async function openSession(): Promise<string> {
  const body = { settings: { application_name: 'Bulti editor' } };
  const id = storedSession.get() ?? (await request<{ id: string }>('v1/sessions', { method: 'POST', body })).id;
  storedSession.set(id);
  return id;
}

export type Transaction = 'idle' | 'open' | 'failed';

export async function transactionState(): Promise<Transaction> {
  const id = storedSession.get();
  return id === undefined ? 'idle' : (await request<{ transaction: Transaction }>(pathOf(id))).transaction;
}

export async function endSession(): Promise<void> {
  const id = storedSession.get();
  storedSession.set(undefined);
  // One that cannot be ended now expires.
  if (id !== undefined) await send(pathOf(id), { method: 'DELETE' }).catch(() => undefined);
}
