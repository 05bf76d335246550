// The driver's own connection to a remote database. It lasts for one statement, and holds what that statement sees.
import { SqlError } from '../../../../catalog/errors.js';
import { RemoteConnection } from '../../../../exec/formats/jdbc/connection.js';
import type { Remote } from '../../../../exec/formats/jdbc/options.js';
import type { Loads } from '../../binding/loads.js';

interface RemoteSnapshot {
  readonly connection: RemoteConnection;
  /** Absent where the remote cannot export one. */
  readonly id?: string;
  readonly isUtf8: boolean;
}

const snapshots = new WeakMap<Loads, Map<string, Promise<RemoteSnapshot>>>();

/** A server that only speaks PostgreSQL's protocol refuses some statements. */
export const isRefusal = (error: unknown): boolean => error instanceof SqlError && /^(0A|42|22|25|55)/.test(error.code);

async function takeSnapshot(remote: Remote, loads: Loads, signal: AbortSignal): Promise<RemoteSnapshot> {
  const connection = await RemoteConnection.open(remote, signal);
  loads.onEnd(() => connection.close());
  const valueOf = async (sql: string) => (await connection.query(signal, sql)).rows[0][0] ?? undefined;
  await connection.begin(signal);
  const isUtf8 = (await valueOf('SHOW server_encoding')) === 'UTF8';
  try {
    return { connection, isUtf8, id: await valueOf('SELECT pg_catalog.pg_export_snapshot()') };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    await connection.query(signal, 'ROLLBACK');
    await connection.begin(signal);
    return { connection, isUtf8 };
  }
}

/** A statement's tables on one remote share it, so a join of them sees one state of the database. */
export function remoteSnapshot(remote: Remote, loads: Loads, signal: AbortSignal): Promise<RemoteSnapshot> {
  const held = snapshots.get(loads) ?? new Map<string, Promise<RemoteSnapshot>>();
  const key = JSON.stringify(remote);
  const snapshot = held.get(key) ?? takeSnapshot(remote, loads, signal);
  snapshots.set(loads, held.set(key, snapshot));
  return snapshot;
}
