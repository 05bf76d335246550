export interface ErrorDetails {
  /** Place in the statement's text, in characters, counted from 1. */
  readonly position?: number;
  readonly detail?: string;
  readonly hint?: string;
  /** Where it arose, such as a line of COPY's input. */
  readonly context?: string;
}

/** An error as plain data, to cross a thread or a socket. */
export interface ErrorData extends ErrorDetails {
  readonly code: string;
  readonly message: string;
}

/** An error that a user should see, with PostgreSQL's SQLSTATE for it. */
export class SqlError extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message);
  }

  toData(): ErrorData {
    return { code: this.code, message: this.message, ...this.details };
  }

  static fromData({ code, message, ...details }: ErrorData): SqlError {
    return new SqlError(code, message, details);
  }

  /** Gives anything thrown an SQLSTATE. What is not recognised is a fault of ours. */
  static from(thrown: unknown): SqlError {
    if (thrown instanceof SqlError) return thrown;
    const cause: NodeJS.ErrnoException = thrown instanceof Error ? thrown : new Error(String(thrown));
    if (cause.code === 'ENOSPC' || cause.code === 'EDQUOT') return new SqlError('53100', `disk full: ${cause.message}`);
    if (cause.syscall) return new SqlError('58030', cause.message);
    if (cause instanceof RangeError && cause.message.includes('call stack')) {
      return new SqlError('54001', 'stack depth limit exceeded');
    }
    const error = new SqlError('XX000', `internal error: ${cause.message}`);
    error.stack = cause.stack;
    return error;
  }
}

export const unsupported = (what: string, details?: ErrorDetails): SqlError =>
  new SqlError('0A000', `${what} is not supported`, details);

/** A message that goes to the client beside the result. */
export type Notify = (message: string, severity?: 'WARNING') => void;
