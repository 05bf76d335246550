import type { Database } from './session/database.js';

export interface ListenOptions {
  readonly database: Database;
  /** An IP address. */
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
}

/** One protocol's open port. */
export interface Listener {
  readonly port: number;
  /** Also ends the connections, and what they are running. */
  close(): Promise<void>;
}
