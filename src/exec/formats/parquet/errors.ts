import { SqlError } from '../../../catalog/errors.js';

/** A fault found by code that does not know which file it reads. `inFile` turns it into an error for the user. */
export class FileFault extends Error {
  constructor(
    message: string,
    readonly code = 'XX001',
  ) {
    super(message);
  }
}

export const notSupported = (what: string): FileFault => new FileFault(`${what} is not supported`, '0A000');

export function ensure(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new FileFault(fault);
}

const SYSTEM_STATES: Record<string, string> = {
  ENOENT: '58P01',
  ENOTDIR: '58P01',
  EEXIST: '58P02',
  EACCES: '42501',
  EISDIR: '42809',
  ENOSPC: '53100',
  EDQUOT: '53100',
};

/** Names the file, and the column if one is given, in whatever went wrong with them. */
export function inFile(thrown: unknown, path: string, column?: string): SqlError {
  const place = `${column === undefined ? '' : `column "${column}" of `}Parquet file "${path}"`;
  if (thrown instanceof FileFault) {
    return new SqlError(thrown.code, `${place}${thrown.code === 'XX001' ? ' is damaged' : ''}: ${thrown.message}`);
  }
  const { syscall, code = '', message } = thrown as NodeJS.ErrnoException;
  if (!syscall) return SqlError.from(thrown);
  const reason = /^\w+: ([^,]+)/.exec(message)?.[1] ?? message;
  return new SqlError(SYSTEM_STATES[code] ?? '58030', `could not ${syscall} ${place}: ${reason}`);
}
