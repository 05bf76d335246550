// Keeps other web pages out. A browser would lend them its place on loopback, or a password that it has cached.
import type { IncomingHttpHeaders } from 'node:http';
import type { SqlError } from '../../../catalog/errors.js';
import { isLoopback } from '../../../exec/cluster/link/address.js';
import { PASSWORD_VARIABLE } from '../../password.js';
import { denied } from '../../session/access/guard.js';

/** With no password. A page could come from its own origin, or by pointing its own host name at loopback. */
export function checkLocal({ host = '', origin }: IncomingHttpHeaders, scheme: string): void {
  const name = host.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1');
  if (name.toLowerCase() !== 'localhost' && !isLoopback(name)) {
    const hint = `Set ${PASSWORD_VARIABLE} to serve other names.`;
    throw denied(`with no password set, the Host header must name loopback, not "${host}"`, hint);
  }
  if (origin !== undefined && origin !== `${scheme}://${host}`) throw foreignOrigin(origin);
}

/** A foreign page can send JSON only with the leave of CORS headers, which only a proxy in front of us would give. */
export const needsPreflight = (headers: IncomingHttpHeaders): boolean =>
  /^application\/json\s*(;|$)/i.test(headers['content-type'] ?? '');

/** With a password. A proxy may have changed the scheme, and the host too where the browser vouches for the page. */
export function checkOrigin({ host = '', origin, 'sec-fetch-site': site }: IncomingHttpHeaders): void {
  if (origin === undefined || site === 'same-origin') return;
  if (origin !== `https://${host}` && origin !== `http://${host}`) throw foreignOrigin(origin);
}

/** A link, an image or a script sends no Origin. */
export function checkSite({ 'sec-fetch-site': site }: IncomingHttpHeaders): void {
  if (site === 'cross-site' || site === 'same-site') throw denied('requests from the pages of other sites are refused');
}

const foreignOrigin = (origin: string): SqlError => denied(`requests from the origin "${origin}" are refused`);
