import { SqlError } from '../../catalog/errors.js';

/** A fault found by code that does not know which file it reads. `fileError` turns it into an error for the user. */
export class FileFault extends Error {
  constructor(
    message: string,
    readonly code = 'XX001',
  ) {
    super(message);
  }
}

export const notSupported = (what: string): FileFault => new FileFault(`${what} is not supported`, '0A000');

export const unexpectedNull = (): FileFault => new FileFault('it has a NULL, but is declared NOT NULL', '23502');

export function ensure(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new FileFault(fault);
}

/** Names the file, as in `Avro file "a.avro"`, and the column if one is given. Errors of storage name it already. */
export function fileError(thrown: unknown, formatTitle: string, path: string, column?: string): SqlError {
  if (!(thrown instanceof FileFault)) return SqlError.from(thrown);
  const place = `${column === undefined ? '' : `column "${column}" of `}${formatTitle} file "${path}"`;
  return new SqlError(thrown.code, `${place}${thrown.code === 'XX001' ? ' is damaged' : ''}: ${thrown.message}`);
}
