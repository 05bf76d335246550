// PostgreSQL's built-in types, and a composite type for each relation.
import { OWNER_OID } from '../../access/roles.js';
import { BUILTIN_TYPES, type BuiltinType, builtinTypeNamed } from '../../types/system/builtin-types.js';
import { castContext } from '../../types/casts.js';
import { typeFromOid } from '../../types/names.js';
import { rowTypeOid } from '../derived-oids.js';
import { type Cells, fixedListing, listing, type Listings, type Viewpoint } from '../listing.js';
import type { AnyRelation } from '../lookups.js';
import { allRelations, namespaceOf } from '../objects.js';

type AnyType = BuiltinType | AnyRelation;

const typeNamed = (name: string): BuiltinType => builtinTypeNamed(name) as BuiltinType;
const isBuiltin = (type: AnyType): type is BuiltinType => 'typname' in type;

const COMPOSITE: BuiltinType = { ...typeNamed('record'), typtype: 'c', typcategory: 'C', typarray: 0 };

const DECLARED_CELLS: Cells<AnyType> = Object.fromEntries(
  (Object.keys(COMPOSITE) as (keyof BuiltinType)[]).map((name) => [
    name,
    (type: AnyType) => (isBuiltin(type) ? type : COMPOSITE)[name],
  ]),
);

const RANGE_SUBTYPES = {
  int4: 'int4',
  int8: 'int8',
  num: 'numeric',
  ts: 'timestamp',
  tstz: 'timestamptz',
  date: 'date',
};

/** Between the ranges of PostgreSQL's catalog tables and its views. */
const FIRST_CAST_OID = 10_000;

/** Those that Bulti has values of, but for arrays. */
export const baseTypes = () =>
  BUILTIN_TYPES.flatMap(({ oid, typtype, typcategory }) => {
    const type = typtype === 'b' && typcategory !== 'A' ? typeFromOid(oid) : undefined;
    return type ? [{ oid, type, isString: typcategory === 'S' }] : [];
  });

/** As in PostgreSQL, the casts that any type has to and from text are left out. */
function casts() {
  const types = baseTypes();
  const pairs = types.flatMap((from) =>
    types.flatMap((to) => {
      const context = from !== to && from.isString === to.isString ? castContext(from.type, to.type) : undefined;
      return context ? [{ source: from.oid, target: to.oid, context }] : [];
    }),
  );
  return pairs.map((pair, place) => ({ ...pair, oid: FIRST_CAST_OID + place }));
}

export const TYPE_LISTINGS: Listings = {
  pg_type: listing((from: Viewpoint): AnyType[] => [...BUILTIN_TYPES, ...allRelations(from)], {
    ...DECLARED_CELLS,
    oid: (type) => (isBuiltin(type) ? type.oid : rowTypeOid(type.oid)),
    typname: (type) => (isBuiltin(type) ? type.typname : type.name),
    typnamespace: (type, from) => (isBuiltin(type) ? type.typnamespace : namespaceOf(type, from)),
    typowner: (type) => (isBuiltin(type) ? OWNER_OID : type.owner),
    typrelid: (type) => (isBuiltin(type) ? 0 : type.oid),
    typisdefined: true,
  }),
  pg_cast: listing(casts, {
    oid: ({ oid }) => oid,
    castsource: ({ source }) => source,
    casttarget: ({ target }) => target,
    castcontext: ({ context }) => context[0],
    castmethod: 'f',
  }),
  pg_range: fixedListing(
    Object.entries(RANGE_SUBTYPES).map(([prefix, subtype]) => ({
      rngtypid: typeNamed(`${prefix}range`).oid,
      rngsubtype: typeNamed(subtype).oid,
      rngmultitypid: typeNamed(`${prefix}multirange`).oid,
    })),
  ),
};
