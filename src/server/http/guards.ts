// Decides whether a request may run SQL, before its body is read.
import type { IncomingHttpHeaders } from 'node:http';
import { OWNER } from '../../catalog/access/roles.js';
import { SqlError } from '../../catalog/errors.js';
import { isLoopback, PASSWORD_VARIABLE } from '../access.js';
import type { Accounts } from '../session/access/accounts.js';

/** The user that a request has proved to be. */
export async function authenticate(headers: IncomingHttpHeaders, scheme: string, accounts: Accounts): Promise<string> {
  if (!accounts.needPassword) {
    checkLocal(headers, scheme);
    return OWNER;
  }
  const encoded = /^Basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  if (!encoded) throw new SqlError('28000', 'this server needs a user and password, by Basic authentication');
  const [, user = '', password = ''] = /^([^:]*):(.*)$/s.exec(Buffer.from(encoded, 'base64').toString()) ?? [];
  await accounts.checkPassword(user, password);
  return user;
}

/**
 * With no password, any web page open on this machine could otherwise run SQL: from its own origin,
 * or by pointing its own host name at loopback.
 */
function checkLocal({ host = '', origin }: IncomingHttpHeaders, scheme: string): void {
  const hint = `Set ${PASSWORD_VARIABLE} to serve other names and origins.`;
  const name = host.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1');
  if (name.toLowerCase() !== 'localhost' && !isLoopback(name)) {
    throw new SqlError('42501', `with no password set, the Host header must name loopback, not "${host}"`, { hint });
  }
  if (origin !== undefined && origin !== `${scheme}://${host}`) {
    throw new SqlError('42501', `with no password set, requests from the origin "${origin}" are refused`, { hint });
  }
}
