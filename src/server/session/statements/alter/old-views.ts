import { relationNamed } from '../../../../catalog/state.js';
import { isSystemSchema } from '../../../../catalog/system/schemas.js';
import { sourcesOf } from '../../../../catalog/views/sources.js';
import type { Transaction } from '../../../../catalog/changes/transaction.js';
import { identified } from '../../../../planner/binder/queries/views.js';
import { withMentions } from '../../../../planner/binder/view-mentions.js';

/**
 * A view from format 1 knows its sources by name alone, so it is tied to them before any name changes. Which columns
 * it uses was not recorded, and it counts as using all.
 */
export function identifyOldSources(transaction: Transaction): void {
  const { state } = transaction;
  for (const view of state.relations.values()) {
    if (view.kind !== 'view') continue;
    const old = sourcesOf(view);
    if (old.every(({ oid, relation }) => oid !== undefined || isSystemSchema(relation.schema))) continue;
    const sources = old.map((source) => {
      const entry = relationNamed(state, source.relation.schema, source.relation.name);
      return entry ? identified(source, entry, () => true) : source;
    });
    const bindings = { ...(view.bindings as object), sources: withMentions(view.sql, sources) };
    transaction.apply({ kind: 'alterRelation', relation: view, patch: { bindings } });
  }
}
