// The operators of the registry, and the comparisons, which the planner has for every type that can be ordered.
import { OWNER_OID } from '../../access/roles.js';
import { typeOid } from '../../types/names.js';
import { isOrdered } from '../../types/system/types.js';
import { BOOLEAN, isComparable } from '../../types/type.js';
import { listing, type Listings } from '../listing.js';
import { CATALOG_SCHEMA_OID } from '../objects.js';
import { operators } from '../procedures.js';
import { baseTypes } from './types.js';

const FIRST_COMPARISON_OID = 11_000;

function comparisons() {
  const all = baseTypes()
    .filter(({ type }) => isComparable(type))
    .flatMap(({ oid, type }) =>
      ['=', '<>', ...(isOrdered(type) ? ['<', '<=', '>', '>='] : [])].map((name) => ({ name, argTypes: [oid, oid] })),
    );
  return all.map((each, place) => ({ ...each, oid: FIRST_COMPARISON_OID + place, returnType: typeOid(BOOLEAN) }));
}

export const OPERATOR_LISTINGS: Listings = {
  pg_operator: listing(() => [...operators(), ...comparisons()], {
    oprnamespace: CATALOG_SCHEMA_OID,
    oprowner: OWNER_OID,
    oid: ({ oid }) => oid,
    oprname: ({ name }) => name,
    oprkind: ({ argTypes }) => (argTypes.length > 1 ? 'b' : 'l'),
    oprleft: ({ argTypes }) => argTypes.at(-2),
    oprright: ({ argTypes }) => argTypes.at(-1),
    oprresult: ({ returnType }) => returnType,
  }),
};
