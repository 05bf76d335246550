import { randomBytes } from 'node:crypto';
import { Rights } from '../../../catalog/access/privileges.js';
import { OWNER, OWNER_OID, type Role, roleNamed } from '../../../catalog/access/roles.js';
import type { Catalog } from '../../../catalog/catalog.js';
import { SqlError } from '../../../catalog/errors.js';
import { hmac, ITERATIONS, readVerifier, SALT_BYTES, type ScramVerifier, verifies } from './verifier.js';

export const wrongPassword = (user: string): SqlError =>
  new SqlError('28P01', `password authentication failed for user "${user}"`);

/** Who may log in, by any protocol. */
export class Accounts {
  private readonly decoyKey = randomBytes(32);

  constructor(
    private readonly catalog: Catalog,
    private readonly ownerVerifier: ScramVerifier | undefined,
  ) {}

  /** Without one, every user is the owner. */
  get needPassword(): boolean {
    return this.ownerVerifier !== undefined;
  }

  /** A user with no valid password gets one that nothing matches, so that it cannot be told from the others. */
  verifierOf(user: string): ScramVerifier {
    if (user === OWNER && this.ownerVerifier) return this.ownerVerifier;
    const { verifiers = [], validUntil = Infinity } = roleNamed(this.catalog.state.roles, user) ?? {};
    if (verifiers.length > 0 && Date.now() < validUntil) return readVerifier(verifiers);
    return { salt: hmac(this.decoyKey, user).subarray(0, SALT_BYTES), iterations: ITERATIONS, keys: [] };
  }

  /** For the protocols that send the password itself. */
  async checkPassword(user: string, password: string): Promise<void> {
    if (this.needPassword && !(await verifies(this.verifierOf(user), password))) throw wrongPassword(user);
  }

  /** What a user who has authenticated may do, before any SET ROLE. */
  rightsOf(user: string): Rights {
    return new Rights(this.catalog.state.roles, this.loginOf(user).oid);
  }

  /** For what must not outlive a login: `listener` is called after each commit that changes roles or who may connect. */
  onChange(listener: () => void): void {
    this.catalog.accessListeners.push(listener);
  }

  /** The role of a user who has authenticated. With no password that is the owner, under the user's name if it is free. */
  loginOf(user: string): Role {
    const { roles, database } = this.catalog.state;
    const role = roleNamed(roles, user);
    if (!this.needPassword) return { ...(roles.get(OWNER_OID) as Role), name: role ? OWNER : user };
    if (!role) throw new SqlError('28000', `role "${user}" does not exist`);
    if (!role.canLogin) throw new SqlError('28000', `role "${user}" is not permitted to log in`);
    if (new Rights(roles, role.oid).has('CONNECT', 'database', database)) return role;
    throw new SqlError('42501', 'permission denied for the database', {
      detail: 'User does not have CONNECT privilege.',
    });
  }
}
