import type { Change } from '../../../../catalog/changes/changes.js';
import { withoutAbsent } from '../../../../catalog/state.js';
import type { Comment } from '../../../../planner/binder/statements/alter/comment.js';
import { denied } from '../../access/guard.js';
import { refuseBuiltIn } from '../access/membership.js';
import { requireControl } from '../access/roles.js';
import { change, type Performer, type StatementContext } from '../action.js';
import { changeableSchema } from './schema.js';

function changeFor({ on, name, comment }: Comment, context: StatementContext): Change {
  switch (on) {
    case 'schema':
      return { kind: 'alterSchema', schema: changeableSchema(name, context), patch: { comment } };
    // The one database goes by any name.
    case 'database':
      return { kind: 'alterDatabase', database: context.transaction.state.database, patch: { comment } };
    case 'role': {
      const before = context.catalog.guard.role(name);
      refuseBuiltIn(before);
      return { kind: 'putRole', before, role: withoutAbsent({ ...before, comment }) };
    }
  }
}

export const comment: Performer<Comment> = {
  authorize({ on, name }, guard) {
    if (on === 'schema') guard.requireSchemaOwner(name);
    else if (on === 'role') requireControl(guard.role(name), guard, 'alter');
    else if (!guard.rights.owns(guard.state.database)) throw denied(`must be owner of database ${name}`);
  },
  action: (statement, context) =>
    change('COMMENT', context, () => context.transaction.apply(changeFor(statement, context))),
};
