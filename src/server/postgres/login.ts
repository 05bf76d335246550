// The exchanges before a connection has a session.
import { SqlError } from '../../catalog/errors.js';
import { wrongPassword } from '../session/access/accounts.js';
import type { ScramVerifier } from '../session/access/verifier.js';
import { BodyReader } from './body-reader.js';
import { type Inbox, SMALL_MESSAGE_BYTES } from './inbox.js';
import type { Outbox } from './outbox.js';
import { SCRAM_MECHANISM, SCRAM_PLUS_MECHANISM, ScramExchange } from './scram.js';
import { type CancelRequest, decodeGreeting, PROTOCOL_MAJOR, type Startup } from './startup.js';

const SASL_RESPONSE = 'p';

/** Answers each request for encryption once, and tells a newer client which version it gets. */
export async function greet(inbox: Inbox, outbox: Outbox, encrypt?: () => void): Promise<Startup | CancelRequest> {
  const answered = new Set<string>();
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
    if (answered.has(greeting.kind)) throw new SqlError('08P01', 'encryption has already been negotiated');
    answered.add(greeting.kind);
    const isAccepted = greeting.kind === 'ssl' && encrypt !== undefined;
    // Someone on the way could have added these bytes, which would then pass for encrypted ones.
    if (isAccepted && !inbox.isEmpty) throw new SqlError('08P01', 'received unencrypted data after SSL request');
    outbox.answerEncryption(isAccepted);
    outbox.flush();
    if (!isAccepted) continue;
    answered.add('gss');
    encrypt();
  }
}

function responseLimit(type: string): number {
  if (type === SASL_RESPONSE) return SMALL_MESSAGE_BYTES;
  throw new SqlError('08P01', `expected SASL response, got message type ${type.charCodeAt(0)}`);
}

/** An unknown user goes through the same steps as a wrong password, and gets the same error. */
export async function authenticate(
  inbox: Inbox,
  outbox: Outbox,
  user: string,
  verifier: ScramVerifier,
  channelBinding?: Buffer,
): Promise<void> {
  const mechanisms = channelBinding ? [SCRAM_PLUS_MECHANISM, SCRAM_MECHANISM] : [SCRAM_MECHANISM];
  outbox.authentication('sasl', `${mechanisms.join('\0')}\0\0`);
  outbox.flush();
  const first = new BodyReader((await inbox.next(responseLimit)).body);
  const mechanism = first.string();
  if (!mechanisms.includes(mechanism)) {
    throw new SqlError('08P01', 'client selected an invalid SASL authentication mechanism');
  }
  const exchange = new ScramExchange(verifier, first.sized()?.toString() ?? '', mechanism, channelBinding);
  first.end();

  outbox.authentication('saslContinue', exchange.challenge);
  outbox.flush();
  const signature = exchange.finish((await inbox.next(responseLimit)).body.toString());
  if (signature === undefined) throw wrongPassword(user);
  outbox.authentication('saslFinal', signature);
}
