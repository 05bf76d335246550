import { storedAs } from '../../../catalog/dialect.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import type { SyntaxTree } from '../../parser/parse.js';
import type { Binding, Place } from '../binding.js';
import { bindRootPlan } from '../queries/query.js';
import { defineView } from '../queries/views.js';
import type { RelationName } from '../statement.js';
import type { ViewDefinition } from '../view-definition.js';
import { columnsOfQuery } from './create-table.js';

/** The temporary view that `CACHE TABLE name AS query` makes. */
export function bindCachedQuery(
  { schema = TEMPORARY_SCHEMA, name }: RelationName,
  query: SyntaxTree,
  place: Place,
  binding: Binding,
): { name: RelationName; view: ViewDefinition } {
  if (schema !== TEMPORARY_SCHEMA) {
    throw binding.error('42P16', 'cannot create temporary relation in non-temporary schema', place, {
      hint: 'CACHE TABLE ... AS makes a temporary view, so give a name with no schema.',
    });
  }
  const columns = columnsOfQuery(bindRootPlan(query.node, binding), [], binding);
  if (binding.parameters.count > 0) throw binding.refusal('a parameter in CACHE TABLE ... AS');
  return { name: { schema, name }, view: defineView(storedAs(binding.dialect, query.text), columns, binding) };
}
