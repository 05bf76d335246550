// The server's side of SCRAM-SHA-256 (RFC 5802 and RFC 7677), without channel binding.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { SqlError } from '../../catalog/errors.js';
import { hmac, type ScramVerifier, sha256 } from '../session/access/verifier.js';

export const SCRAM_MECHANISM = 'SCRAM-SHA-256';

const malformed = (detail: string): SqlError => new SqlError('08P01', 'malformed SCRAM message', { detail });

export class ScramExchange {
  /** The server's first message. */
  readonly challenge: string;
  private readonly header: string;
  private readonly clientFirstBare: string;
  private readonly nonce: string;

  constructor(
    private readonly verifier: ScramVerifier,
    clientFirst: string,
  ) {
    // The user's name is the start-up message's; the one here is ignored, as PostgreSQL ignores it.
    const match = /^([ny],,)(n=[^,]*,r=([\x21-\x2b\x2d-\x7e]+)(?:,.*)?)$/.exec(clientFirst);
    if (!match) throw malformed('Expected a first message with no channel binding and no authorization identity.');
    [, this.header, this.clientFirstBare] = match;
    this.nonce = match[3] + randomBytes(18).toString('base64');
    this.challenge = `r=${this.nonce},s=${verifier.salt.toString('base64')},i=${verifier.iterations}`;
  }

  /** The server's last message, or undefined if the password is wrong. */
  finish(clientFinal: string): string | undefined {
    const match = /^(c=([^,]*),r=([^,]*)(?:,.*)?),p=([A-Za-z0-9+/]{43}=)$/.exec(clientFinal);
    if (!match) throw malformed('Expected channel binding, a nonce and a proof.');
    const [, withoutProof, binding, nonce, proof] = match;
    if (binding !== btoa(this.header)) throw malformed('The channel binding does not match.');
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
