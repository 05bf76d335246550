// What must be done before a role that has objects or privileges can be dropped.
import { handedTo, withoutOrphans } from '../../../../catalog/access/grants.js';
import type { Grant } from '../../../../catalog/access/privileges.js';
import { OWNER_OID } from '../../../../catalog/access/roles.js';
import { SqlError } from '../../../../catalog/errors.js';
import { withDependents } from '../../../../catalog/state.js';
import { dropFunction, putFunction } from '../../../../catalog/user-functions/changes.js';
import { functionsIn, viewsCalling } from '../../../../catalog/user-functions/definition.js';
import type { Guard } from '../../access/guard.js';
import { change, type Performer, type StatementOf } from '../action.js';
import { checkCascade } from '../define/drop.js';
import { allSecured } from './securables.js';

function oidsOf(names: readonly string[], guard: Guard): number[] {
  const oids = names.map((name) => guard.role(name).oid);
  if (oids.includes(OWNER_OID)) throw new SqlError('2BP01', "the owner's objects are required by the database system");
  return oids;
}

export const reassignOwned: Performer<StatementOf<'reassignOwned'>> = {
  authorize: ({ roles, to }, guard) => [...roles, to].forEach((name) => guard.requireMemberOf(name)),
  action: ({ roles, to }, context) =>
    change('REASSIGN OWNED', context, () => {
      const { transaction, catalog } = context;
      const owners = oidsOf(roles, catalog.guard);
      for (const { object, patch } of allSecured(transaction.state)) {
        if (owners.includes(object.owner)) transaction.apply(patch(handedTo(catalog.guard.role(to).oid, object)));
      }
      for (const fn of functionsIn(transaction.state)) {
        if (owners.includes(fn.owner)) transaction.apply(putFunction({ ...fn, owner: catalog.guard.role(to).oid }, fn));
      }
    }),
};

export const dropOwned: Performer<StatementOf<'dropOwned'>> = {
  authorize: ({ roles }, guard) => roles.forEach((name) => guard.requireMemberOf(name)),
  action: ({ roles, cascade }, context) =>
    change('DROP OWNED', context, () => {
      const { transaction } = context;
      const { state } = transaction;
      const owners = oidsOf(roles, context.catalog.guard);
      const schemas = [...state.schemas.values()].filter(({ owner }) => owners.includes(owner));
      const relations = [...state.relations.values()];
      const owned = relations.filter(({ owner }) => owners.includes(owner));
      const inside = relations.filter((relation) => schemas.some(({ name }) => name === relation.schema));
      const functions = functionsIn(state).filter(
        (fn) => owners.includes(fn.owner) || schemas.some(({ name }) => name === fn.schema),
      );
      const all = withDependents(state, [...owned, ...inside, ...viewsCalling(state, functions)]);
      const others = all.filter((relation) => !owned.includes(relation));
      checkCascade([], [...others, ...functions.filter(({ owner }) => !owners.includes(owner))], cascade, context);
      for (const relation of all) transaction.apply({ kind: 'dropRelation', relation });
      for (const fn of functions) transaction.apply(dropFunction(fn));
      for (const schema of schemas) transaction.apply({ kind: 'dropSchema', schema });

      const isTheirs = ({ grantee, grantor }: Grant): boolean => owners.includes(grantee) || owners.includes(grantor);
      for (const { object, patch } of allSecured(transaction.state)) {
        if (!object.grants?.some(isTheirs)) continue;
        const kept = object.grants.filter((each) => !isTheirs(each));
        transaction.apply(patch({ grants: withoutOrphans(kept, object.owner, true) }));
      }
      const { database } = transaction.state;
      const defaultGrants = database.defaultGrants.filter((each) => !isTheirs(each));
      transaction.apply({ kind: 'alterDatabase', database, patch: { defaultGrants } });
    }),
};
