// What is said of objects of any class: their comments, and what depends on what.
import { rolesIn, type Securable } from '../../access/privileges.js';
import { isBuiltIn } from '../../access/roles.js';
import type { View } from '../../state.js';
import { functionsCalledBy, functionsIn } from '../../user-functions/definition.js';
import { sourcesOf } from '../../views/sources.js';
import { defaultOid, rowTypeOid, ruleOid } from '../derived-oids.js';
import { listing, type Listings, type Viewpoint } from '../listing.js';
import { allSchemas, attributesWhere, classOid, namespaceOf, usersRelations, usersViews } from '../objects.js';
import { procedures } from '../procedures.js';
import { DATABASE_OID } from '../schemas.js';
import { attributesWithDefaults } from './relations.js';

/** The table that lists the object, its OID there, and the number of a column of it. */
type Address = readonly [table: string, oid: number | undefined, column?: number];
type Comment = readonly [Address, string | undefined];
/** The kinds are `n`ormal, `a`utomatic and `i`nternal; and towards a role, `o`wner and `a`ccess list. */
type Dependency = readonly [dependent: Address, needed: Address, kind: string];

const given = (comments: Comment[]): Comment[] => comments.filter(([, text]) => text !== undefined);

function comments(from: Viewpoint): Comment[] {
  const relations = usersRelations(from);
  return given([
    ...allSchemas(from).map(({ oid, comment }): Comment => [['pg_namespace', oid], comment]),
    ...relations.map(({ oid, comment }): Comment => [['pg_class', oid], comment]),
    ...attributesWhere(relations, ({ comment }) => comment !== undefined).map(({ relation, column }): Comment => [
      ['pg_class', relation.oid, column.id],
      column.comment,
    ]),
    ...procedures(from).map(({ oid, doc }): Comment => [['pg_proc', oid], doc || undefined]),
  ]);
}

const sharedComments = ({ catalog: { state } }: Viewpoint): Comment[] =>
  given([
    [['pg_database', DATABASE_OID], state.database.comment],
    ...[...state.roles.values()].map(({ oid, comment }): Comment => [['pg_authid', oid], comment]),
  ]);

/** The columns that a view uses, or the whole of a relation where it uses none. */
const readBy = (view: View): Address[] =>
  [...new Set(view.dependsOn)].flatMap((oid): Address[] => {
    const used = sourcesOf(view).flatMap((source) => (source.oid === oid && source.used) || []);
    return used.length === 0
      ? [['pg_class', oid]]
      : [...new Set(used.map(({ id }) => id))].map((id) => ['pg_class', oid, id]);
  });

const dependencies = (from: Viewpoint): Dependency[] => [
  ...usersRelations(from).flatMap((relation): Dependency[] => [
    [['pg_class', relation.oid], ['pg_namespace', namespaceOf(relation, from)], 'n'],
    [['pg_type', rowTypeOid(relation.oid)], ['pg_class', relation.oid], 'i'],
  ]),
  ...usersViews(from).flatMap((view): Dependency[] => [
    [['pg_rewrite', ruleOid(view.oid)], ['pg_class', view.oid], 'i'],
    ...readBy(view).map((read): Dependency => [['pg_rewrite', ruleOid(view.oid)], read, 'n']),
    ...functionsCalledBy(view).map(({ oid }): Dependency => [['pg_rewrite', ruleOid(view.oid)], ['pg_proc', oid], 'n']),
  ]),
  ...functionsIn(from.catalog.state).map((fn): Dependency => [
    ['pg_proc', fn.oid],
    ['pg_namespace', namespaceOf(fn, from)],
    'n',
  ]),
  ...attributesWithDefaults(from).map(({ relation: { oid }, column: { id } }): Dependency => [
    ['pg_attrdef', defaultOid(oid, id)],
    ['pg_class', oid, id],
    'a',
  ]),
];

function dependenciesOnRoles(from: Viewpoint): Dependency[] {
  const { roles, database } = from.catalog.state;
  const created = new Set([...roles.values()].filter((role) => !isBuiltIn(role)).map(({ oid }) => oid));
  const of = (address: Address, object: Securable): Dependency[] =>
    [...new Set(rolesIn(object))]
      .filter((role) => created.has(role))
      .map((role) => [address, ['pg_authid', role], role === object.owner ? 'o' : 'a']);
  return [
    ...of(['pg_database', DATABASE_OID], database),
    ...allSchemas(from).flatMap((schema) => of(['pg_namespace', schema.oid], schema)),
    ...usersRelations(from).flatMap((relation) => of(['pg_class', relation.oid], relation)),
    ...functionsIn(from.catalog.state).flatMap((fn) => of(['pg_proc', fn.oid], fn)),
  ];
}

const COMMENT_CELLS = {
  classoid: ([[table]]: Comment) => classOid(table),
  objoid: ([[, oid]]: Comment) => oid,
  description: ([, text]: Comment) => text,
};

const DEPENDENCY_CELLS = {
  classid: ([[table]]: Dependency) => classOid(table),
  objid: ([[, oid]]: Dependency) => oid,
  refclassid: ([, [table]]: Dependency) => classOid(table),
  refobjid: ([, [, oid]]: Dependency) => oid,
  deptype: ([, , kind]: Dependency) => kind,
};

export const DEPENDENCY_LISTINGS: Listings = {
  pg_description: listing(comments, { ...COMMENT_CELLS, objsubid: ([[, , column]]) => column }),
  pg_shdescription: listing(sharedComments, COMMENT_CELLS),
  pg_depend: listing(dependencies, { ...DEPENDENCY_CELLS, refobjsubid: ([, [, , column]]) => column }),
  pg_shdepend: listing(dependenciesOnRoles, {
    ...DEPENDENCY_CELLS,
    dbid: ([[table]]) => (table === 'pg_database' ? 0 : DATABASE_OID),
  }),
};
