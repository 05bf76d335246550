// The exchanges before a connection has a session.
import { SqlError } from '../../catalog/errors.js';
import { wrongPassword } from '../session/access/accounts.js';
import type { ScramVerifier } from '../session/access/verifier.js';
import { BodyReader } from './body-reader.js';
import type { Inbox } from './inbox.js';
import { LIMITS } from './limits.js';
import type { Outbox } from './outbox.js';
import { SCRAM_MECHANISM, ScramExchange } from './scram.js';
import { decodeGreeting, PROTOCOL_MAJOR, type CancelRequest, type Startup } from './startup.js';

const SASL_RESPONSE = 'p';

/** Declines each kind of encryption once, and tells a newer client which version it gets. */
export async function greet(inbox: Inbox, outbox: Outbox): Promise<Startup | CancelRequest> {
  const declined = new Set<string>();
  for (;;) {
    const greeting = decodeGreeting(await inbox.nextUntyped());
    if (greeting.kind === 'cancel') return greeting;
    if (greeting.kind === 'startup') {
      const { minorVersion, protocolOptions } = greeting;
      // The documentation says the minor version alone, but PostgreSQL sends both halves, and libpq needs them.
      if (minorVersion > 0 || protocolOptions.length > 0)
        outbox.negotiateProtocol(PROTOCOL_MAJOR << 16, protocolOptions);
      return greeting;
    }
    if (declined.has(greeting.kind)) throw new SqlError('08P01', 'encryption has already been declined');
    declined.add(greeting.kind);
    outbox.declineEncryption();
    outbox.flush();
  }
}

function responseLimit(type: string): number {
  if (type === SASL_RESPONSE) return LIMITS.smallMessageBytes;
  throw new SqlError('08P01', `expected SASL response, got message type ${type.charCodeAt(0)}`);
}

/** An unknown user goes through the same steps as a wrong password, and gets the same error. */
export async function authenticate(inbox: Inbox, outbox: Outbox, user: string, verifier: ScramVerifier): Promise<void> {
  outbox.authentication('sasl', `${SCRAM_MECHANISM}\0\0`);
  outbox.flush();
  const first = new BodyReader((await inbox.next(responseLimit)).body);
  if (first.string() !== SCRAM_MECHANISM) {
    throw new SqlError('08P01', 'client selected an invalid SASL authentication mechanism');
  }
  const exchange = new ScramExchange(verifier, first.sized()?.toString() ?? '');
  first.end();

  outbox.authentication('saslContinue', exchange.challenge);
  outbox.flush();
  const signature = exchange.finish((await inbox.next(responseLimit)).body.toString());
  if (signature === undefined) throw wrongPassword(user);
  outbox.authentication('saslFinal', signature);
}
