import type { SqlError } from '../catalog/errors.js';
import { log, logFault } from '../exec/log.js';

/** A client sees only the message of an internal error. Its stack goes to the server's log. */
export function logIfInternal(error: SqlError): void {
  if (error.code === 'XX000') logFault(error);
}

/** Logs an error only if it turned a user away. Its message names the user. */
export function logIfRefusedLogin({ code, message }: SqlError, protocol: string, address: string | undefined): void {
  if (code.startsWith('28'))
    log.write('warn', 'login failed', { protocol, address, code, error: message.slice(0, 200) });
}
