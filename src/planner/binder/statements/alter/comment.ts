import type { CommentStmt } from 'libpg-query';
import type { RelationPatch } from '../../../../catalog/changes/definition-changes.js';
import { type CatalogRelation, nounOf } from '../../../../catalog/state.js';
import type { Binding } from '../../binding.js';
import { qualifiedNameOf, relationNameOf } from '../../queries/relations.js';
import type { Statement } from '../../statement.js';
import { fieldsOf, itemsOf, stringsOf } from '../../syntax.js';
import { Draft } from './draft.js';
import { targetOf } from './targets.js';

/** With no `comment`, the old one is removed. */
export interface Comment {
  readonly kind: 'comment';
  readonly on: 'schema' | 'role' | 'database';
  readonly name: string;
  readonly comment?: string;
}

const onRelation = (target: CatalogRelation, patch: RelationPatch): Statement => ({
  kind: 'alterRelation',
  tag: 'COMMENT',
  name: qualifiedNameOf(target),
  patch,
});

export function bindComment(
  { objtype = 'OBJECT_TABLE', object, comment: text }: CommentStmt,
  binding: Binding,
): Statement {
  const comment = text || undefined;
  const parts = stringsOf(itemsOf(object));
  const noun = objtype.replace('OBJECT_', '').toLowerCase();
  switch (noun) {
    case 'table':
    case 'view': {
      const target = targetOf(relationNameOf(parts, binding), binding);
      if (nounOf(target) !== noun) throw binding.error('42809', `"${target.name}" is not a ${noun}`);
      return onRelation(target, { comment });
    }
    case 'column': {
      if (parts.length < 2) throw binding.error('42601', 'column name must be qualified');
      const draft = new Draft(targetOf(relationNameOf(parts.slice(0, -1), binding), binding), binding);
      draft.update(draft.column(parts[parts.length - 1]), { comment });
      return onRelation(draft.relation, draft.patch);
    }
    case 'schema':
    case 'role':
    case 'database':
      return { kind: 'comment', on: noun, name: fieldsOf(object, 'String')?.sval ?? '', comment };
    default: {
      const title = noun.replace('matview', 'materialized view').replace('tabconstraint', 'constraint');
      throw binding.refusal(`COMMENT ON ${title.replaceAll('_', ' ').toUpperCase()}`);
    }
  }
}
