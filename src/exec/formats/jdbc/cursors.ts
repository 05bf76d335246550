// The remote queries that a slot is reading. This runs on the slot's I/O thread.
import Cursor from 'pg-cursor';
import { SqlError } from '../../../catalog/errors.js';
import { AS_TEXT, RemoteConnection, type TextRow } from './connection.js';
import type { Remote } from './options.js';

export interface RemoteQuery {
  readonly text: string;
  readonly values: string[];
  readonly snapshot?: string;
}

/** The driver holds the tables' locks, so a wait for one is a wait behind someone who waits for the driver. */
const LOCK_TIMEOUT = "SET LOCAL lock_timeout = '5s'";

const cursors = new Map<number, { readonly connection: RemoteConnection; readonly cursor: Cursor<TextRow> }>();

export async function open(signal: AbortSignal, id: number, remote: Remote, query: RemoteQuery): Promise<void> {
  const connection = await RemoteConnection.open(remote, signal);
  try {
    await connection.begin(signal, query.snapshot).catch((error: unknown) => {
      if (!(error instanceof SqlError && error.message.includes('snapshot'))) throw error;
      throw new SqlError('08006', `${error.message}: the connection that held the statement's snapshot was lost`);
    });
    if (query.snapshot) await connection.query(signal, LOCK_TIMEOUT);
    cursors.set(id, { connection, cursor: connection.client.query(new Cursor(query.text, query.values, AS_TEXT)) });
  } catch (error) {
    connection.close();
    throw error;
  }
}

/** Fewer rows than were asked for are the last. */
export function fetch(signal: AbortSignal, id: number, rows: number): Promise<TextRow[]> {
  const { connection, cursor } = cursors.get(id)!;
  return connection.run(signal, () => cursor.read(rows));
}

export function close(_: AbortSignal, id: number): void {
  cursors.get(id)?.connection.close();
  cursors.delete(id);
}
