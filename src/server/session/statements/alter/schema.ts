import { handedTo } from '../../../../catalog/access/grants.js';
import { schemaExists } from '../../../../catalog/changes/definition-changes.js';
import { SqlError } from '../../../../catalog/errors.js';
import type { Schema } from '../../../../catalog/state.js';
import { isSystemSchema } from '../../../../catalog/system/schemas.js';
import { TEMPORARY_SCHEMA } from '../../../../catalog/changes/temporary.js';
import type { AlterSchema } from '../../../../planner/binder/statements/alter/names.js';
import { missingSchema } from '../../binding/session-catalog.js';
import { change, type Performer, type StatementContext } from '../action.js';
import { checkSchemaName } from '../define/create.js';
import { identifyOldSources } from './old-views.js';

export function changeableSchema(name: string, { transaction }: StatementContext): Schema {
  if (isSystemSchema(name) || name === TEMPORARY_SCHEMA) {
    throw new SqlError('42501', `permission denied: "${name}" is a system schema`);
  }
  const schema = transaction.state.schemas.get(name);
  if (!schema) throw missingSchema(name);
  return schema;
}

export const alterSchema: Performer<AlterSchema> = {
  authorize({ name, owner }, guard) {
    guard.requireSchemaOwner(name);
    if (owner !== undefined) guard.requireMemberOf(owner);
    guard.requireOnDatabase('CREATE');
  },
  action: ({ name, newName, owner }, context) =>
    change('ALTER SCHEMA', context, () => {
      const { transaction, catalog } = context;
      const schema = changeableSchema(name, context);
      if (newName !== undefined) {
        checkSchemaName(newName);
        if (catalog.hasSchema(newName)) throw schemaExists(newName);
        identifyOldSources(transaction);
      }
      const patch = owner === undefined ? { name: newName } : handedTo(catalog.guard.role(owner).oid, schema);
      transaction.apply({ kind: 'alterSchema', schema, patch });
    }),
};
