import { FUNCTIONS_NEEDING_CATALOG } from '../../../catalog/functions/registry.js';
import { REFERENCES } from '../../../catalog/system/references.js';
import { needsCatalog } from '../../../planner/logical/catalog-use.js';
import type { LogicalPlan } from '../../../planner/logical/plan.js';
import { isName, nameOf, tokenize } from '../../../planner/parser/lexer.js';
import type { Source } from './basis.js';

/** A setting whose name is constant is among the sources, and any other leaves a call in the plan. */
const LOOKUP_WORDS = new Set(
  [...FUNCTIONS_NEEDING_CATALOG.map(({ name }) => name), ...Object.keys(REFERENCES)].filter(
    (name) => name !== 'current_setting',
  ),
);

/** The binder computes some constants, so that only the text shows that they were looked up. */
const namesLookup = ({ relation }: Source): boolean =>
  relation?.kind === 'view' && tokenize(relation.sql).some((token) => isName(token) && LOOKUP_WORDS.has(nameOf(token)));

/** Whether a view's rows may change with the catalog, though its own tables stay as they are. */
export const readsCatalog = (expanded: LogicalPlan, sources: readonly Source[]): boolean =>
  sources.some((source) => source.isSystem ?? namesLookup(source)) || needsCatalog(expanded);
