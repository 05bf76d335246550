// What the views of information_schema share: their naming of things, and of types.
import type { Privilege, Rights } from '../../access/privileges.js';
import { type BuiltinType, builtinTypeByOid } from '../../types/system/builtin-types.js';
import type { Cells, Viewpoint } from '../listing.js';
import { type AnyRelation, rightsOf as rightsIn } from '../lookups.js';
import { allRelations } from '../objects.js';
import { CATALOG_SCHEMA } from '../schemas.js';
import { formatType } from '../type-names.js';

export const yesOrNo = (truth: boolean | undefined): string => (truth ? 'YES' : 'NO');
export const databaseName = (_item: unknown, { database }: Viewpoint): string => database;
export const rightsOf = ({ catalog }: Viewpoint): Rights => rightsIn(catalog);

/** The relations that the role owns, or has one of these privileges on. */
export const relationsWith =
  (privileges: readonly Privilege[]) =>
  (from: Viewpoint): AnyRelation[] => {
    const rights = rightsOf(from);
    return allRelations(from).filter(
      (relation) => rights.owns(relation) || privileges.some((each) => rights.has(each, 'relation', relation)),
    );
  };

/** The three columns that name an object, such as `table_catalog`, `table_schema` and `table_name`. */
export const nameCells = <Item>(
  prefix: string,
  objectOf: (item: Item, from: Viewpoint) => { readonly schema: string; readonly name: string },
): Cells<Item> => ({
  [`${prefix}_catalog`]: databaseName,
  [`${prefix}_schema`]: (item, from) => objectOf(item, from).schema,
  [`${prefix}_name`]: (item, from) => objectOf(item, from).name,
});

export const typeByOid = (oid: number): BuiltinType => builtinTypeByOid(oid) as BuiltinType;

const dataTypeOf = ({ oid, typcategory }: BuiltinType) => (typcategory === 'A' ? 'ARRAY' : formatType(undefined, oid));

export const udtCells = <Item>(prefix: string, typeOf: (item: Item) => BuiltinType): Cells<Item> =>
  nameCells(prefix, (item: Item) => ({ schema: CATALOG_SCHEMA, name: typeOf(item).typname }));

export const typeCells = <Item>(prefix: string, typeOf: (item: Item) => BuiltinType): Cells<Item> => ({
  data_type: (item) => dataTypeOf(typeOf(item)),
  ...udtCells(prefix, typeOf),
});
