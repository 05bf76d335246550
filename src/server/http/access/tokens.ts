import { randomBytes } from 'node:crypto';
import { SqlError } from '../../../catalog/errors.js';
import type { Accounts } from '../../session/access/accounts.js';
import { sha256 } from '../../session/access/verifier.js';
import type { Caller } from './authenticate.js';

const TOKEN_BYTES = 32;
const MAX_TOKENS_PER_ROLE = 1000;

interface Grant {
  readonly caller: Caller;
  readonly expiresAt: number;
}

const hashOf = (token: string): string => sha256(Buffer.from(token)).toString('base64');

/** Changes when the user's password does, and when it expires. */
export const passwordStamp = (accounts: Accounts, user: string): string =>
  sha256(Buffer.concat(accounts.verifierOf(user).keys.map(({ stored }) => stored))).toString('base64');

/** Bearer tokens. Only their hashes are kept, and only in memory. */
export class Tokens {
  /** Oldest first. */
  private readonly grants = new Map<string, Grant>();

  constructor(
    private readonly accounts: Accounts,
    private readonly lifetime: number,
  ) {
    // At once, so that giving a role its login back revives none.
    accounts.onChange(() => {
      for (const [hash, grant] of this.grants) if (!this.holds(grant)) this.grants.delete(hash);
    });
  }

  issue(caller: Caller): { token: string; expiresAt: number } {
    if (caller.token !== undefined) {
      throw new SqlError('28000', 'a token is given only for a user and password, by Basic authentication');
    }
    const now = Date.now();
    for (const [hash, { expiresAt }] of this.grants) if (expiresAt <= now) this.grants.delete(hash);
    const own = [...this.grants].filter(([, grant]) => grant.caller.role === caller.role);
    if (own.length >= MAX_TOKENS_PER_ROLE) this.grants.delete(own[0][0]);
    const token = randomBytes(TOKEN_BYTES).toString('base64url');
    const expiresAt = now + this.lifetime;
    this.grants.set(hashOf(token), { caller, expiresAt });
    return { token, expiresAt };
  }

  callerOf(token: string): Caller {
    const grant = this.grants.get(hashOf(token));
    if (grant && this.holds(grant)) return { ...grant.caller, token };
    this.revoke(token);
    throw new SqlError('28000', 'the token is unknown, or is no longer valid');
  }

  revoke(token: string): void {
    this.grants.delete(hashOf(token));
  }

  private holds({ caller: { user, role, stamp }, expiresAt }: Grant): boolean {
    if (Date.now() >= expiresAt || passwordStamp(this.accounts, user) !== stamp) return false;
    try {
      return this.accounts.loginOf(user).oid === role;
    } catch {
      return false;
    }
  }
}
