// Decides whether a request may run SQL, before its body is read.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { SqlError } from '../../catalog/errors.js';
import { isLoopback, PASSWORD_VARIABLE, wrongPassword } from '../access.js';
import { OWNER } from '../session/session.js';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

export function checkPassword({ authorization = '' }: IncomingHttpHeaders, password: string): void {
  const encoded = /^Basic +(\S+)$/i.exec(authorization)?.[1];
  if (!encoded) throw new SqlError('28000', 'this server needs a user and password, by Basic authentication');
  const given = Buffer.from(encoded, 'base64').toString();
  if (timingSafeEqual(digest(given), digest(`${OWNER}:${password}`))) return;
  throw wrongPassword(given.includes(':') ? given.split(':')[0] : '');
}

/**
 * With no password, any web page open on this machine could otherwise run SQL: from its own origin,
 * or by pointing its own host name at loopback.
 */
export function checkLocal({ host = '', origin }: IncomingHttpHeaders): void {
  const hint = `Set ${PASSWORD_VARIABLE} to serve other names and origins.`;
  const name = host.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1');
  if (name.toLowerCase() !== 'localhost' && !isLoopback(name)) {
    throw new SqlError('42501', `with no password set, the Host header must name loopback, not "${host}"`, { hint });
  }
  if (origin !== undefined && origin !== `http://${host}`) {
    throw new SqlError('42501', `with no password set, requests from the origin "${origin}" are refused`, { hint });
  }
}
