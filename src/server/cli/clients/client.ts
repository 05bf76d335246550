import type { SqlType } from '../../../catalog/types/type.js';
import type { TextRow } from '../../encoding/text-rows.js';
import type { TaskProgress } from '../../task-progress.js';

export interface ResultColumn {
  readonly name: string;
  readonly type: SqlType;
}

/** Takes one statement's result as it comes. */
export interface ResultSink {
  /** Not called for a statement that gives no rows. */
  columns(columns: readonly ResultColumn[]): void;
  /** Settles when the sink can take more. */
  rows(rows: readonly TextRow[]): Promise<void>;
  notice(severity: string, message: string): void;
  /** Never called after the statement has ended. */
  progress?(progress: TaskProgress): void;
}

export const PROGRESS_SETTING = 'spark.ui.showConsoleProgress';

/** One way for `bulti sql` to reach a database. */
export interface SqlClient {
  /** Runs one statement, and resolves to its command tag. An SqlError leaves the client fit for the next. */
  run(sql: string, sink: ResultSink, signal: AbortSignal): Promise<string>;
  close(): Promise<void>;
}

export interface Credentials {
  readonly user: string;
  readonly password: string | undefined;
  /** The certificates to trust, in place of the system's. */
  readonly ca?: Buffer;
}
