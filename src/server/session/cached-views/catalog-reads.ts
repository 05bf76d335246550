import { FUNCTIONS_NEEDING_CATALOG } from '../../../catalog/functions/registry.js';
import { REFERENCES } from '../../../catalog/system/references.js';
import { needsCatalog } from '../../../planner/logical/catalog-use.js';
import type { LogicalPlan } from '../../../planner/logical/plan.js';
import { namesIn, type Source } from './basis.js';

/** A setting whose name is constant is among the sources, and any other leaves a call in the plan. */
const LOOKUP_WORDS = new Set(
  [...FUNCTIONS_NEEDING_CATALOG.map(({ name }) => name), ...Object.keys(REFERENCES)].filter(
    (name) => name !== 'current_setting',
  ),
);

/** The functions that read `Environment.connection`, which differs between sessions and between transactions. */
const SESSION_FACTS = /^(?:pg_backend_pid|inet_(?:client|server)_\w+|txid_current|current_query)$/;

/** The binder computes some constants, so that only the text shows that they were looked up. */
const namesLookup = (source: Source): boolean =>
  namesIn(source).some((name) => LOOKUP_WORDS.has(name) || SESSION_FACTS.test(name));

/** Whether a view's rows may change with the catalog or the connection, though its own tables stay as they are. */
export const readsCatalog = (expanded: LogicalPlan, sources: readonly Source[]): boolean =>
  sources.some((source) => source.isSystem ?? namesLookup(source)) || needsCatalog(expanded);
