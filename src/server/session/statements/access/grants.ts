import { withGrants, withoutGrants, withoutOrphans } from '../../../../catalog/access/grants.js';
import { type DefaultGrant, type Grant, grantsOn, PRIVILEGES } from '../../../../catalog/access/privileges.js';
import { PUBLIC_OID } from '../../../../catalog/access/roles.js';
import { SqlError, unsupported } from '../../../../catalog/errors.js';
import type { Schema } from '../../../../catalog/state.js';
import { isSystemSchema } from '../../../../catalog/system/schemas.js';
import { TEMPORARY_SCHEMA } from '../../../../catalog/changes/temporary.js';
import type { GrantClause, GrantTarget } from '../../../../planner/binder/statements/access/grants.js';
import { PUBLIC } from '../../../../planner/binder/statements/access/roles.js';
import { denied, type Guard } from '../../access/guard.js';
import { missingSchema } from '../../binding/session-catalog.js';
import { change, type Performer, type StatementContext, type StatementOf } from '../action.js';
import { type Secured, securedDatabase, securedRelation, securedSchema } from './securables.js';

function schemaNamed(name: string, { transaction }: StatementContext): Schema {
  if (isSystemSchema(name) || name === TEMPORARY_SCHEMA) throw unsupported(`a change of privileges in schema ${name}`);
  const schema = transaction.state.schemas.get(name);
  if (!schema) throw missingSchema(name);
  return schema;
}

function objectsOf(target: GrantTarget, context: StatementContext): Secured[] {
  const { state } = context.transaction;
  if (target.of === 'database') return [securedDatabase(state)];
  if (target.of === 'relation')
    return [...new Set(target.names.map((name) => context.catalog.entry(name)))].map(securedRelation);
  const schemas = [...new Set(target.schemas)].map((name) => schemaNamed(name, context));
  if (target.of === 'schema') return schemas.map(securedSchema);
  return [...state.relations.values()].filter(({ schema }) => target.schemas.includes(schema)).map(securedRelation);
}

function granteesOf({ grantees, isGrant, option }: GrantClause, guard: Guard): number[] {
  if (isGrant && option && grantees.includes(PUBLIC))
    throw new SqlError('0LP01', 'grant options can only be granted to roles');
  return grantees.map((name) => (name === PUBLIC ? PUBLIC_OID : guard.role(name).oid));
}

/** As in PostgreSQL, a role that holds some privilege but may not pass this one on gets only a warning. */
function changeGrants({ of, title, object, patch }: Secured, clause: GrantClause, context: StatementContext): void {
  const { guard } = context.catalog;
  const { isGrant, privileges, isAll, option, cascade } = clause;
  const allowed = privileges.flatMap((privilege) => {
    const grantor = guard.rights.grantorFor(privilege, of, object);
    return grantor === undefined ? [] : [{ grantor, privilege, isGrantable: option }];
  });
  if (allowed.length === 0 && !PRIVILEGES[of].some((privilege) => guard.rights.has(privilege, of, object))) {
    throw denied(`permission denied for ${title}`);
  }
  if (allowed.length < (isAll ? 1 : privileges.length)) {
    const outcome = `${allowed.length === 0 ? 'no' : 'not all'} privileges ${isGrant ? 'were granted' : 'could be revoked'}`;
    context.report({ severity: 'WARNING', code: isGrant ? '01007' : '01006', message: `${outcome} for ${title}` });
  }
  const listed = granteesOf(clause, guard).flatMap((grantee) => allowed.map((each): Grant => ({ grantee, ...each })));
  const before = grantsOn(of, object);
  const grants = isGrant
    ? withGrants(before, listed)
    : withoutOrphans(withoutGrants(before, listed), object.owner, cascade);
  if (listed.length > 0) context.transaction.apply(patch({ grants }));
}

/** Who may grant depends on each object and each privilege, so `changeGrants` decides that. */
export const grant: Performer<StatementOf<'grant'>> = {
  authorize({ target }, guard) {
    if (target.of === 'relation') for (const { schema } of target.names) guard.requireUsage(schema);
    if (target.of === 'relationsIn') for (const schema of target.schemas) guard.requireUsage(schema);
  },
  action: ({ clause, target }, context) =>
    change(clause.isGrant ? 'GRANT' : 'REVOKE', context, () => {
      granteesOf(clause, context.catalog.guard);
      for (const object of objectsOf(target, context)) changeGrants(object, clause, context);
    }),
};

export const defaultGrant: Performer<StatementOf<'defaultGrant'>> = {
  authorize: ({ creators }, guard) => creators.forEach((name) => guard.requireMemberOf(name)),
  action: ({ clause, of, creators, schemas }, context) =>
    change('ALTER DEFAULT PRIVILEGES', context, () => {
      const { guard } = context.catalog;
      const { database } = context.transaction.state;
      const places = schemas.length > 0 ? schemas.map((name) => ({ schema: schemaNamed(name, context).oid })) : [{}];
      let { defaultGrants } = database;
      for (const place of places as Pick<DefaultGrant, 'schema'>[]) {
        const listed = creators.flatMap((creator) =>
          granteesOf(clause, guard).flatMap((grantee) => {
            const grantor = guard.role(creator).oid;
            if (grantee === grantor && !clause.isGrant) throw unsupported("revoking an owner's default privileges");
            return clause.privileges.map((privilege) => ({
              of,
              ...place,
              grantee,
              grantor,
              privilege,
              isGrantable: clause.option,
            }));
          }),
        );
        const here = defaultGrants.filter((each) => each.of === of && each.schema === place.schema);
        const changed = clause.isGrant ? withGrants(here, listed) : withoutGrants(here, listed);
        defaultGrants = [...defaultGrants.filter((each) => !here.includes(each)), ...changed];
      }
      context.transaction.apply({ kind: 'alterDatabase', database, patch: { defaultGrants } });
    }),
};
