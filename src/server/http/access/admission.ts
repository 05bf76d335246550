import type { FastifyInstance } from 'fastify';
import { SqlError } from '../../../catalog/errors.js';
import { logIfRefusedLogin } from '../../faults.js';
import type { Accounts } from '../../session/access/accounts.js';
import { authenticate } from './authenticate.js';
import { checkLocal, checkOrigin, checkSite, needsPreflight } from './origins.js';
import type { Tokens } from './tokens.js';

/** Before its body is read, every request must come from an acceptable page, and all but open ones from a user. */
export function admitRequests(
  app: FastifyInstance,
  accounts: Accounts,
  tokens: Tokens,
  scheme: 'http' | 'https',
): void {
  app.decorateRequest('user', '');
  app.decorateRequest('caller');
  app.addHook('onRequest', async (request, { raw }) => {
    const { headers, routeOptions } = request;
    raw.setHeader('x-content-type-options', 'nosniff');
    const mayBeForeign = accounts.needPassword && needsPreflight(headers);
    if (!accounts.needPassword) checkLocal(headers, scheme);
    else if (!mayBeForeign) checkOrigin(headers);
    if (routeOptions.config.isOpen) return;
    if (!mayBeForeign) checkSite(headers);
    raw.setHeader('cache-control', 'no-store');
    request.caller = await authenticate(headers.authorization, accounts, tokens).catch((thrown: unknown) => {
      if (headers.authorization) logIfRefusedLogin(SqlError.from(thrown), 'http', request.socket.remoteAddress);
      throw thrown;
    });
    request.user = request.caller.user;
  });
}
