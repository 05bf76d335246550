import { OWNER } from '../../../catalog/access/roles.js';
import { SqlError } from '../../../catalog/errors.js';
import type { Accounts } from '../../session/access/accounts.js';
import { passwordStamp, type Tokens } from './tokens.js';

export interface Caller {
  readonly user: string;
  /** The OID of its role, which owns the sessions and queries that it starts. */
  readonly role: number;
  /** Stands for the password that it has proved. */
  readonly stamp: string;
  /** What it sent in place of the password. */
  readonly token?: string;
}

/** Decides who a request is from, before its body is read. */
export async function authenticate(header: string | undefined, accounts: Accounts, tokens: Tokens): Promise<Caller> {
  const callerOf = (user: string, stamp: string): Caller => ({ user, stamp, role: accounts.loginOf(user).oid });
  if (!accounts.needPassword) return callerOf(OWNER, passwordStamp(accounts, OWNER));
  const [, scheme, credentials] = /^(Basic|Bearer) +(\S+)$/i.exec(header ?? '') ?? [];
  if (!scheme) {
    throw new SqlError('28000', 'this server needs a user and password by Basic authentication, or a bearer token');
  }
  if (scheme.toLowerCase() === 'bearer') return tokens.callerOf(credentials);
  const [, user = '', password = ''] = /^([^:]*):(.*)$/s.exec(Buffer.from(credentials, 'base64').toString()) ?? [];
  const stamp = passwordStamp(accounts, user);
  await accounts.checkPassword(user, password);
  return callerOf(user, stamp);
}
