// The server's side of SCRAM-SHA-256 (RFC 5802 and RFC 7677), with or without channel binding.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { SqlError } from '../../catalog/errors.js';
import { hmac, type ScramVerifier, sha256 } from '../session/access/verifier.js';

export const SCRAM_MECHANISM = 'SCRAM-SHA-256';
export const SCRAM_PLUS_MECHANISM = 'SCRAM-SHA-256-PLUS';
const BOUND_HEADER = 'p=tls-server-end-point,,';

const malformed = (detail: string): SqlError => new SqlError('08P01', 'malformed SCRAM message', { detail });

export class ScramExchange {
  /** The server's first message. */
  readonly challenge: string;
  /** What the client must repeat in its last message. */
  private readonly binding: string;
  private readonly clientFirstBare: string;
  private readonly nonce: string;

  constructor(
    private readonly verifier: ScramVerifier,
    clientFirst: string,
    mechanism: string,
    /** Present if channel binding was offered. */
    endPoint?: Buffer,
  ) {
    // The user's name is the start-up message's; the one here is ignored, as PostgreSQL ignores it.
    const match = /^((?:[ny]|p=tls-server-end-point),,)(n=[^,]*,r=([\x21-\x2b\x2d-\x7e]+)(?:,.*)?)$/.exec(clientFirst);
    if (!match) throw malformed('Expected a first message with no authorization identity.');
    const [, header, bare] = match;
    const isBound = header === BOUND_HEADER;
    if (isBound !== (mechanism === SCRAM_PLUS_MECHANISM))
      throw malformed('The channel binding does not suit the mechanism.');
    // The client could have bound the channel, and saw no offer: someone on the way has removed it.
    if (endPoint && header.startsWith('y')) throw new SqlError('28000', 'SCRAM channel binding negotiation error');
    this.binding = Buffer.concat([Buffer.from(header), ...(isBound && endPoint ? [endPoint] : [])]).toString('base64');
    this.clientFirstBare = bare;
    this.nonce = match[3] + randomBytes(18).toString('base64');
    this.challenge = `r=${this.nonce},s=${verifier.salt.toString('base64')},i=${verifier.iterations}`;
  }

  /** The server's last message, or undefined if the password is wrong. */
  finish(clientFinal: string): string | undefined {
    const match = /^(c=([^,]*),r=([^,]*)(?:,.*)?),p=([A-Za-z0-9+/]{43}=)$/.exec(clientFinal);
    if (!match) throw malformed('Expected channel binding, a nonce and a proof.');
    const [, withoutProof, binding, nonce, proof] = match;
    if (binding !== this.binding) throw malformed('The channel binding does not match.');
    if (nonce !== this.nonce) throw malformed('The nonce does not match.');
    const transcript = `${this.clientFirstBare},${this.challenge},${withoutProof}`;
    const keys = this.verifier.keys.find(({ stored }) => {
      const signature = hmac(stored, transcript);
      const clientKey = Buffer.from(proof, 'base64').map((byte, index) => byte ^ signature[index]);
      return timingSafeEqual(sha256(clientKey), stored);
    });
    return keys && `v=${hmac(keys.server, transcript).toString('base64')}`;
  }
}
