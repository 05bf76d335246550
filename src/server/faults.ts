import type { SqlError } from '../catalog/errors.js';

/** A client sees only the message of an internal error. Its stack goes to the server's log. */
export function logIfInternal(error: SqlError): void {
  if (error.code === 'XX000') console.error(error.stack);
}
