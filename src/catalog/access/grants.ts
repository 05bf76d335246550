// How GRANT, REVOKE and a change of owner edit a list of grants.
import { SqlError } from '../errors.js';
import { type DefaultGrant, type Grant, grantsOn, type Securable } from './privileges.js';

const sameGrant = (a: Grant, b: Grant): boolean =>
  a.grantee === b.grantee && a.grantor === b.grantor && a.privilege === b.privilege;

export function withGrants<Item extends Grant>(grants: readonly Item[], added: readonly Item[]): Item[] {
  const all = [...grants];
  for (const grant of added) {
    const place = all.findIndex((other) => sameGrant(other, grant));
    if (place < 0) all.push(grant);
    else if (grant.isGrantable) all[place] = grant;
  }
  return all;
}

/** A revoked grant that `isGrantable` stands for its grant option alone. */
export function withoutGrants<Item extends Grant>(grants: readonly Item[], revoked: readonly Grant[]): Item[] {
  return grants.flatMap((grant) => {
    const match = revoked.find((other) => sameGrant(other, grant));
    return !match ? [grant] : match.isGrantable ? [{ ...grant, isGrantable: false }] : [];
  });
}

/** Keeps the grants that a chain of grant options leads to from the owner. Others are an error, unless `cascade`. */
export function withoutOrphans(grants: readonly Grant[], owner: number, cascade: boolean): Grant[] {
  const founded = new Set(grants.filter(({ grantor }) => grantor === owner));
  for (const { grantee, privilege, isGrantable } of founded) {
    if (!isGrantable) continue;
    for (const grant of grants) if (grant.grantor === grantee && grant.privilege === privilege) founded.add(grant);
  }
  if (founded.size < grants.length && !cascade) {
    throw new SqlError('2BP01', 'dependent privileges exist', { hint: 'Use CASCADE to revoke them too.' });
  }
  return grants.filter((grant) => founded.has(grant));
}

/** The new owner takes the old one's place, as grantor and as grantee. */
export function handedTo(owner: number, { owner: before, grants }: Securable): Securable {
  if (!grants) return { owner };
  const swap = (role: number): number => (role === before ? owner : role);
  const swapped = grants.map((grant) => ({ ...grant, grantee: swap(grant.grantee), grantor: swap(grant.grantor) }));
  return { owner, grants: withGrants([], swapped) };
}

/** The owner and grants of an object that `owner` creates, in the schema of this OID if it is a relation. */
export function newSecurable(
  of: DefaultGrant['of'],
  owner: number,
  defaults: readonly DefaultGrant[],
  schemaOid?: number,
): Securable {
  const added = defaults
    .filter((grant) => grant.of === of && grant.grantor === owner && (grant.schema ?? schemaOid) === schemaOid)
    .map(({ of: _of, schema: _schema, ...grant }) => grant);
  return added.length === 0 ? { owner } : { owner, grants: withGrants(grantsOn(of, { owner }), added) };
}
